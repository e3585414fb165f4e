"""Audio, tracks over time, and what a system under test makes of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Samples = NDArray[np.float64]


class EvaluationError(Exception):
    """Something the user can put right."""


@dataclass(frozen=True)
class Audio:
    samples: Samples
    rate: int

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def resampled(self, rate: int) -> Audio:
        return Audio(signal.resample_poly(self.samples, rate, self.rate), rate)


@dataclass(frozen=True)
class Track:
    """Values at times in seconds. For pitch they are F0 in Hz, and 0 if unvoiced."""

    times: Samples
    values: Samples

    def at(self, times: Samples) -> Samples:
        """The nearest value to each time."""
        return self.values[np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)]


@dataclass(frozen=True)
class Result:
    """Whichever of these a system gives, all aligned with its input."""

    audio: Audio | None = None
    pitch: Track | None = None
    speech_probability: Track | None = None
    latency_seconds: float | None = None


Runner = Callable[[Audio], Result]
