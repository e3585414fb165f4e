"""RNNoise, with its voice probability."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pyrnnoise import rnnoise

from ..audio import Audio, Result, Track
from ..cache import cached
from .framing import PCM_SCALE, aligned, in_frames, to_pcm


@cached("pyrnnoise")
def rnnoise_frames(frames: NDArray[np.int16]) -> NDArray[np.float32]:
    """Each frame's output, followed by its voice probability."""
    state = rnnoise.create()
    rows = [np.append(*rnnoise.process_mono_frame(state, frame)) for frame in frames]
    rnnoise.destroy(state)
    return np.array(rows, np.float32)


def run(audio: Audio) -> Result:
    rate, size = rnnoise.SAMPLE_RATE, rnnoise.FRAME_SIZE
    rows = rnnoise_frames(to_pcm(in_frames(audio, rate, size))).astype(np.float64)
    result = aligned(rows[:, :-1] / PCM_SCALE, rate, audio)
    # Each probability is dated like the output that it comes with, which is two frames late.
    times = (np.arange(len(rows)) - 1.5) * size / rate
    return replace(result, speech_probability=Track(times, rows[:, -1]))
