"""What a phase of training dwells on: how often it hears what, and what each mistake costs."""

from dataclasses import dataclass, field

SNR_RANGES_DB = ((-6, 10), (10, 25), (25, 35), (45, 120))


@dataclass(frozen=True)
class Emphasis:
    rate_shares: dict[int, float]
    telephone_share: float = 0.75  # of the scenes at 8 kHz
    snr_shares: tuple[float, ...] = (0.37, 0.46, 0.04, 0.13)  # of SNR_RANGES_DB
    telephone_snr_shares: tuple[float, ...] = (0.68, 0.17, 0.03, 0.12)
    street_factor: float = 1  # on the shares of babble and traffic
    note_factor: float = 1  # on the share of held notes
    loss_factors: dict[str, float] = field(default_factory=dict)  # on losses.WEIGHTS

    @property
    def usual_rate(self) -> int:
        return max(self.rate_shares, key=self.rate_shares.__getitem__)


GENERAL = Emphasis({8000: 0.41, 16000: 0.51, 48000: 0.08})
TELEPHONE = Emphasis(
    {8000: 1},
    telephone_share=0.85,
    telephone_snr_shares=(0.76, 0.1, 0.02, 0.12),
    street_factor=2,
    note_factor=1.4,
    loss_factors={"envelope": 1.5, "voicing": 1.25, "speech": 1.6},
)
WIDE = Emphasis(
    {8000: 0.13, 16000: 0.75, 48000: 0.12},  # 8 kHz, as a wide stream may carry telephone audio
    snr_shares=(0.35, 0.43, 0.04, 0.18),
    note_factor=1.4,
    loss_factors={"envelope": 2},
)
