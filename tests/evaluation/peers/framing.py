"""Gets audio into a peer's frames, and its output back in line with the input."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from ..audio import Audio, Result, Samples

LONGEST_DELAY_SECONDS = 0.1
PCM_SCALE = 32768


def longest_delay(audio: Audio) -> int:
    return round(LONGEST_DELAY_SECONDS * audio.rate)


def padded(audio: Audio) -> Audio:
    """With enough silence after it to flush a peer's delay out."""
    return Audio(np.pad(audio.samples, (0, longest_delay(audio))), audio.rate)


def in_frames(audio: Audio, rate: int, size: int) -> Samples:
    """Padded, at the peer's rate, in rows of `size` samples."""
    samples = padded(audio).resampled(rate).samples
    return np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)


def to_pcm(samples: Samples) -> NDArray[np.int16]:
    return (samples * PCM_SCALE).clip(-PCM_SCALE, PCM_SCALE - 1).astype(np.int16)


def aligned(frames: NDArray[Any], rate: int, original: Audio) -> Result:
    """Takes out a peer's delay, found by cross-correlation. Its latency is that plus a frame."""
    length, longest = len(original.samples), longest_delay(original)
    output = Audio(frames.ravel().astype(np.float64), rate).resampled(original.rate).samples
    output = np.pad(output, (0, 2 * longest))[: length + longest]
    delay = int(signal.correlate(output, original.samples, "valid").argmax())
    return Result(
        Audio(output[delay : delay + length], original.rate),
        latency_seconds=delay / original.rate + frames.shape[1] / rate,
    )
