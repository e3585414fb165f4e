"""The C core's analysis and features, through extractor.c."""

import ctypes
import threading
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from .audio import Samples
from .native import call, library

RATE = 16000  # at which training synthesises
FRAME = 512
BINS = FRAME // 2
LOW_BINS = 128
CELLS = 112
LOW_CELLS = 88
TREBLE_CELLS = 8  # above RATE's band
CELL_INPUTS = 8
CELL_WIDTHS = torch.tensor([1] * 64 + [2] * 16 + [4] * 8 + [8] * 16)
SPREAD = torch.eye(len(CELL_WIDTHS)).repeat_interleave(CELL_WIDTHS, 1)


@dataclass(frozen=True)
class Latency:
    hop: int  # samples at RATE


NORMAL = Latency(256)
LOW_LATENCY = Latency(160)


class Frames(NamedTuple):
    """The parts of extractor.c's struct frame."""

    rise: Tensor
    newest_rise: Tensor
    over_floor: Tensor
    shape: Tensor
    salience: Tensor
    scalars: Tensor
    padding: Tensor
    re: Tensor
    im: Tensor
    power: Tensor


def parts(frames: Tensor) -> Frames:
    return Frames(*frames.split([CELLS] * 4 + [2 * LOW_BINS, 2, 14, BINS, BINS, CELLS], -1))


def spread(cells: Tensor, bins: int) -> Tensor:
    return cells @ SPREAD[: cells.shape[-1], :bins]


class Extractor:
    def __init__(self, rate: int, latency: Latency) -> None:
        self.handle = ctypes.c_void_p(library().extractor_new(rate, latency == LOW_LATENCY))
        sizes = torch.zeros(3, dtype=torch.int32)
        call("extractor_sizes", self.handle, sizes)
        self.frame_size, self.history, self.lead = map(int, sizes)
        self.hop = latency.hop * rate // RATE

    def run(self, samples: Samples, count: int) -> tuple[Tensor, Tensor]:
        """`count` frames, of which the second is centred on the first hop; and their input."""
        needed = self.lead + (count - 1) * self.hop
        padded = functional.pad(torch.from_numpy(samples).float(), (0, needed - len(samples)))
        frames = torch.empty(count, self.frame_size)
        track = torch.empty(self.history + (count - 1) * self.hop)
        call("extractor_run", self.handle, padded.contiguous(), count, track, frames)
        return frames, track

    def by_cell(self, track: Tensor, frames: Tensor, *pitch_and_outputs: Tensor) -> None:
        """Takes the period and the voicing, and fills the cells' features and the two copies."""
        call("extractor_by_cell", self.handle, track, len(frames), frames, *pitch_and_outputs)


@cache
def extractor(rate: int, latency: Latency, thread: int) -> Extractor:
    return Extractor(rate, latency)


def own_extractor(rate: int, latency: Latency) -> Extractor:
    """One that no other thread uses."""
    return extractor(rate, latency, threading.get_ident())
