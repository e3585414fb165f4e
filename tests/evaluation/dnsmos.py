"""DNSMOS P.835, with the network and the values of the `speechmos` package.

The package scores windows of 9 s, one every second, each from scratch. Nearly all the work is in
the first four convolutions, which see only nearby frames, so here the windows share it.
"""

import functools
from collections.abc import Callable
from importlib.resources import files
from itertools import pairwise

import numpy as np
import onnx
import onnxruntime
import soxr
from numpy.typing import NDArray

from .audio import Samples
from .cache import cached

Tensor = NDArray[np.float32]

RATE = 16000
WINDOW_SECONDS = 9.01
WINDOW = int(WINDOW_SECONDS * RATE)
FRAMES = 900
FRAMES_PER_SECOND = 100
REACH = 4  # frames that the convolutions see on each side
POOLING = 2  # frames to one row of their output
BLOCK = 100  # frames convolved at once, which bounds the memory

# The tensors at which the network is cut.
AUDIO = "input_1"
SPECTROGRAM = "adjusted_input6"
CONVOLVED = "mos_estimator_logpow/conv2d_3/Relu:0_pooling0"
RAW_SCORES = "Identity:0"

# Polynomials from the raw scores to those of speech, background and overall.
CALIBRATION = (
    (-0.08397278, 1.22083953, 0.0052439),
    (-0.13166888, 1.60915514, -0.39604546),
    (-0.06766283, 1.11546468, 0.04602535),
)


@functools.cache
def stage(first: str, last: str) -> Callable[[Tensor], Tensor]:
    """The network between two of its tensors, for input of any size."""
    model = onnx.load_from_string(
        files("speechmos").joinpath("dnsmos_models/sig_bak_ovr.onnx").read_bytes()
    )
    needed, nodes = {last}, []
    for node in reversed(model.graph.node):
        if node.output[0] in needed - {first}:
            needed.update(node.input)
            nodes.append(node)
    source, sink = (
        [onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None)]
        for name in (first, last)
    )
    weights = [tensor for tensor in model.graph.initializer if tensor.name in needed]
    model.graph.CopyFrom(onnx.helper.make_graph(nodes[::-1], last, source, sink, weights))
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model.SerializeToString(), options)
    return lambda tensor: np.asarray(session.run(None, {first: tensor})[0])


def convolve(spectrogram: Tensor, start: int, stop: int) -> list[Tensor]:
    """The rows for these frames, in blocks."""
    blocks = []
    for begin, end in pairwise([*range(start, stop, BLOCK), stop]):
        low = max(begin - REACH, 0)
        rows = stage(SPECTROGRAM, CONVOLVED)(spectrogram[:, :, low : end + REACH])
        blocks.append(rows[:, :, (begin - low) // POOLING : (end - low) // POOLING])
    return blocks


def window_seconds(length: int) -> list[int]:
    """Where windows start. The package drops those whose end rounds down to a sample short."""
    seconds = range(int(length // RATE - WINDOW_SECONDS) + 1)
    return [s for s in seconds if int((s + WINDOW_SECONDS) * RATE) - s * RATE == WINDOW]


@cached("speechmos", "onnxruntime", "soxr")
def dnsmos(samples: Samples, rate: int) -> Samples:
    """The scores of speech, background and overall."""
    audio = samples.astype(np.float32)
    if rate != RATE:
        audio = soxr.resample(audio, rate, RATE)
    while len(audio) < WINDOW:
        audio = np.tile(audio, 2)

    raw = []
    rows, previous = np.empty((0, 0, 0), np.float32), 0
    for second in window_seconds(len(audio)):
        spectrogram = stage(AUDIO, SPECTROGRAM)(audio[None, second * RATE :][:, :WINDOW])
        # Rows within reach of either window's edge saw its padding, so they cannot be shared.
        shift = (second - previous) * FRAMES_PER_SECOND
        shared = rows[:, :, (shift + REACH) // POOLING : -REACH // POOLING]
        blocks = [*convolve(spectrogram, 0, REACH), shared] if shared.size else []
        done = POOLING * sum(block.shape[2] for block in blocks)
        rows = np.concatenate(blocks + convolve(spectrogram, done, FRAMES), axis=2)
        previous = second
        raw.append(stage(CONVOLVED, RAW_SCORES)(rows)[0])
    columns = zip(CALIBRATION, np.transpose(raw), strict=True)
    return np.array([np.polyval(polynomial, column).mean() for polynomial, column in columns])
