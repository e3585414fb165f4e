"""Finds the files of a corpus, and reads audio and reference pitch."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from numpy.typing import NDArray
from scipy import signal

Samples = NDArray[np.float64]

RATE = 8000
NOISY_NAME = re.compile(r"(?P<sentence>.+)_(?P<noise>[a-z]+)_sn(?P<snr>-?\d+)")


class EvaluationError(Exception):
    """Something the user can put right."""


@dataclass(frozen=True)
class Track:
    """F0 in Hz, 0 if unvoiced, at times in seconds."""

    times: Samples
    f0: Samples

    def at(self, times: Samples) -> Samples:
        """The nearest value to each time."""
        return self.f0[np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)]


@dataclass(frozen=True)
class Item:
    noisy: Path
    clean: Path
    pitch: Path | None
    noise: str = "clean"
    snr: int | None = None


def read_audio(path: Path) -> Samples:
    try:
        samples, rate = soundfile.read(path, always_2d=True)
    except soundfile.LibsndfileError as error:
        raise EvaluationError(f"{path}: {error.error_string}") from error
    if len(samples) < rate / 2:
        raise EvaluationError(f"{path}: shorter than half a second")
    resampled: Samples = signal.resample_poly(samples.mean(axis=1), RATE, rate)
    return resampled


def praat_track(pitch: parselmouth.Pitch) -> Track:
    return Track(pitch.xs(), pitch.selected_array["frequency"])


def reference_pitch(item: Item) -> Track:
    """The corpus's own table, or else Praat's analysis of the clean speech."""
    if item.pitch is None:
        sound = parselmouth.Sound(read_audio(item.clean), RATE)
        return praat_track(sound.to_pitch_cc(0.004, pitch_floor=70, pitch_ceiling=420))
    try:
        times, f0 = np.loadtxt(item.pitch, delimiter=",", skiprows=1, unpack=True, ndmin=2)
    except ValueError as error:
        raise EvaluationError(f"{item.pitch}: expected time_s,f0_hz rows ({error})") from error
    return Track(times, f0)


def by_stem(folder: Path, suffix: str) -> dict[str, Path]:
    if not folder.is_dir():
        raise EvaluationError(f"{folder}: no such folder")
    files = sorted(folder.rglob("*"))
    return {p.stem: p for p in files if p.suffix.lower() == suffix and not p.name.startswith(".")}


def find_mixtures(folders: list[Path], noises: list[str] | None, snrs: list[int]) -> list[Item]:
    """Files named as in NOIZEUS, such as sp01_car_sn0.wav and sp01.wav, at any depth."""
    audio = {stem: path for folder in folders for stem, path in by_stem(folder, ".wav").items()}
    tables = {stem: path for folder in folders for stem, path in by_stem(folder, ".csv").items()}
    items = []
    for stem, path in audio.items():
        name = NOISY_NAME.fullmatch(stem)
        if not name or int(name["snr"]) not in snrs or (noises and name["noise"] not in noises):
            continue
        sentence = name["sentence"]
        if sentence not in audio:
            raise EvaluationError(
                f"{path}: its clean sentence {sentence}.wav is in no folder given"
            )
        items.append(
            Item(path, audio[sentence], tables.get(sentence), name["noise"], int(name["snr"]))
        )
    if not items:
        raise EvaluationError("found no file named like sp01_car_sn0.wav for these noises and SNRs")
    return items


def clean_sentences(items: list[Item]) -> list[Item]:
    return list({item.clean: Item(item.clean, item.clean, item.pitch) for item in items}.values())


def find_pitch_corpus(folder: Path) -> list[Item]:
    """Each NAME.wav that has a NAME.csv."""
    tables = by_stem(folder, ".csv")
    items = [
        Item(p, p, tables[stem]) for stem, p in by_stem(folder, ".wav").items() if stem in tables
    ]
    if not items:
        raise EvaluationError(f"{folder}: found no NAME.wav with a NAME.csv")
    return items
