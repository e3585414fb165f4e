"""The suppressors and pitch trackers under test."""

import ctypes
import ctypes.util
import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import parselmouth
from pyrnnoise import rnnoise
from scipy import signal

from .corpus import RATE, EvaluationError, Samples, Track, praat_track

PUBLISHED = "speech-guard=false min-gain-db=-15 speech-smoothing=0.96"
MESSAGE = re.compile(
    r"pdenhance, timestamp=\(guint64\)(\d+).*duration=\(guint64\)(\d+).*f0=\(double\)([^,]+)"
)
PADDING = 800  # samples that flush a peer's delay out


@dataclass(frozen=True)
class Result:
    audio: Samples | None = None
    pitch: Track | None = None


Runner = Callable[[Samples], Result]


def launch(samples: Samples, elements: str) -> tuple[Samples, str]:
    """Runs `elements` on float samples, and returns their output and the bus messages."""
    line = (
        "gst-launch-1.0 -m filesrc location=in ! "
        f"rawaudioparse pcm-format=f32le sample-rate={RATE} num-channels=1 ! "
        f"{elements} ! audio/x-raw,format=F32LE ! filesink location=out"
    )
    with tempfile.TemporaryDirectory() as folder:
        samples.astype("<f4").tofile(Path(folder, "in"))
        done = subprocess.run(
            shlex.split(line), cwd=folder, capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            raise EvaluationError(f"{elements}: {done.stderr.strip()}")
        return np.fromfile(Path(folder, "out"), "<f4").astype(np.float64), done.stdout


def align(output: Samples, original: Samples) -> Result:
    """Takes out a peer's delay, found by cross-correlation."""
    output = np.pad(output, (0, 2 * PADDING))[: len(original) + PADDING]
    delay = int(signal.correlate(output, original, "valid").argmax())
    return Result(output[delay : delay + len(original)])


def unprocessed(samples: Samples) -> Result:
    return Result(samples)


def pdenhance(properties: str, samples: Samples) -> Result:
    audio, log = launch(samples, f"pdenhance {properties}")
    frames = np.array(MESSAGE.findall(log), float).reshape(-1, 3)
    if len(frames) == 0:
        return Result(audio)
    return Result(audio, Track((frames[:, 0] + frames[:, 1] / 2) / 1e9, frames[:, 2]))


def webrtc(level: str, samples: Samples) -> Result:
    element = (
        "webrtcdsp echo-cancel=false gain-control=false high-pass-filter=false "
        f"noise-suppression-level={level}"
    )
    convert = "audioconvert dithering=none"
    line = f"{convert} ! audio/x-raw,format=S16LE ! {element} ! {convert}"
    return align(launch(np.pad(samples, (0, PADDING)), line)[0], samples)


def in_frames(samples: Samples, size: int) -> Samples:
    """Rows of `size` samples at 16-bit scale."""
    return np.pad(samples, (0, -len(samples) % size)).reshape(-1, size) * 32768


def speex(suppression_db: int, samples: Samples) -> Result:
    set_noise_suppress = 18
    library = ctypes.CDLL(ctypes.util.find_library("speexdsp"))
    library.speex_preprocess_state_init.restype = ctypes.c_void_p
    frames = in_frames(np.pad(samples, (0, PADDING)), 160).clip(-32768, 32767).astype(np.int16)
    state = ctypes.c_void_p(library.speex_preprocess_state_init(160, RATE))
    level = ctypes.c_int(suppression_db)
    library.speex_preprocess_ctl(state, set_noise_suppress, ctypes.byref(level))
    for frame in frames:
        library.speex_preprocess_run(state, ctypes.c_void_p(frame.ctypes.data))
    library.speex_preprocess_state_destroy(state)
    return align(frames.ravel() / 32768, samples)


def rnnoise_at_48k(samples: Samples) -> Result:
    wide = signal.resample_poly(np.pad(samples, (0, PADDING)), 6, 1)
    frames = in_frames(wide, rnnoise.FRAME_SIZE).clip(-32768, 32767).astype(np.int16)
    state = rnnoise.create()
    output = np.concatenate([rnnoise.process_mono_frame(state, frame)[0] for frame in frames])
    rnnoise.destroy(state)
    return align(signal.resample_poly(output / 32768, 1, 6), samples)


def praat(voicing_threshold: float, samples: Samples) -> Result:
    pitch = parselmouth.Sound(samples, RATE).to_pitch_ac(
        0.008, pitch_floor=70, pitch_ceiling=420, voicing_threshold=voicing_threshold
    )
    return Result(pitch=praat_track(pitch))


def element(properties: str) -> dict[str, Runner]:
    return {"": partial(pdenhance, properties)}


# Each system's settings by name; the evaluation reports the best of them.
SYSTEMS: dict[str, dict[str, Runner]] = {
    "method-1": {"unprocessed": unprocessed},
    "method-2": element(f"{PUBLISHED} method=voiced-only"),
    "method-3": element(f"{PUBLISHED} comb-filter=false"),
    "method-4": element(PUBLISHED),
    "classic": element(""),
    "neural": element("method=neural"),
    "speexdsp": {f"{db} dB": partial(speex, db) for db in (-10, -15, -20, -30, -40)},
    "webrtcdsp": {n: partial(webrtc, n) for n in ("low", "moderate", "high", "very-high")},
    "rnnoise": {"": rnnoise_at_48k},
    "praat": {f"voicing {v}": partial(praat, v) for v in (0.25, 0.3, 0.35, 0.4, 0.45, 0.5)},
}
