"""Writes the held-out speakers and noises as a corpus that the evaluation tool reads."""

from pathlib import Path

import numpy as np
import soundfile

from . import mixtures, noises
from .corpus import LABEL_STEP, RATE, Corpus, active_level, praat_f0

SENTENCES = 30
HOPS = 190
SNRS_DB = (0, 5, 10)
KINDS: dict[str, dict[noises.NoiseMaker, float]] = {
    "recorded": {noises.recorded: 1},
    "babble": {noises.babble: 1},
    "synthetic": noises.SYNTHETIC,
}


def write_wav(path: Path, samples: np.ndarray) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, 0.03 * samples, RATE, "FLOAT")


def write(corpus: Corpus, folder: Path) -> None:
    rng = np.random.default_rng(0)
    (folder / "f0").mkdir(parents=True, exist_ok=True)
    for number in range(1, SENTENCES + 1):
        name = f"sp{number:02}"
        channel = mixtures.telephone_filter(rng)
        clean = noises.equalise(mixtures.talk(rng, corpus, HOPS, telephone=True)[0], *channel)
        clean /= active_level(clean)
        write_wav(folder / "clean" / f"{name}.wav", clean)
        f0 = praat_f0(clean)
        table = np.c_[np.arange(len(f0)) * LABEL_STEP / RATE, f0]
        header = "time_s,f0_hz"
        np.savetxt(folder / "f0" / f"{name}.csv", table, "%.4f", ",", header=header, comments="")
        for kind, makers in KINDS.items():
            for snr in SNRS_DB:
                noise = noises.equalise(noises.draw(rng, corpus, len(clean), makers), *channel)
                noisy = clean + noises.unit_rms(noise) * noises.from_db(-snr)
                write_wav(folder / f"{kind}_{snr}dB" / f"{name}_{kind}_sn{snr}.wav", noisy)
