"""Turns read speech into the voices that corpora lack: sung, shouted, very low, whispered."""

from collections.abc import Callable

import numpy as np
import parselmouth
from numpy.random import Generator
from parselmouth.praat import call, run
from scipy import ndimage, signal

from .audio import BLOCKS_PER_SECOND, Samples, Sound, equalise, log_uniform, wander, white

Voice = Callable[[Generator, Sound, Samples], Samples]


def resynthesise(sound: Sound, f0: Samples, slowing: Samples) -> Samples:
    """Praat's overlap-add, with a new pitch (where not 0) and a duration factor for each block."""
    run("random_initializeWithSeedUnsafelyButPredictably (1)")
    source = parselmouth.Sound(sound.samples.astype(np.float64), sound.rate)
    manipulation = call(source, "To Manipulation", 0.01, 70, 500)
    for kind, values in (("Pitch", f0), ("Duration", slowing)):
        tier = call(f"Create {kind}Tier", kind, 0, source.duration)
        for block in np.flatnonzero(values):
            call(tier, "Add point", block / BLOCKS_PER_SECOND, float(values[block]))
        call([manipulation, tier], f"Replace {kind.lower()} tier")
    return np.asarray(call(manipulation, "Get resynthesis (overlap-add)").values[0], np.float32)


def sung(rng: Generator, sound: Sound, f0: Samples) -> Samples:
    """Each voiced stretch becomes a note or two, held straight or with vibrato."""
    key = np.median(f0[f0 > 0]) * log_uniform(rng, 0.9, 2.6)
    depth = rng.choice([0, 0.01, 0.04])
    notes, slowing = np.zeros_like(f0), np.ones_like(f0)
    for (stretch,) in ndimage.find_objects(ndimage.label(f0)[0]):
        count = stretch.stop - stretch.start
        slowing[stretch.start + 2 : stretch.stop - 2] = factor = log_uniform(rng, 1.5, 8)
        seconds = np.arange(count) * factor / BLOCKS_PER_SECOND
        semitones = rng.integers(-5, 6, 2)[(np.arange(count) > rng.integers(2 * count)).astype(int)]
        vibrato = depth * np.sin(2 * np.pi * rng.uniform(4.5, 6.5) * seconds)
        notes[stretch] = key * 2 ** (semitones / 12) * (1 + vibrato + 0.004 * white(rng, count))
    return resynthesise(sound, notes.clip(0, 790), slowing)[: 20 * sound.rate]


def shouted(rng: Generator, sound: Sound, f0: Samples) -> Samples:
    """Higher, slower, and with the flat spectrum of a pressed voice."""
    raised = (f0 * rng.uniform(1.4, 2.4)).clip(0, 790)
    samples = resynthesise(sound, raised, np.where(f0 > 0, 1.4, 1).astype(np.float32))
    return equalise(samples, sound.rate, ([200, 900, 3000, 6000], [-8, 4, 8, 0]))


def low(rng: Generator, sound: Sound, f0: Samples) -> Samples:
    lowered = f0 * np.float32(rng.uniform(56, 80) / np.median(f0[f0 > 0]))
    return resynthesise(sound, np.where(f0 > 0, lowered.clip(50), 0), np.ones_like(f0))


def whispered(rng: Generator, sound: Sound, f0: Samples) -> Samples:
    """Noise under the speech's spectral envelope, less the bass."""
    size = sound.rate // 62
    power = np.abs(signal.stft(sound.samples, nperseg=size)[2]) ** 2
    envelope = np.sqrt(ndimage.gaussian_filter1d(power, np.median(f0[f0 > 0]) / 110, axis=0))
    hiss = signal.stft(white(rng, len(sound.samples)), nperseg=size)[2]
    samples = signal.istft(envelope * hiss, nperseg=size)[1].astype(np.float32)
    samples *= np.exp(0.1 * wander(rng, len(samples), sound.rate, 10))
    return equalise(samples, sound.rate, ([150, rng.uniform(500, 1000), 2500], [-35, -4, 3]))


# How many speakers there are for each that also gets this voice.
VOICES: dict[Voice, int] = {sung: 14, shouted: 29, low: 47, whispered: 37}
