"""Loads folders of speech, noise and rooms, and labels the speech."""

import hashlib
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import soundfile
from scipy import ndimage, signal
from tqdm import tqdm

from . import pitch_labels
from .audio import BLOCKS_PER_SECOND, Samples, Sound, at_unit_level, block_power
from .files import write_whole
from .voices import VOICES, Voice, whispered

SUFFIXES = {".wav", ".flac", ".ogg", ".opus"}
RATES = (8000, 16000, 24000, 48000)
CROWD_RATE = 16000
LONGEST_PAUSE = 70  # blocks
VOICE_REACH = 40  # blocks from a voiced one in which sound is taken for speech
SECONDS_THAT_COUNT = 45  # of one file, toward how often it is drawn


@dataclass
class Speaker:
    sound: Sound  # at unit active level
    bandwidth: float  # Hz
    f0: Samples  # see pitch_labels.label
    is_natural: bool


@dataclass
class Corpus:
    speakers: list[Speaker]
    noises: list[Sound]
    rooms: list[Sound]
    crowd: Samples  # the natural wideband speakers in a row, for babble

    @cached_property
    def bandwidths(self) -> Samples:
        return np.array([speaker.bandwidth for speaker in self.speakers], np.float32)

    @cached_property
    def shares(self) -> Samples:
        seconds = np.array([speaker.sound.seconds for speaker in self.speakers], np.float32)
        return np.minimum(seconds, SECONDS_THAT_COUNT)

    @cached_property
    def noise_shares(self) -> Samples:
        """The more a noise's level swings, the more there is to learn from it."""
        levels = (10 * np.log10(block_power(n.samples, n.rate) + 1e-4) for n in self.noises)
        shares = 4 + np.array([np.std(level) for level in levels])
        return np.asarray(shares / shares.sum(), np.float32)


def read_audio(path: Path, least_seconds: float = 1) -> Sound:
    try:
        samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    except soundfile.LibsndfileError as error:
        raise SystemExit(f"{path}: {error.error_string}") from error
    if len(samples) < least_seconds * rate or not samples.any():
        raise SystemExit(f"{path}: needs at least {least_seconds} s of audio that is not silence")
    usual = next((usual for usual in RATES if usual >= rate), RATES[-1])
    mono = signal.resample_poly(samples.mean(axis=1), usual, rate).astype(np.float32)
    return Sound(at_unit_level(mono, usual), usual)


def bandwidth(sound: Sound) -> float:
    """Where the long-term spectrum last is within 60 dB of its peak."""
    hz, power = signal.welch(sound.samples, sound.rate, nperseg=sound.rate // 100, noverlap=0)
    return float(hz[np.flatnonzero(power > 1e-6 * power.max())[-1]])


def tidy_pauses(sound: Sound, f0: Samples) -> tuple[Sound, Samples]:
    """Shortens pauses, and turns down the clicks and thumps in them, which are no speech."""
    power = block_power(sound.samples, sound.rate)[: f0.shape[1]]
    f0, size = f0[:, : len(power)], sound.rate // BLOCKS_PER_SECOND
    voiced = ndimage.binary_opening(f0.any(axis=0), np.ones(5))
    near_voice = ndimage.maximum_filter1d(voiced, 2 * VOICE_REACH + 1)
    gain = np.where(near_voice, 1, np.sqrt(1e-4 / np.maximum(power, 1e-4)))
    gain = ndimage.uniform_filter1d(ndimage.minimum_filter1d(gain, 5), 3)
    kept = ndimage.maximum_filter1d(near_voice & (power > 3e-3), LONGEST_PAUSE)
    if kept.sum() < BLOCKS_PER_SECOND:
        return sound, f0
    smooth_gain = np.interp(np.arange(len(power) * size) / size - 0.5, range(len(gain)), gain)
    samples = (sound.samples[: len(smooth_gain)] * smooth_gain)[np.repeat(kept, size)]
    return Sound(samples.astype(np.float32), sound.rate), (f0 * near_voice)[:, kept]


def in_voice(speaker: Speaker, voice: Voice, seed: int) -> Speaker:
    rate = speaker.sound.rate
    start = Sound(speaker.sound.samples[: 12 * rate], rate)
    samples = voice(np.random.default_rng(seed), start, speaker.f0[0, : 12 * BLOCKS_PER_SECOND])
    sound = Sound(at_unit_level(samples, rate), rate)
    f0 = pitch_labels.label(sound) * (voice is not whispered)
    return Speaker(sound, speaker.bandwidth, f0, is_natural=False)


def load_speaker(path: Path, cache: Path) -> list[Speaker]:
    """The speaker, and any other voices that the file's contents draw for them."""
    digest = hashlib.sha256(path.read_bytes()).hexdigest()[:24]
    stored = cache / f"{digest}.pickle"
    if not stored.exists():
        sound = read_audio(path)
        sound, f0 = tidy_pauses(sound, pitch_labels.label(sound))
        if not f0[0].any():
            raise SystemExit(f"{path}: holds no voiced speech")
        speaker, seed = Speaker(sound, bandwidth(sound), f0, is_natural=True), int(digest, 16)
        voices = [in_voice(speaker, v, seed) for v, every in VOICES.items() if seed % every == 0]
        write_whole(stored, pickle.dumps([speaker, *voices]))
    speakers: list[Speaker] = pickle.loads(stored.read_bytes())
    return speakers


def load_room(path: Path) -> Sound:
    """The response from its direct sound on, so that it delays nothing."""
    room = read_audio(path, 0.02)
    first = np.flatnonzero(np.abs(room.samples) > 0.3 * np.abs(room.samples).max())[0]
    return Sound(room.samples[max(first - 8, 0) :], room.rate)


def audio_files(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    if not files:
        raise SystemExit(f"{folder}: found no WAV, FLAC, Ogg or Opus file")
    return files


def load(folder: Path, cache: Path) -> Corpus:
    """From the folders speech, noise and rooms. Each speech file is taken to be one speaker."""
    speech, noise, rooms = (audio_files(folder / name) for name in ("speech", "noise", "rooms"))
    with ProcessPoolExecutor() as pool:
        loaded = pool.map(partial(load_speaker, cache=cache), speech)
        speakers = [
            s for group in tqdm(loaded, "speech", len(speech), mininterval=5) for s in group
        ]
        noises = list(pool.map(read_audio, noise))
    natural = [speaker.sound for speaker in speakers if speaker.is_natural]
    wide = [sound for sound in natural if sound.rate >= CROWD_RATE] or natural
    crowd = np.concatenate([signal.resample_poly(s.samples, CROWD_RATE, s.rate) for s in wide])
    return Corpus(speakers, noises, [load_room(path) for path in rooms], crowd)
