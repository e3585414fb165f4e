"""Praat's pitch of clean speech, once per block of audio.py."""

import numpy as np
import parselmouth
from scipy import signal

from .audio import BLOCKS_PER_SECOND, Samples, Sound

RATE = 8000


def narrowed(sound: Sound) -> Samples:
    samples = signal.resample_poly(sound.samples, RATE, sound.rate)
    # Praat's silence threshold follows the highest peak, which one loud syllable should not set.
    limit = np.quantile(np.abs(samples), 0.9999)
    return np.asarray(samples.clip(-limit, limit), np.float32)


def f0_range(samples: Samples) -> tuple[float, float]:
    """70 to 420 Hz, widened for a voice that goes beyond."""
    sound = parselmouth.Sound(samples.astype(np.float64), RATE)
    f0 = sound.to_pitch_ac(0.06, pitch_floor=50, pitch_ceiling=800).selected_array["frequency"]
    low, high = np.quantile(f0[f0 > 0], [0.25, 0.75]) if f0.any() else (100, 200)
    return float(np.clip(0.75 * low, 48, 70)), float(np.clip(1.7 * high, 420, 850))


def track(samples: Samples, lowest: float, highest: float) -> Samples:
    """Hz at the start of each block, or 0 if unvoiced."""
    sound = parselmouth.Sound(samples.astype(np.float64), RATE)
    pitch = sound.to_pitch_cc(1 / BLOCKS_PER_SECOND, pitch_floor=lowest, pitch_ceiling=highest)
    times = np.arange(len(samples) * BLOCKS_PER_SECOND // RATE) / BLOCKS_PER_SECOND
    nearest = np.rint((times - pitch.x1) / pitch.dx).astype(int).clip(0, pitch.n_frames - 1)
    return np.asarray(pitch.selected_array["frequency"][nearest], np.float32)


def label(sound: Sound) -> Samples:
    """Two tracks: of the sound, and of its telephone band, in which weak voicing is gone."""
    samples = narrowed(sound)
    band_pass = signal.butter(2, [300, 3400], "bandpass", fs=RATE, output="sos")
    limits = f0_range(samples)
    return np.array([track(x, *limits) for x in (samples, signal.sosfiltfilt(band_pass, samples))])
