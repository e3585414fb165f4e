"""Loads folders of speech and noise, labels the speech with Praat, and sets some of both aside."""

import hashlib
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from numpy.typing import NDArray
from scipy import signal
from tqdm import tqdm

Samples = NDArray[np.float32]

RATE = 8000
LABEL_STEP = 64  # samples
LONGEST_PAUSE = 50  # label steps
SPEAKERS_PER_HELD_OUT = 12
NOISES_PER_HELD_OUT = 6


@dataclass
class Speaker:
    """Speech at unit active level, and its F0 in Hz every LABEL_STEP samples (0 if unvoiced)."""

    samples: Samples
    f0: Samples
    telephone_f0: Samples  # of the band-passed speech, in which weak voicing is gone


@dataclass
class Corpus:
    speakers: list[Speaker]
    noises: list[Samples]


def active_level(samples: Samples) -> float:
    """RMS of the blocks within 25 dB of the mean power."""
    power = block_power(samples)
    return float(np.sqrt(power[power >= power.mean() / 300].mean())) + 1e-12


def block_power(samples: Samples) -> Samples:
    blocks = samples[: len(samples) // LABEL_STEP * LABEL_STEP].reshape(-1, LABEL_STEP)
    power: Samples = np.einsum("ij,ij->i", blocks, blocks) / LABEL_STEP
    return power


def read_audio(path: Path) -> Samples:
    try:
        samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    except soundfile.LibsndfileError as error:
        raise SystemExit(f"{path}: {error.error_string}") from error
    if len(samples) < rate or not samples.any():
        raise SystemExit(f"{path}: needs at least a second of audio that is not silence")
    mono: Samples = signal.resample_poly(samples.mean(axis=1), RATE, rate).astype(np.float32)
    return mono / np.float32(active_level(mono))


def shorten_pauses(samples: Samples) -> Samples:
    loud = block_power(samples) > 10**-2.5
    near_speech = np.convolve(loud, np.ones(LONGEST_PAUSE), mode="same") > 0
    return samples[: len(loud) * LABEL_STEP][np.repeat(near_speech, LABEL_STEP)]


def praat_f0(samples: Samples) -> Samples:
    # Praat's silence threshold follows the highest peak, which one loud syllable should not set.
    limit = np.quantile(np.abs(samples), 0.9999)
    sound = parselmouth.Sound(np.clip(samples, -limit, limit).astype(np.float64), RATE)
    pitch = sound.to_pitch_cc(LABEL_STEP / RATE, pitch_floor=70, pitch_ceiling=420)
    times = np.arange(len(samples) // LABEL_STEP + 1) * LABEL_STEP / RATE
    nearest = np.rint((times - pitch.x1) / pitch.dx).astype(int).clip(0, pitch.n_frames - 1)
    f0: Samples = pitch.selected_array["frequency"][nearest].astype(np.float32)
    return f0


def load_speaker(path: Path, cache: Path) -> Speaker:
    samples = shorten_pauses(read_audio(path))
    labels = cache / f"{hashlib.sha256(samples.tobytes()).hexdigest()[:24]}.npy"
    if not labels.exists():
        band_pass = signal.butter(2, [300, 3400], "bandpass", fs=RATE, output="sos")
        partial_file = labels.with_suffix(".part.npy")
        np.save(partial_file, [praat_f0(samples), praat_f0(signal.sosfiltfilt(band_pass, samples))])
        partial_file.replace(labels)
    return Speaker(samples, *np.load(labels))


def audio_files(folder: Path, least: int) -> list[Path]:
    files = sorted(p for p in folder.rglob("*") if p.suffix.lower() in {".wav", ".flac", ".ogg"})
    if len(files) < least:
        raise SystemExit(f"{folder}: found {len(files)} WAV, FLAC or Ogg files, and needs {least}")
    return files


def pick(files: list[Path], every: int, held_out: bool) -> Iterator[Path]:
    return (path for i, path in enumerate(files) if (i % every == 1) == held_out)


def load(speech: Path, noise: Path, cache: Path, held_out: bool) -> Corpus:
    """The training part or the held-out part. Each speech file is taken to be one speaker."""
    speech_files = list(pick(audio_files(speech, 2), SPEAKERS_PER_HELD_OUT, held_out))
    noise_files = pick(audio_files(noise, 2), NOISES_PER_HELD_OUT, held_out)
    cache.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        loaded = pool.map(partial(load_speaker, cache=cache), speech_files)
        speakers = list(tqdm(loaded, "labelling", len(speech_files), mininterval=2))
    return Corpus(speakers, [read_audio(path) for path in noise_files])
