"""Spectrograms before and after, with the pitch track."""

from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from .corpus import RATE, Samples, Track
from .systems import Result

RANGE_DB = 55


def levels_db(samples: Samples) -> Samples:
    power = signal.spectrogram(samples, RATE, "hann", 256, 224, 512)[2]
    return np.asarray(10 * np.log10(power + 1e-20))


def draw(path: Path, results: dict[str, Result], reference: Track | None) -> None:
    """One panel for each result's audio, on one colour scale, and one for all pitch tracks."""
    audio = {name: result.audio for name, result in results.items() if result.audio is not None}
    first = next(iter(audio.values()))
    seconds, top = len(first) / RATE, levels_db(first).max()
    figure = Figure(figsize=(9, 1.7 * (len(audio) + 1)), layout="constrained")
    *panels, pitch = figure.subplots(len(audio) + 1, sharex=True)
    for panel, (name, samples) in zip(panels, audio.items(), strict=True):
        panel.imshow(
            levels_db(samples),
            origin="lower",
            aspect="auto",
            extent=(0.016, seconds - 0.016, 0, RATE / 2000),
            cmap="magma",
            vmin=top - RANGE_DB,
            vmax=top,
        )
        panel.set_title(name, loc="left", fontsize=10)
        panel.set_ylabel("kHz")

    if reference is not None:
        voiced = np.where(reference.f0 > 0, reference.f0, np.nan)
        pitch.plot(reference.times, voiced, color="0.75", linewidth=5, label="reference")
    tracks = {name: result.pitch for name, result in results.items() if result.pitch is not None}
    for (name, track), marker in zip(tracks.items(), cycle("|.")):
        voiced = np.where(track.f0 > 0, track.f0, np.nan)
        pitch.plot(track.times, voiced, marker, markersize=7 if marker == "|" else 3, label=name)
    pitch.set(xlabel="seconds", ylabel="F0, Hz", xlim=(0, seconds), ylim=(50, 430))
    pitch.legend(loc="upper right", ncols=4, fontsize=8)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90)
