"""SpeexDSP's preprocessor, at the audio's own rate."""

import ctypes
import ctypes.util
import functools

from ..audio import Audio, EvaluationError, Result
from .framing import PCM_SCALE, aligned, in_frames, to_pcm

FRAME_SECONDS = 0.02
SET_NOISE_SUPPRESS = 18


@functools.cache
def load() -> ctypes.CDLL:
    name = ctypes.util.find_library("speexdsp")
    if name is None:
        raise EvaluationError("libspeexdsp is not installed")
    library = ctypes.CDLL(name)
    library.speex_preprocess_state_init.restype = ctypes.c_void_p
    return library


def run(suppression_db: int, audio: Audio) -> Result:
    library, size = load(), round(FRAME_SECONDS * audio.rate)
    frames = to_pcm(in_frames(audio, audio.rate, size))
    state = ctypes.c_void_p(library.speex_preprocess_state_init(size, audio.rate))
    level = ctypes.c_int(suppression_db)
    library.speex_preprocess_ctl(state, SET_NOISE_SUPPRESS, ctypes.byref(level))
    for frame in frames:
        library.speex_preprocess_run(state, ctypes.c_void_p(frame.ctypes.data))
    library.speex_preprocess_state_destroy(state)
    return aligned(frames / PCM_SCALE, audio.rate, audio)
