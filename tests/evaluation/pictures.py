"""Spectrograms before and after, with the pitch track."""

from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from .audio import Audio, EvaluationError, Result, Samples, Track
from .corpus import Band, Corpus, Item, reference_pitch
from .systems import SYSTEMS

WINDOW_SECONDS = 0.032
# Speech is far weaker above the telephone band.
RANGE_DB = {Band.TELEPHONE: 55, Band.WIDE: 75}
TELEPHONE_SENTENCE = "sp24"


def levels_db(audio: Audio) -> Samples:
    size = round(WINDOW_SECONDS * audio.rate)
    power = signal.spectrogram(audio.samples, audio.rate, "hann", size, size * 7 // 8, 2 * size)[2]
    return np.asarray(10 * np.log10(power + 1e-20))


def draw(results: dict[str, Result], reference: Track, range_db: float) -> Figure:
    """One panel for each result's audio, on one colour scale, and one for all pitch tracks."""
    sounds = {name: result.audio for name, result in results.items() if result.audio is not None}
    first = next(iter(sounds.values()))
    top, margin = levels_db(first).max(), WINDOW_SECONDS / 2
    figure = Figure(figsize=(9, 1.7 * (len(sounds) + 1)), layout="constrained")
    *panels, pitch = figure.subplots(len(sounds) + 1, sharex=True)
    for panel, (name, audio) in zip(panels, sounds.items(), strict=True):
        panel.imshow(
            levels_db(audio),
            origin="lower",
            aspect="auto",
            extent=(margin, audio.seconds - margin, 0, audio.rate / 2000),
            cmap="magma",
            vmin=top - range_db,
            vmax=top,
        )
        panel.set_title(name, loc="left", fontsize=10)
        panel.set_ylabel("kHz")

    voiced = np.where(reference.values > 0, reference.values, np.nan)
    pitch.plot(reference.times, voiced, color="0.75", linewidth=5, label="reference")
    tracks = {name: result.pitch for name, result in results.items() if result.pitch is not None}
    for (name, track), marker in zip(tracks.items(), cycle("|.")):
        voiced = np.where(track.values > 0, track.values, np.nan)
        pitch.plot(track.times, voiced, marker, markersize=7 if marker == "|" else 3, label=name)
    pitch.set(xlabel="seconds", ylabel="F0, Hz", xlim=(0, first.seconds), ylim=(50, 430))
    pitch.legend(loc="upper right", ncols=4, fontsize=8)
    return figure


def draw_item(item: Item) -> Figure:
    noisy, clean = item.read()
    if item.band is Band.WIDE:
        results, methods = {"noisy": Result(noisy)}, ["neural"]
    else:
        results, methods = {"clean": Result(clean), "noisy": Result(noisy)}, ["classic", "neural"]
    results |= {name: SYSTEMS[item.band][name].settings[""](noisy) for name in methods}
    return draw(results, reference_pitch(item, clean), RANGE_DB[item.band])


def default_sentence(corpus: Corpus) -> str:
    return corpus.items[0].clean.stem if corpus.band is Band.WIDE else TELEPHONE_SENTENCE


def save_all(folder: Path, corpora: list[Corpus], sentence: str | None) -> None:
    """A picture of every noisy file of the sentence."""
    names = [sentence or default_sentence(corpus) for corpus in corpora]
    chosen = [
        item
        for corpus, name in zip(corpora, names, strict=True)
        for item in corpus.items
        if item.clean.stem == name
    ]
    if not chosen:
        raise EvaluationError(f"no sentence {names[0]} to draw; name another with --sentence")
    for item in chosen:
        figure = draw_item(item)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            figure.savefig(folder / f"{item.noisy.stem}.png", dpi=90)
        except OSError as error:
            raise EvaluationError(f"cannot write to {folder}: {error.strerror}") from error
