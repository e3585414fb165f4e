"""Small operations on audio that the other modules share."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from scipy import fft

Samples = NDArray[np.float32]
Curve = tuple[list[float] | Samples, list[float] | Samples]  # Hz and dB

BLOCKS_PER_SECOND = 125


@dataclass(frozen=True)
class Sound:
    samples: Samples
    rate: int

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate


def from_db(db: ArrayLike) -> Samples:
    gain: Samples = np.exp(np.asarray(db, np.float32) * np.float32(np.log(10) / 20))
    return gain


def unit_rms(samples: Samples) -> Samples:
    return np.asarray(samples / (np.sqrt(np.mean(samples**2)) + 1e-9), np.float32)


def block_power(samples: Samples, rate: int) -> Samples:
    size = rate // BLOCKS_PER_SECOND
    blocks = samples[: len(samples) // size * size].reshape(-1, size)
    power: Samples = np.einsum("ij,ij->i", blocks, blocks) / size
    return power


def at_unit_level(samples: Samples, rate: int) -> Samples:
    """Scales the blocks within 25 dB of the mean power to an RMS of 1."""
    power = block_power(samples, rate)
    return samples / np.float32(np.sqrt(power[power >= power.mean() / 300].mean()) + 1e-9)


def white(rng: Generator, length: int) -> Samples:
    return rng.standard_normal(length, dtype=np.float32)


def uniform_white(rng: Generator, length: int) -> Samples:
    """At unit RMS too, and quicker to draw."""
    return (rng.random(length, dtype=np.float32) - np.float32(0.5)) * np.float32(12**0.5)


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def wander(rng: Generator, length: int, rate: int, changes_per_second: float) -> Samples:
    """A slow random curve of about unit size."""
    step = rate // 1000
    knots = rng.standard_normal(int(length / rate * changes_per_second) + 2)
    places = np.linspace(0, len(knots) - 1, length // step + 1)
    return np.repeat(np.interp(places, range(len(knots)), knots).astype(np.float32), step)[:length]


def looped(samples: Samples, start: int, length: int) -> Samples:
    first = samples[start : start + length]
    if len(first) == length:
        return first
    repeats, rest = divmod(length - len(first), len(samples))
    return np.concatenate([first, *[samples] * repeats, samples[:rest]])


def fast_length(least: float) -> int:
    return int(fft.next_fast_len(int(least), real=True))


def resized(spectrum: NDArray[np.complex64], size: int, length: int) -> Samples:
    """The signal of `size` samples that has this spectrum, resampled to `length`."""
    samples: Samples = fft.irfft(spectrum, length) * np.float32(length / size)
    return samples


def resample(samples: Samples, length: int) -> Samples:
    return samples if length == len(samples) else resized(fft.rfft(samples), len(samples), length)


def response(curves: list[Curve], count: int, top_hz: float) -> Samples:
    """The product of the curves at `count` frequencies from 0 to `top_hz`."""
    step = max(count // 2000, 1)
    hz = np.arange(0, count, step) * (top_hz / count)
    db = np.sum([np.interp(hz, *curve) for curve in curves], axis=0)
    return np.repeat(from_db(db), step)[:count]


def equalise(samples: Samples, rate: int, *curves: Curve) -> Samples:
    """Zero-phase filtering."""
    size = fast_length(len(samples))
    spectrum = fft.rfft(samples, size)
    return resized(spectrum * response([*curves], len(spectrum), rate / 2), size, size)[
        : len(samples)
    ]


def colour(rng: Generator, ripple_db: float, tilt_db: float) -> Curve:
    """Random peaks and dips, on a slope of `tilt_db` per octave."""
    hz = np.geomspace(rng.uniform(25, 100), 20000, rng.integers(6, 24), dtype=np.float32)
    return hz, ripple_db * white(rng, len(hz)) + np.float32(tilt_db) * np.log2(hz / 500)


def harmonic_tone(rng: Generator, hz: Samples, rate: int, lowest: int = 1) -> Samples:
    count = int(np.clip(min(0.49 * rate, log_uniform(rng, 3000, 16000)) / hz.max(), 1, 300))
    ripple = from_db(rng.uniform(0, 7) * white(rng, count))
    amplitudes = ripple / np.arange(1, count + 1) ** rng.uniform(0.3, 1.5)
    amplitudes[: min(lowest, count) - 1] = 0
    phases = np.exp(2j * np.pi * rng.random(count) * rng.choice([0.1, 1]))
    cycle = fft.irfft(np.r_[0, amplitudes * phases], 32768).astype(np.float32)
    phase = np.cumsum(hz, dtype=np.float64) * (len(cycle) / rate)
    return unit_rms(cycle[phase.astype(np.int64) % len(cycle)])
