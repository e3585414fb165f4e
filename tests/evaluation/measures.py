"""The scores of one result."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from pesq import PesqError
from scipy import stats

from .audio import Audio, EvaluationError, Runner, Samples, Track
from .corpus import Band, Item, reference_pitch
from .dnsmos import dnsmos
from .intrusive import pesq_mos, stoi_index

FRAME_SECONDS = 0.016
SPEECH_RANGE_DB = 30
DNSMOS_PARTS = ("dnsmos-speech", "dnsmos-background", "dnsmos-overall")


@dataclass
class Score:
    """One file's values. The last two fields are by frame, to be pooled over files."""

    values: dict[str, float] = field(default_factory=dict)
    holds_speech: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))
    speech_probability: Samples = field(default_factory=lambda: np.empty(0))


def raw_pesq(clean: Audio, output: Audio) -> float:
    """The narrow-band P.862 score, as in the paper: undoes the package's P.862.1 mapping."""
    mos = pesq_mos(clean.samples, output.samples, clean.rate, "nb")
    return float((4.6607 - np.log(4 / (mos - 0.999) - 1)) / 1.4945)


def wideband_pesq(clean: Audio, output: Audio) -> float:
    """P.862.2, which is defined at 16 kHz only."""
    rate = 16000
    return float(
        pesq_mos(clean.resampled(rate).samples, output.resampled(rate).samples, rate, "wb")
    )


def stoi(clean: Audio, output: Audio) -> float:
    return float(stoi_index(clean.samples, output.samples, clean.rate))


def snr_db(clean: Audio, output: Audio) -> float:
    """Eq. 32"""
    error = clean.samples - output.samples
    return float(10 * np.log10(np.sum(clean.samples**2) / (np.sum(error**2) + 1e-20)))


def si_sdr_db(clean: Audio, output: Audio) -> float:
    """The SNR against the multiple of the clean signal that is nearest to the output."""
    scale = (output.samples @ clean.samples) / (clean.samples @ clean.samples)
    return snr_db(Audio(scale * clean.samples, clean.rate), output)


def frame_times(seconds: float) -> Samples:
    return np.arange(FRAME_SECONDS / 2, seconds, FRAME_SECONDS, dtype=np.float64)


def pitch_error(reference: Track, found: Track, seconds: float) -> float:
    """Misses, false alarms and errors over 20 %, in percent of all 16 ms frames."""
    times = frame_times(seconds)
    true_f0, f0 = reference.at(times), found.at(times)
    return float(100 * np.mean(np.abs(f0 - true_f0) > 0.2 * true_f0))


def holds_speech(clean: Audio) -> NDArray[np.bool_]:
    """For each frame, whether the energy of the 32 ms around it is near the file's loudest."""
    edges = frame_times(clean.seconds) + np.array([[-FRAME_SECONDS], [FRAME_SECONDS]])
    starts, ends = np.round(edges * clean.rate).astype(int).clip(0, len(clean.samples))
    running = np.cumulative_sum(clean.samples**2, include_initial=True)
    energy = running[ends] - running[starts]
    return np.asarray(energy >= energy.max() * 10 ** (-SPEECH_RANGE_DB / 10))


def area_under_roc(truth: NDArray[np.bool_], probability: Samples) -> float | None:
    """The chance that a true frame ranks above a false one, with ties as half."""
    if truth.all() or not truth.any():
        return None
    wins = stats.mannwhitneyu(probability[truth], probability[~truth], method="asymptotic")
    return float(wins.statistic / (truth.sum() * (~truth).sum()))


COMPARISONS: dict[Band, dict[str, Callable[[Audio, Audio], float]]] = {
    Band.TELEPHONE: {"pesq": raw_pesq, "stoi": stoi, "snr": snr_db},
    Band.WIDE: {"pesq": wideband_pesq, "stoi": stoi, "si-sdr": si_sdr_db},
}
MEASURES = {
    Band.TELEPHONE: (*COMPARISONS[Band.TELEPHONE], "clean-pesq", "dnsmos", "pitch", "auc"),
    Band.WIDE: (*COMPARISONS[Band.WIDE], "clean-pesq", "dnsmos"),
}


def score_audio(item: Item, clean: Audio, output: Audio, wanted: set[str]) -> dict[str, float]:
    if not np.isfinite(output.samples).all() or not output.samples.any():
        raise EvaluationError(f"{item.noisy}: the system's output is silent or not finite")
    comparisons = COMPARISONS[item.band]
    try:
        values = {name: comparisons[name](clean, output) for name in wanted & set(comparisons)}
    except PesqError as error:
        raise EvaluationError(f"{item.noisy}: PESQ failed: {error}") from error
    if "dnsmos" in wanted:
        values.update(zip(DNSMOS_PARTS, dnsmos(output.samples, output.rate), strict=True))
    return values


def score(runner: Runner, wanted: set[str], item: Item) -> Score:
    """Those of the `wanted` measures that apply to what the system gives."""
    noisy, clean = item.read()
    result = runner(noisy)
    found = Score()
    if result.audio is not None:
        found.values = score_audio(item, clean, result.audio, wanted)
    if result.latency_seconds is not None:
        found.values["latency"] = 1000 * result.latency_seconds
    if result.pitch is not None and "pitch" in wanted:
        reference = reference_pitch(item, clean)
        found.values["pitch"] = pitch_error(reference, result.pitch, clean.seconds)
    if result.speech_probability is not None and "auc" in wanted:
        found.holds_speech = holds_speech(clean)
        found.speech_probability = result.speech_probability.at(frame_times(clean.seconds))
    return found
