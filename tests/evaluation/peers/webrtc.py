"""WebRTC's noise suppressor: the current one, and the older one in GStreamer's `webrtcdsp`."""

import numpy as np
from pywebrtc_audio import NoiseSuppressor

from ..audio import Audio, Result
from ..gstreamer import launch
from .framing import aligned, in_frames, padded

RATES = (16000, 32000, 48000)
FRAMES_PER_SECOND = 100


def run_current(level: int, audio: Audio) -> Result:
    rate = next((rate for rate in RATES if rate >= audio.rate), RATES[-1])
    frames = in_frames(audio, rate, rate // FRAMES_PER_SECOND).astype(np.float32)
    output = NoiseSuppressor(rate, level=level).process(frames.ravel())
    return aligned(output.reshape(frames.shape), rate, audio)


def run_webrtcdsp(level: str, audio: Audio) -> Result:
    element = (
        "webrtcdsp echo-cancel=false gain-control=false high-pass-filter=false "
        f"noise-suppression-level={level}"
    )
    convert = "audioconvert dithering=none"
    line = f"{convert} ! audio/x-raw,format=S16LE ! {element} ! {convert}"
    output = launch(padded(audio), line)[0]
    return aligned(
        in_frames(output, audio.rate, audio.rate // FRAMES_PER_SECOND), audio.rate, audio
    )
