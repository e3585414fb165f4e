"""Random streams of noisy speech, with their clean target and pitch labels."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import signal

from . import noises
from .corpus import LABEL_STEP, RATE, Corpus, Samples, active_level, block_power
from .noises import from_db

HOP = 128
DTMF_ROWS_HZ = (697, 770, 852, 941)
DTMF_COLUMNS_HZ = (1209, 1336, 1477, 1633)


@dataclass
class Mixture:
    """`f0` has a value for each hop's centre: Hz, 0 if unvoiced, or NaN if voiced but unsure."""

    noisy: Samples
    clean: Samples
    f0: Samples


def talk(rng: Generator, corpus: Corpus, hops: int, telephone: bool) -> tuple[Samples, Samples]:
    """One speaker at a random speed, which also moves pitch and formants."""
    speaker = corpus.speakers[rng.integers(len(corpus.speakers))]
    median_f0 = np.median(speaker.f0[speaker.f0 > 0])
    speed = int(rng.integers(17, 24) if median_f0 < 160 else rng.integers(14, 23))  # twentieths
    start = int(rng.integers(len(speaker.f0) - 1))
    if rng.random() < 0.7:  # begin in a pause; the rest begin anywhere, so often in mid-word
        loud = np.convolve(block_power(speaker.samples) > 0.01, np.ones(12), mode="same")
        pauses = np.flatnonzero(loud == 0)
        start = int(rng.choice(pauses)) if len(pauses) else start
    needed = hops * HOP * speed // 20 + 20
    piece = np.resize(np.roll(speaker.samples, -start * LABEL_STEP), needed)
    samples = signal.resample_poly(piece, 20, speed)[: hops * HOP]

    centres = (np.arange(hops) + 0.5) * HOP * speed / 20 / LABEL_STEP
    steps = (start + np.rint(centres).astype(int)) % (len(speaker.f0) - 1)
    f0, other = speaker.f0[steps], speaker.telephone_f0[steps]
    if telephone:
        f0, other = other, f0
    disputed = (f0 > 0) & (other > 0) & (np.abs(f0 - other) > 0.2 * other)
    return samples, np.where(disputed, np.nan, f0 * speed / 20).astype(np.float32)


def dial(rng: Generator, hops: int) -> tuple[Samples, Samples]:
    """DTMF digits, which must pass like speech."""
    samples = np.zeros(hops * HOP, np.float32)
    on, off = int(rng.uniform(0.04, 0.3) * RATE), int(rng.uniform(0.04, 0.3) * RATE)
    phase = 2 * np.pi * np.arange(on) / RATE
    for start in range(rng.integers(off), len(samples) - on, on + off):
        row, column = rng.choice(DTMF_ROWS_HZ), rng.choice(DTMF_COLUMNS_HZ)
        samples[start : start + on] = np.sin(row * phase) + np.sin(column * phase)
    return samples, np.zeros(hops, np.float32)


def sing(rng: Generator, hops: int) -> tuple[Samples, Samples]:
    """Held notes over the whole F0 range, whose ends real speakers seldom reach."""
    samples, f0 = np.zeros(hops * HOP, np.float32), np.zeros(hops, np.float32)
    first = int(rng.integers(30))
    while first < hops - 8:
        last = min(first + int(rng.integers(10, 90)), hops)
        drift = rng.choice([0, 0.01, 0.08]) * noises.wander(rng, (last - first) * HOP, 4)
        hz = (70 * 6 ** rng.random() * np.exp(drift)).clip(70, 420)
        note = noises.colour(rng, noises.harmonic_tone(rng, hz), 3, 0)
        samples[first * HOP : last * HOP] = note * signal.windows.tukey(len(note), 200 / len(note))
        f0[first:last] = hz[HOP // 2 :: HOP]
        first = last + int(rng.integers(8, 40))
    return samples, f0


def telephone_filter(rng: Generator) -> tuple[list[float], Samples]:
    low, high = rng.uniform(180, 380), rng.uniform(3200, 3700)
    depth = rng.uniform(12, 45)
    hz = [0, low / 2.5, low, low * 1.6, high, high + 250, 4000]
    return hz, np.array([-60, -depth, -3, 0, 0, -depth / 2, -depth], np.float32)


def mu_law(samples: Samples, peak: float) -> Samples:
    """Companding to 8 bits and back, with clipping at `peak`."""
    code = np.rint(127 * np.log1p(255 * np.minimum(np.abs(samples) / peak, 1)) / np.log(256))
    decoded: Samples = np.sign(samples) * peak * np.expm1(code / 127 * np.log(256)) / 255
    return decoded.astype(np.float32)


def scene(rng: Generator, corpus: Corpus, hops: int) -> Mixture:
    length = hops * HOP
    telephone = rng.random() < 0.65
    source = rng.random()
    if source < 0.025:
        clean, f0 = dial(rng, hops)
    elif source < 0.05:
        clean, f0 = sing(rng, hops)
    else:
        clean, f0 = talk(rng, corpus, hops, telephone)
        clean = noises.colour(rng, clean, 2.5, rng.uniform(-1.5, 2.5))
        if rng.random() < 0.1:  # the room belongs to the voice, so it stays in the target
            clean = noises.reverberate(rng, clean, rng.uniform(0.1, 0.5), rng.uniform(6, 20))
    noise = noises.draw(rng, corpus, length, noises.EVERY_KIND)
    if rng.random() < 0.3:
        noise += noises.draw(rng, corpus, length, noises.EVERY_KIND) * from_db(rng.uniform(-15, 0))
    if telephone:
        channel = telephone_filter(rng)
        clean, noise = noises.equalise(clean, *channel), noises.equalise(noise, *channel)

    clean = clean / np.float32(active_level(clean))
    choices_db = [rng.uniform(-4, 14), rng.uniform(14, 35), rng.uniform(35, 60), 200.0]
    snr_db = choices_db[rng.choice(4, p=[0.76, 0.11, 0.05, 0.08])]
    noise = noises.unit_rms(noise) * from_db(-snr_db)
    if rng.random() < 0.04:  # nobody talks
        clean, f0 = np.zeros_like(clean), np.zeros_like(f0)
    if rng.random() < 0.05:  # the noise starts or stops
        step = rng.integers(length)
        noise[slice(step) if rng.random() < 0.5 else slice(step, None)] *= from_db(-30)
    noisy = clean + noise
    if snr_db < 35 and rng.random() < 0.15:
        noisy = mu_law(noisy, float(np.abs(noisy).max() * from_db(rng.uniform(-3, 15))))
    if rng.random() < 0.05:  # muted
        first = int(rng.choice([0, int(rng.integers(hops))]))
        last = first + int(rng.integers(3, 100))
        noisy[first * HOP : last * HOP] = clean[first * HOP : last * HOP] = f0[first:last] = 0
    return Mixture(noisy, clean, f0)


def stream(rng: Generator, corpus: Corpus, hops: int) -> Mixture:
    """Scenes of up to about half a minute, one after the other."""
    count = int(rng.integers(hops // 2000, hops // 400 + 1)) + 1
    scenes = [scene(rng, corpus, hops // count + 1) for _ in range(count)]
    return Mixture(
        np.concatenate([s.noisy for s in scenes])[: hops * HOP],
        np.concatenate([s.clean for s in scenes])[: hops * HOP],
        np.concatenate([s.f0 for s in scenes])[:hops],
    )
