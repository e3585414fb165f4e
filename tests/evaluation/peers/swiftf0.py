"""SwiftF0, a neural pitch tracker."""

import functools

import numpy as np
from swift_f0 import SwiftF0

from ..audio import Audio, Result, Samples, Track
from ..cache import cached
from ..corpus import F0_RANGE_HZ


@functools.cache
def load() -> SwiftF0:
    return SwiftF0(threads=1)


@cached("swift-f0", "onnxruntime", "soxr")
def swift_f0_rows(samples: Samples, rate: int, low_hz: int, high_hz: int) -> Samples:
    found = load().detect(samples, rate, low_hz, high_hz)
    return np.array([found.timestamps, found.pitch_hz, found.confidence])


def run(least_confidence: float, audio: Audio) -> Result:
    times, f0, confidence = swift_f0_rows(audio.samples, audio.rate, *F0_RANGE_HZ)
    return Result(pitch=Track(times, np.where(confidence >= least_confidence, f0, 0)))
