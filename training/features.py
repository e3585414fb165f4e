"""The C core's features, through extractor.c."""

import ctypes
from pathlib import Path

import numpy as np

from .corpus import Samples

FRAME = 256
BINS = 128
BANDS = 48
LAGS = 96
FIRST_LAG = 19
DEFAULT_GROUP_DELAY = 128


def pointer(array: np.ndarray) -> ctypes.c_void_p:
    assert array.flags.c_contiguous
    return ctypes.c_void_p(array.ctypes.data)


class Core:
    def __init__(self, library: Path) -> None:
        self.library = ctypes.CDLL(str(library.resolve()))
        self.library.extractor_size.restype = ctypes.c_size_t
        self.library.extractor_feature_count.restype = ctypes.c_size_t
        self.feature_count: int = self.library.extractor_feature_count()

    def band_responses(self) -> np.ndarray:
        """Each band's complex gain at each bin, with the filterbank's delay taken out."""
        impulses = np.zeros((BANDS, 4 * FRAME), np.float32)
        self.library.extractor_impulse_responses(impulses.shape[1], pointer(impulses))
        spectra = np.fft.rfft(np.roll(impulses, -DEFAULT_GROUP_DELAY, axis=1))
        return spectra[:, : 4 * BINS : 4].astype(np.complex64)


class Extractor:
    """The state of one stream."""

    def __init__(self, core: Core, group_delay: int = DEFAULT_GROUP_DELAY) -> None:
        self.library = core.library
        memory = np.zeros(self.library.extractor_size() + 64, np.uint8)
        self.state = memory[-memory.ctypes.data % 64 :]
        self.library.extractor_init(pointer(self.state), group_delay)
        self.lead = FRAME // 4 + group_delay  # n frames take n hops and this many samples

    def run(self, samples: Samples, features: Samples, log_pd: Samples, frames: Samples) -> None:
        """Fills the three arrays, which have a row for each frame that `samples` complete."""
        arrays = map(pointer, (features, log_pd, frames))
        count = self.library.extractor_run(
            pointer(self.state), pointer(samples), len(samples), *arrays
        )
        assert count == len(features)
