"""Finds the files of a corpus, and reads audio and reference pitch."""

import re
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path

import numpy as np
import parselmouth
import soundfile

from .audio import Audio, EvaluationError, Track

TELEPHONE_RATE = 8000
F0_RANGE_HZ = (70, 420)
AUDIO_SUFFIXES = (".wav", ".flac")
MIXTURE_NAME = re.compile(r"(?P<sentence>.+)_(?P<noise>[a-z]+)_sn(?P<snr>-?\d+)")


class Band(Enum):
    TELEPHONE = "telephone band"
    WIDE = "wideband"


@dataclass(frozen=True)
class Item:
    band: Band
    noisy: Path
    clean: Path
    pitch: Path | None = None
    noise: str = "clean"
    snr: int | None = None

    def read(self) -> tuple[Audio, Audio]:
        """The noisy and the clean audio: at 8 kHz in the telephone band, else at their own rate."""
        noisy, clean = read_audio(self.noisy), read_audio(self.clean)
        if self.band is Band.TELEPHONE:
            noisy, clean = noisy.resampled(TELEPHONE_RATE), clean.resampled(TELEPHONE_RATE)
        if noisy.rate != clean.rate:
            raise EvaluationError(f"{self.noisy} and {self.clean} differ in sample rate")
        if len(noisy.samples) != len(clean.samples):
            raise EvaluationError(f"{self.noisy} and {self.clean} differ in length")
        return noisy, clean


@dataclass(frozen=True)
class Corpus:
    name: str
    band: Band
    items: list[Item]

    def clean_sentences(self) -> list[Item]:
        return list({item.clean: replace(item, noisy=item.clean) for item in self.items}.values())


def read_audio(path: Path) -> Audio:
    try:
        samples, rate = soundfile.read(path, always_2d=True)
    except soundfile.LibsndfileError as error:
        raise EvaluationError(f"{path}: {error.error_string}") from error
    if len(samples) < rate / 2:
        raise EvaluationError(f"{path}: shorter than half a second")
    if not np.isfinite(samples).all():
        raise EvaluationError(f"{path}: holds samples that are not finite")
    if not samples.any():
        raise EvaluationError(f"{path}: holds only silence")
    return Audio(samples.mean(axis=1), rate)


def praat_track(pitch: parselmouth.Pitch) -> Track:
    return Track(pitch.xs(), pitch.selected_array["frequency"])


def reference_pitch(item: Item, clean: Audio) -> Track:
    """The corpus's own table, or else Praat's analysis of the clean speech."""
    if item.pitch is None:
        sound = parselmouth.Sound(clean.samples, clean.rate)
        low, high = F0_RANGE_HZ
        return praat_track(sound.to_pitch_cc(0.004, pitch_floor=low, pitch_ceiling=high))
    try:
        times, f0 = np.loadtxt(item.pitch, delimiter=",", skiprows=1, unpack=True, ndmin=2)
    except ValueError as error:
        raise EvaluationError(f"{item.pitch}: expected time_s,f0_hz rows ({error})") from error
    return Track(times, f0)


def by_stem(folders: list[Path], *suffixes: str) -> dict[str, Path]:
    for folder in folders:
        if not folder.is_dir():
            raise EvaluationError(f"{folder}: no such folder")
    files = (path for folder in folders for path in sorted(folder.rglob("*")))
    return {p.stem: p for p in files if p.suffix.lower() in suffixes and p.name[0] != "."}


def clean_twin(noisy: Path) -> Path:
    return noisy.with_name(noisy.name.replace("noisy", "clean"))


def noisy_folders(folder: Path) -> list[Path]:
    """Those with a clean twin. VoiceBank's training set is passed over if its test set is there."""
    candidates = [folder.resolve(), *sorted(folder.resolve().rglob("*noisy*"))]
    found = [p for p in candidates if "noisy" in p.name and p.is_dir() and clean_twin(p).is_dir()]
    return [path for path in found if "testset" in path.name] or found


def find_pairs(folder: Path) -> list[Item]:
    """Each file of a noisy folder, with the clean twin's file of the same name."""
    clean = by_stem([clean_twin(folder)], *AUDIO_SUFFIXES)
    items = []
    for stem, path in by_stem([folder], *AUDIO_SUFFIXES).items():
        if stem in clean:
            items.append(Item(Band.WIDE, path, clean[stem]))
        elif not MIXTURE_NAME.fullmatch(stem):
            raise EvaluationError(f"{path}: no file of that name is in {clean_twin(folder)}")
    return items


def find_mixtures(
    audio: dict[str, Path], tables: dict[str, Path], noises: list[str] | None, snrs: list[int]
) -> list[Item]:
    """Files named as in NOIZEUS, such as sp01_car_sn0.wav and sp01.wav."""
    items = []
    for stem, path in audio.items():
        name = MIXTURE_NAME.fullmatch(stem)
        if not name or int(name["snr"]) not in snrs or (noises and name["noise"] not in noises):
            continue
        sentence, noise, snr = name["sentence"], name["noise"], int(name["snr"])
        if sentence not in audio:
            raise EvaluationError(
                f"{path}: its clean sentence {sentence}.wav is in no folder given"
            )
        items.append(Item(Band.TELEPHONE, path, audio[sentence], tables.get(sentence), noise, snr))
    return items


def find_corpora(folders: list[Path], noises: list[str] | None, snrs: list[int]) -> list[Corpus]:
    """One corpus of all the mixtures, at any depth, and one for each folder of pairs."""
    audio = by_stem(folders, *AUDIO_SUFFIXES)
    noisy = dict.fromkeys(path for folder in folders for path in noisy_folders(folder))
    wide = [Corpus(f"{p.parent.name}/{p.name}", Band.WIDE, find_pairs(p)) for p in noisy]
    paired = {item.noisy.stem for corpus in wide for item in corpus.items}
    unpaired = {stem: path for stem, path in audio.items() if stem not in paired}
    mixtures = find_mixtures(unpaired, by_stem(folders, ".csv"), noises, snrs)
    corpora = [Corpus("mixtures", Band.TELEPHONE, mixtures), *wide]
    if not any(corpus.items for corpus in corpora):
        raise EvaluationError(
            "found no file named like sp01_car_sn0.wav for these noises and SNRs, "
            "and no WAV or FLAC files in a pair of folders named like clean and noisy"
        )
    return [corpus for corpus in corpora if corpus.items]


def find_pitch_corpus(folder: Path) -> list[Item]:
    """Each NAME.wav that has a NAME.csv."""
    audio, tables = by_stem([folder], *AUDIO_SUFFIXES), by_stem([folder], ".csv")
    items = [Item(Band.TELEPHONE, p, p, tables[s]) for s, p in audio.items() if s in tables]
    if not items:
        raise EvaluationError(f"{folder}: found no NAME.wav with a NAME.csv")
    return items
