"""Random noises: recordings, and synthetic stand-ins for the kinds that recordings lack."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import fft, signal

from .corpus import RATE, Corpus, Samples

NoiseMaker = Callable[[Generator, Corpus, int], Samples]


def unit_rms(samples: Samples) -> Samples:
    return np.asarray(samples / (np.sqrt(np.mean(samples**2)) + 1e-9), np.float32)


def white(rng: Generator, length: int) -> Samples:
    return rng.standard_normal(length, dtype=np.float32)


def wander(rng: Generator, length: int, changes_per_second: float) -> Samples:
    """A slow random curve of about unit size."""
    knots = rng.standard_normal(int(length / RATE * changes_per_second) + 2)
    coarse = np.interp(np.linspace(0, len(knots) - 1, length // 8 + 1), range(len(knots)), knots)
    return np.repeat(coarse.astype(np.float32), 8)[:length]


def from_db(db: Samples | float) -> Samples:
    gain: Samples = np.exp(np.asarray(db, np.float32) * np.float32(np.log(10) / 20))
    return gain


def looped(rng: Generator, samples: Samples, length: int) -> Samples:
    start = rng.integers(len(samples))
    if start + length <= len(samples):
        return samples[start : start + length]
    return np.resize(np.roll(samples, -start), length)


def equalise(samples: Samples, hz: list[float] | Samples, db: Samples) -> Samples:
    """Zero-phase filtering by a curve through the given points."""
    size = fft.next_fast_len(len(samples), real=True)
    curve = from_db(np.interp(fft.rfftfreq(size, 1 / RATE), hz, db).astype(np.float32))
    filtered: Samples = fft.irfft(fft.rfft(samples, size) * curve, size)[: len(samples)]
    return filtered


def colour(rng: Generator, samples: Samples, ripple_db: float, tilt_db: float) -> Samples:
    """Random peaks and dips, on a slope of `tilt_db` per octave."""
    hz = np.geomspace(60, 4000, rng.integers(4, 16), dtype=np.float32)
    return equalise(samples, hz, ripple_db * white(rng, len(hz)) + tilt_db * np.log2(hz / 500))


def reverberate(rng: Generator, samples: Samples, decay_s: float, direct_db: float) -> Samples:
    """`decay_s` is the time to -60 dB, and `direct_db` the direct sound over the tail."""
    taps = int(decay_s * RATE)
    response = white(rng, taps) * from_db(np.linspace(0, -60, taps, dtype=np.float32))
    response *= from_db(-direct_db) / np.linalg.norm(response)
    response[0] = 1
    wet: Samples = signal.fftconvolve(samples, response)[: len(samples)]
    return wet


def recorded(rng: Generator, corpus: Corpus, length: int) -> Samples:
    source = corpus.noises[rng.integers(len(corpus.noises))]
    speed = int(rng.integers(5, 13))  # eighths
    piece = looped(rng, source, length * speed // 8 + 8)
    piece = signal.resample_poly(piece, 8, speed)[:length]
    return colour(rng, piece[:: rng.choice([1, -1])], 4, rng.uniform(-4, 2))


def babble(rng: Generator, corpus: Corpus, length: int) -> Samples:
    lead_in = RATE // 2
    crowd = np.zeros(length + lead_in, np.float32)
    for _ in range(int(np.exp(rng.uniform(np.log(4), np.log(40))))):
        talker = corpus.speakers[rng.integers(len(corpus.speakers))].samples
        crowd += looped(rng, talker, len(crowd)) * from_db(rng.normal(0, 3))
    if rng.random() < 0.5:  # deeper voices
        crowd = signal.resample_poly(crowd, int(rng.integers(9, 12)), 8)[: len(crowd)]
    if rng.random() < 0.7:
        crowd = reverberate(rng, crowd, rng.uniform(0.2, 0.9), rng.uniform(-10, 6))
    return colour(rng, crowd[lead_in:], 2.5, rng.uniform(-2, 2))


def steady(rng: Generator, _: Corpus, length: int) -> Samples:
    swell = from_db(rng.uniform(0, 1.5) * wander(rng, length, rng.uniform(0.3, 4)))
    return colour(rng, white(rng, length), 4, rng.uniform(-7, 1)) * swell


def traffic(rng: Generator, corpus: Corpus, length: int) -> Samples:
    """Sources of different colour that come and go, and may rattle like wheels on rails."""
    total = np.zeros(length, np.float32)
    for _ in range(rng.integers(2, 4)):
        level = rng.uniform(1, 6) * wander(rng, length, np.exp(rng.uniform(-1, 2.7)))
        if rng.random() < 0.4:
            phase = np.arange(length, dtype=np.float32) * (rng.uniform(1, 14) / RATE) % 1
            level += rng.uniform(3, 14) * np.exp(-phase * rng.uniform(2, 10))
        total += unit_rms(steady(rng, corpus, length)) * from_db(level)
    return total


def harmonic_tone(rng: Generator, hz: Samples) -> Samples:
    count = int(np.clip(3900 / hz.max(), 1, 120))
    amplitudes = from_db(6 * white(rng, count)) / np.arange(1, count + 1) ** rng.uniform(0.3, 1.5)
    cycle = fft.irfft(np.r_[0, amplitudes * np.exp(2j * np.pi * rng.random(count))], 8192)
    phase = np.cumsum(hz, dtype=np.float64) * (len(cycle) / RATE)
    return unit_rms(cycle[phase.astype(np.int64) % len(cycle)])


def engine(rng: Generator, corpus: Corpus, length: int) -> Samples:
    hz = rng.uniform(15, 110) * np.exp(rng.uniform(0, 0.15) * wander(rng, length, 0.6))
    rumble = unit_rms(steady(rng, corpus, length)) * from_db(rng.uniform(-12, 10))
    return colour(rng, harmonic_tone(rng, hz), 4, 0) + rumble


def hum(rng: Generator, corpus: Corpus, length: int) -> Samples:
    """Mains hum, or the whine of a fan or a brake."""
    base = rng.choice([50, 60, 100, 120, rng.uniform(150, 900), rng.uniform(900, 3500)])
    hz = base * np.exp(rng.choice([0.001, 0.01]) * wander(rng, length, 1))
    hiss = unit_rms(steady(rng, corpus, length)) * from_db(rng.uniform(-30, 8))
    return harmonic_tone(rng, hz) + hiss


def impacts(rng: Generator, length: int, per_second: float, decay_s: float) -> Samples:
    strikes = (rng.random(length) < per_second / RATE) * from_db(5 * white(rng, length))
    envelope = signal.lfilter([1], [1, -np.exp(-1 / (decay_s * RATE))], strikes).astype(np.float32)
    return colour(rng, white(rng, length) * (envelope + 0.003), 7, rng.uniform(-3, 3))


def keyboard(rng: Generator, _: Corpus, length: int) -> Samples:
    keys = [impacts(rng, length, rng.uniform(1, 5), rng.uniform(0.002, 0.012)) for _ in range(2)]
    return keys[0] + keys[1]


def bursts(rng: Generator, _: Corpus, length: int) -> Samples:
    return impacts(rng, length, rng.uniform(0.4, 2), rng.uniform(0.02, 0.3))


SYNTHETIC: dict[NoiseMaker, float] = {
    steady: 0.15,
    traffic: 0.15,
    engine: 0.06,
    hum: 0.03,
    keyboard: 0.02,
    bursts: 0.02,
}
EVERY_KIND: dict[NoiseMaker, float] = {recorded: 0.28, babble: 0.29, **SYNTHETIC}


def draw(rng: Generator, corpus: Corpus, length: int, kinds: dict[NoiseMaker, float]) -> Samples:
    """One noise at unit RMS, of a kind drawn by its share."""
    shares = np.array(list(kinds.values()))
    maker = list(kinds)[rng.choice(len(kinds), p=shares / shares.sum())]
    return unit_rms(maker(rng, corpus, length))
