"""Mixes held-out speakers and noises into corpora that the evaluation reads."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from . import mixtures, noises, pitch_labels, talkers
from .audio import BLOCKS_PER_SECOND, Samples, at_unit_level, equalise, from_db, unit_rms
from .corpus import Corpus
from .noises import Stage

SECONDS = 3.2
TELEPHONE_SENTENCES = 20
TELEPHONE_SNRS_DB = (0, 5, 10)
WIDE_PAIRS = 120
WIDE_SNRS_DB = (2.5, 7.5, 12.5, 17.5)
KINDS: dict[str, dict[noises.NoiseMaker, float]] = {
    "recorded": {noises.recorded: 1},
    "babble": {noises.babble: 1},
    "synthetic": noises.SYNTHETIC,
}


def write_wav(path: Path, samples: Samples, rate: int) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, 0.03 * samples, rate, "FLOAT")


def write_telephone(stage: Stage, folder: Path) -> None:
    for number in range(1, TELEPHONE_SENTENCES + 1):
        name, channel = f"sp{number:02}", mixtures.telephone_filter(stage.rng)
        clean = equalise(talkers.talk(stage, telephone=True).samples, stage.rate, channel)
        clean = at_unit_level(clean, stage.rate)
        write_wav(folder / "clean" / f"{name}.wav", clean, stage.rate)
        f0 = pitch_labels.track(clean, 70, 420)
        table, header = np.c_[np.arange(len(f0)) / BLOCKS_PER_SECOND, f0], "time_s,f0_hz"
        np.savetxt(folder / "clean" / f"{name}.csv", table, "%.4f", ",", header=header, comments="")
        for kind, makers in KINDS.items():
            for snr in TELEPHONE_SNRS_DB:
                noise = unit_rms(equalise(noises.draw(stage, makers), stage.rate, channel))
                path = folder / f"{kind}_{snr}dB" / f"{name}_{kind}_sn{snr}.wav"
                write_wav(path, clean + noise * from_db(-snr), stage.rate)


def unbroken_talk(stage: Stage) -> Samples:
    return at_unit_level(talkers.talk(stage, telephone=False).samples, stage.rate)


def talk_with_pauses(stage: Stage) -> Samples:
    spoken = talkers.sentences(stage, telephone=False).samples
    return at_unit_level(spoken, stage.rate) + mixtures.room_tone(stage)


def write_wide(stage: Stage, speak: Callable[[Stage], Samples], folder: Path) -> None:
    for number in range(WIDE_PAIRS):
        clean = speak(stage)
        noise = noises.draw(stage, list(KINDS.values())[number % len(KINDS)])
        noisy = clean + noise * from_db(-WIDE_SNRS_DB[number % len(WIDE_SNRS_DB)])
        write_wav(folder / "clean" / f"{number:03}.wav", clean, stage.rate)
        write_wav(folder / "noisy" / f"{number:03}.wav", noisy, stage.rate)


def write(corpus: Corpus, folder: Path) -> None:
    corpus = replace(
        corpus, speakers=[speaker for speaker in corpus.speakers if speaker.is_natural]
    )
    rng = np.random.default_rng(0)
    write_telephone(Stage(rng, corpus, 8000, int(8000 * SECONDS)), folder / "telephone")
    wide = Stage(rng, corpus, 16000, int(16000 * SECONDS))
    write_wide(wide, unbroken_talk, folder / "wide")
    write_wide(wide, talk_with_pauses, folder / "sentences")
