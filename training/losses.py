"""What training minimises. Speech arrives at unit active level, so constants are relative to it."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from .batches import Batch
from .emphasis import Emphasis
from .features import BINS, FRAME, RATE, TREBLE_CELLS, parts
from .model import Estimate, index_of
from .spectra import Compare
from .tracker import LAGS

WEIGHTS = {
    "spectrum": 12.0,
    "treble": 30.0,
    "snr": 0.08,
    "envelope": 6.0,
    "loudness": 1.0,
    "lag": 0.4,
    "first_voicing": 0.8,
    "voicing": 4.0,
    "speech": 2.5,
}

ENVELOPE_CEILING = 1 + 10 ** (15 / 20)  # STOI bounds the distortion at 15 dB over the target
BIN_HZ = np.arange(BINS) * RATE / FRAME


def band_matrix(edges_hz: np.ndarray) -> Tensor:
    """Sums bins into the bands between the edges, leaving out bands that hold no bin."""
    inside = (BIN_HZ[:, None] >= edges_hz[:-1]) & (BIN_HZ[:, None] < edges_hz[1:])
    return torch.tensor(inside[:, inside.any(0)], dtype=torch.float32)


def power_response(hz: list[float], db: list[float]) -> Tensor:
    return torch.tensor(10 ** (np.interp(BIN_HZ, hz, db) / 10), dtype=torch.float32)


THIRD_OCTAVES = band_matrix(150 * 2 ** (np.arange(16) / 3 - 1 / 6))
BARK_BANDS = band_matrix(650 * np.sinh(np.linspace(0.8, 22.5, 49) / 7))
BARK_WIDTHS = torch.tensor(7 * RATE / FRAME / np.hypot(650, BIN_HZ)).float() @ BARK_BANDS
HEARING_THRESHOLD = (
    power_response([60, 110, 200, 300, 500, 1000, 3500, 8000], [55, 37, 17, 9, 2, -3, -6, -2])
    @ BARK_BANDS
    / BARK_BANDS.sum(0)
)
HANDSET = power_response(
    [0, 100, 200, 300, 500, 3250, 3500, 4000], [-60, -30, -10, -6, 0, 0, -10, -60]
)
HEADPHONES = power_response([0, 50, 100, 200], [-30, -3, 6, 9])
LEVEL_BAND = power_response([300, 350, 3250, 3500], [-60, 0, 0, -60])


def treble_loss(gain: Tensor, batch: Batch) -> Tensor:
    """The error of compressed magnitudes, for the cells that are not synthesised."""
    passed = gain.square() * parts(batch.frames).power[..., -TREBLE_CELLS:]
    output, target = ((power / BINS + 1e-8) ** 0.15 for power in (passed, batch.clean_treble))
    return (output - target).square().mean()


def windows(frames: Tensor) -> Tensor:
    """Overlapping runs of 24 frames, along a new last axis."""
    return torch.stack([frames[:, i : i + 24].mT for i in range(0, frames.shape[1] - 23, 9)], 1)


def envelope_loss(power: Tensor, target_power: Tensor, emphasis: Emphasis) -> Tensor:
    """One less the correlation of third-octave envelopes over 384 ms, the idea behind STOI."""
    is_loud = target_power.mean(-1, keepdim=True) > 5e-4
    audible = windows((is_loud | emphasis.hears_pauses).float())
    count = audible.sum(-1, keepdim=True)

    def envelope_of(bins: Tensor) -> Tensor:
        return windows((bins @ THIRD_OCTAVES + 1e-6).sqrt()) * audible

    def inverse_norm(envelope: Tensor) -> Tensor:
        return (envelope.square().sum(-1, keepdim=True) + 1e-5).rsqrt()

    def centred(envelope: Tensor) -> Tensor:
        envelope = (envelope - envelope.sum(-1, keepdim=True) / count.clamp(min=1)) * audible
        return envelope * inverse_norm(envelope)

    heard, wanted = envelope_of(power), envelope_of(target_power)
    if emphasis.clips_envelope:
        ceiling = ENVELOPE_CEILING * wanted * inverse_norm(wanted) / inverse_norm(heard)
        heard = torch.minimum(heard, ceiling)
    weight = (count[..., 0] - 6).relu()
    miss = 1 - (centred(heard) * centred(wanted)).sum(-1)
    return (miss * weight).mean() / (weight.mean() + 1e-6)


def loudness_loss(power: Tensor, target_power: Tensor, is_wide: Tensor) -> Tensor:
    """Audible loudness differences on the Bark scale, with added sound counting extra.

    A much simplified form of the disturbance of ITU-T P.862, on about the same scale.
    """
    in_band = ((target_power @ LEVEL_BAND).sum(-1) + 100) / (target_power.sum((-1, -2)) + 100)
    earpiece = torch.where(is_wide[:, None], HEADPHONES, HANDSET) / in_band.clamp(min=0.1)[:, None]
    to_density = 1e6 * earpiece[..., None] * (BARK_BANDS / BARK_WIDTHS)
    heard, wanted = power @ to_density, target_power @ to_density
    wanted_total = wanted.sum(-1, keepdim=True)
    # Listeners forgive a change of level that all bands share.
    heard = heard * ((wanted_total + 5e3) / (heard.sum(-1, keepdim=True) + 5e3)).clamp(3e-4, 5)
    loudness, wanted_loudness = (
        0.187
        * ((0.23 * (p + HEARING_THRESHOLD).log()).exp() - (2 * HEARING_THRESHOLD) ** 0.23).relu()
        for p in (heard, wanted)
    )
    masked = 0.25 * torch.minimum(loudness, wanted_loudness)
    difference = ((loudness - wanted_loudness).abs() - masked).relu()
    added = ((heard + 50) / (wanted + 50)) ** 1.2
    added = added.clamp(max=12) * (added - 2).clamp(0, 1)
    symmetric = ((difference * BARK_WIDTHS).square().sum(-1) * BARK_WIDTHS.sum() + 1e-4).sqrt()
    asymmetric = (difference * added * BARK_WIDTHS).sum(-1)
    emphasis = ((wanted_total[..., 0] + 1e5) / 1e7) ** -0.04

    def over_time(frames: Tensor) -> Tensor:
        frames = 60 * torch.tanh(frames * emphasis / 60)
        syllables = (frames.unfold(1, 18, 10) ** 6).mean(-1) + 1e-6
        return (syllables ** (1 / 3)).mean(-1).sqrt().mean()

    return 0.1 * over_time(symmetric) + 0.0309 * over_time(asymmetric)


def lag_loss(logits: Tensor, f0: Tensor) -> Tensor:
    """Cross-entropy against a bell around the true period, whose logarithm is a parabola."""
    index = index_of(8000 / f0)
    known = (f0 > 0) & (index > -0.5) & (index < LAGS - 0.5)
    distance = (torch.arange(LAGS) - index[known, None]) / 0.65
    target = (-0.5 * distance.square()).clamp(min=-30).softmax(-1)
    return functional.cross_entropy(logits[known], target, reduction="sum") / (known.sum() + 1)


def decision_loss(logit: Tensor, label: Tensor) -> Tensor:
    """`label` is 0 for no, NaN for unknown, and anything else for yes."""
    known = label.isfinite().float()
    return functional.binary_cross_entropy_with_logits(logit, (label != 0).float(), known)


def losses(estimate: Estimate, batch: Batch, emphasis: Emphasis) -> dict[str, Tensor]:
    spectrum_error, power, target_power = Compare.apply(estimate.samples, batch.clean)
    error = (estimate.samples - batch.clean).square().mean(-1)
    return {
        "spectrum": spectrum_error,
        "treble": treble_loss(estimate.gain[..., -TREBLE_CELLS:], batch),
        "snr": 10 * (error + 3e-4).log10().mean(),
        "envelope": envelope_loss(power, target_power, emphasis),
        "loudness": loudness_loss(power, target_power, torch.tensor(batch.rates) > 8000),
        "lag": lag_loss(estimate.lag_logits, batch.f0),
        "first_voicing": decision_loss(estimate.first_voicing_logit, batch.f0),
        "voicing": decision_loss(estimate.voicing_logit, batch.f0),
        "speech": decision_loss(estimate.speech_logit, batch.speech),
    }
