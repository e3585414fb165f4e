"""PESQ and STOI. In a file of their own, since any change to it empties their cache."""

import numpy as np
from pesq import pesq
from pystoi import stoi

from .audio import Samples
from .cache import cached


@cached("pesq")
def pesq_mos(clean: Samples, output: Samples, rate: int, mode: str) -> Samples:
    return np.array(pesq(rate, clean, output, mode))


@cached("pystoi", "scipy")
def stoi_index(clean: Samples, output: Samples, rate: int) -> Samples:
    return np.array(stoi(clean, output, rate))
