"""The scores of one result."""

import numpy as np
from pesq import PesqError, pesq
from pystoi import stoi

from .corpus import RATE, EvaluationError, Item, Samples, Track, read_audio, reference_pitch
from .systems import Runner

FRAME_SECONDS = 0.016


def raw_pesq(clean: Samples, output: Samples) -> float:
    """The narrow-band P.862 score, as in the paper: undoes the package's P.862.1 mapping."""
    return float((4.6607 - np.log(4 / (pesq(RATE, clean, output, "nb") - 0.999) - 1)) / 1.4945)


def snr_db(clean: Samples, output: Samples) -> float:
    """Eq. 32"""
    return float(10 * np.log10(np.sum(clean**2) / (np.sum((clean - output) ** 2) + 1e-20)))


def pitch_error(reference: Track, found: Track, seconds: float) -> float:
    """Misses, false alarms and errors over 20 %, in percent of all 16 ms frames."""
    times = np.arange(FRAME_SECONDS / 2, seconds, FRAME_SECONDS)
    true_f0, f0 = reference.at(times), found.at(times)
    return float(100 * np.mean(np.abs(f0 - true_f0) > 0.2 * true_f0))


def score(runner: Runner, wanted: frozenset[str], item: Item) -> dict[str, float]:
    """Those of the `wanted` measures that apply to what the system gives."""
    noisy, clean = read_audio(item.noisy), read_audio(item.clean)
    if len(noisy) != len(clean):
        raise EvaluationError(f"{item.noisy} and {item.clean} differ in length")
    result = runner(noisy)
    scores = {}
    if result.audio is not None:
        measures = {"PESQ": raw_pesq, "STOI": lambda a, b: float(stoi(a, b, RATE)), "SNR": snr_db}
        try:
            scores = {name: measures[name](clean, result.audio) for name in wanted & set(measures)}
        except PesqError as error:
            raise EvaluationError(f"{item.noisy}: PESQ failed: {error}") from error
    if result.pitch is not None and "pitch" in wanted:
        scores["pitch"] = pitch_error(reference_pitch(item), result.pitch, len(clean) / RATE)
    return scores
