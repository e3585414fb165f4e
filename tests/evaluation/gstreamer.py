"""Runs GStreamer elements on audio, ours among them."""

import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from .audio import Audio, EvaluationError, Result, Track

MESSAGE = re.compile(r"\(element\): pdenhance, (.*)")
FIELD = re.compile(r"([\w-]+)=\(\w+\)([^,;]+)")


def launch(audio: Audio, elements: str) -> tuple[Audio, str]:
    """Runs `elements` on float samples, and returns their output and the bus messages."""
    line = (
        "gst-launch-1.0 -m filesrc location=in ! "
        f"rawaudioparse pcm-format=f32le sample-rate={audio.rate} num-channels=1 ! "
        f"{elements} ! audio/x-raw,format=F32LE ! filesink location=out"
    )
    with tempfile.TemporaryDirectory() as folder:
        audio.samples.astype("<f4").tofile(Path(folder, "in"))
        done = subprocess.run(
            shlex.split(line), cwd=folder, capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            raise EvaluationError(f"{elements} at {audio.rate} Hz: {done.stderr.strip()}")
        output = np.fromfile(Path(folder, "out"), "<f4").astype(np.float64)
    return Audio(output, audio.rate), done.stdout


def field_track(messages: list[dict[str, str]], field: str) -> Track | None:
    """A field's values, each at the middle of the audio that its message describes."""
    rows = [(m["timestamp"], m["duration"], m[field]) for m in messages if field in m]
    if not rows:
        return None
    start, duration, values = np.array(rows, float).T
    return Track((start + duration / 2) / 1e9, values)


def run_element(description: str, audio: Audio) -> Result:
    output, log = launch(audio, description)
    if len(output.samples) != len(audio.samples):
        raise EvaluationError(
            f"{description}: gave {len(output.samples)} samples for {len(audio.samples)}"
        )
    messages = [dict(FIELD.findall(fields)) for fields in MESSAGE.findall(log)]
    return Result(output, field_track(messages, "f0"), field_track(messages, "speech-probability"))
