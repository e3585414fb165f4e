"""What a phase of training dwells on: how often it hears what, and what each mistake costs."""

from dataclasses import dataclass, field, replace
from math import inf

SNR_RANGES_DB = ((-6, 10), (10, 25), (25, 35), (45, 120))


@dataclass(frozen=True)
class Emphasis:
    rate_shares: dict[int, float]
    telephone_share: float = 0.75  # of the scenes at 8 kHz
    snr_shares: tuple[float, ...] = (0.37, 0.46, 0.04, 0.13)  # of SNR_RANGES_DB
    telephone_snr_shares: tuple[float, ...] = (0.68, 0.17, 0.03, 0.12)
    street_factor: float = 1  # on the shares of babble and traffic
    note_factor: float = 1  # on the share of held notes
    thin_note_share: float = 0  # of those notes, which then lack their fundamental
    straight_note_share: float = 0  # of the scenes, which then are one note that hardly wavers
    low_buzz_share: float = 0  # of the scenes, which then are a buzz near the mains frequency
    lone_noise_share: float = 0.05  # of the scenes, in which nobody talks
    interrupted_share: float = 0.12  # of the scenes, which then have dropouts, a squelch or a fade
    room_share: float = 0.13  # of the talk and the notes
    sentence_share: float = 0  # of the talk, which then has pauses and breaths
    loss_factors: dict[str, float] = field(default_factory=dict)  # on losses.WEIGHTS
    clips_envelope: bool = False  # as STOI does, which forgives noise in a band's pauses
    hears_pauses: bool = False  # in the envelope loss, so that a gain which drifts there costs
    floor_db: float = -inf  # under the gains of half the streams, as min-gain-db will be in use

    @property
    def usual_rate(self) -> int:
        return max(self.rate_shares, key=self.rate_shares.__getitem__)


GENERAL = Emphasis({8000: 0.41, 16000: 0.51, 48000: 0.08})
TELEPHONE = Emphasis(
    {8000: 1},
    telephone_share=0.85,
    telephone_snr_shares=(0.72, 0.1, 0.02, 0.16),
    street_factor=2,
    note_factor=1.4,
    thin_note_share=0.3,
    loss_factors={"envelope": 2.5, "voicing": 1.25, "speech": 4},
    clips_envelope=True,
    floor_db=-18,
)
WIDE = Emphasis(
    {8000: 0.13, 16000: 0.75, 48000: 0.12},  # 8 kHz, as a wide stream may carry telephone audio
    snr_shares=(0.35, 0.43, 0.04, 0.18),
    note_factor=1.4,
    thin_note_share=0.2,
    loss_factors={"envelope": 3.5},
    clips_envelope=True,
    floor_db=-24,
)
CALLS = Emphasis(
    GENERAL.rate_shares,
    street_factor=1.5,
    note_factor=1.4,
    thin_note_share=0.2,
    loss_factors={"envelope": 2.5, "voicing": 1.25, "speech": 1.6},
    clips_envelope=True,
    floor_db=-20,
)
# A long phase learns to take a straight note for a buzz, and a low buzz for a note.
TELEPHONE_ENDING = replace(TELEPHONE, straight_note_share=0.04)
WIDE_ENDING = replace(WIDE, straight_note_share=0.04, low_buzz_share=0.03)
CALLS_ENDING = replace(
    CALLS,
    snr_shares=(0.33, 0.42, 0.05, 0.2),  # more clean speech, which it has begun to cut
    telephone_snr_shares=(0.61, 0.15, 0.04, 0.2),
    straight_note_share=0.04,
    low_buzz_share=0.03,
)
# Unbroken talk does not teach it to hold the gain still in a pause, or to leave a breath whole.
# More lone noise offsets the pauses, which teach it to spare a stream's first noise.
WIDE_FINISH = replace(WIDE_ENDING, sentence_share=0.5, hears_pauses=True, lone_noise_share=0.15)
# With no view ahead it is also apt to cut clean speech in a room, and spare noise after a dropout.
CALLS_FINISH = replace(
    CALLS_ENDING,
    rate_shares={8000: 0.36, 16000: 0.4, 48000: 0.24},
    sentence_share=0.5,
    hears_pauses=True,
    lone_noise_share=0.15,
    snr_shares=(0.3, 0.37, 0.05, 0.28),
    room_share=0.3,
    interrupted_share=0.3,
)
# Without this, the telephone weights take a buzz near 55 Hz for a note.
TELEPHONE_FINISH = replace(TELEPHONE_ENDING, low_buzz_share=0.03)
