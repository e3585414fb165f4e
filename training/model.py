"""The network, as core/neural runs it, and a differentiable copy of the synthesis."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from .batches import Batch
from .corpus import RATE
from .features import BANDS, BINS, FIRST_LAG, FRAME, LAGS
from .recurrence import run_gru

BAND_FEATURES = 2 * BANDS + 32
LAG_ROWS = 3
BIN_ROWS = 5
PITCH_UNITS = 96
GAIN_UNITS = 128
LAG_HIDDEN = 8
BIN_HIDDEN = 16
BAND_ROWS = 4  # gain, comb weight, and two rows of hints for the bin layers
BIN_REACH = (2, 1, 0, 1, 1)  # neighbours that the bin layers see of each feature row
CACHED_COLUMNS = 5000  # lags or bins whose hidden values fit in a CPU cache
BIN_INPUTS = sum(2 * reach + 1 for reach in BIN_REACH) + 3 + 1 + BAND_ROWS


@dataclass
class Estimate:
    lag_logits: Tensor
    first_voicing_logit: Tensor  # before the lag is known
    voicing_logit: Tensor
    period: Tensor  # samples
    gain: Tensor
    comb: Tensor
    bin_gain: Tensor
    samples: Tensor
    state: tuple[Tensor, Tensor]


def with_neighbours(row: Tensor, reach: int) -> list[Tensor]:
    """The row shifted by -reach to reach places, with zeros beyond its ends."""
    padded = functional.pad(row, (reach, reach)) if reach else row
    return [padded[..., i : i + row.shape[-1]] for i in range(2 * reach + 1)]


def pointwise(layers: nn.ModuleList, fixed: list[Tensor], learned: Tensor) -> Tensor:
    """The same small network at every lag or bin. No gradient is spent on the `fixed` rows."""
    first, *others = (layer for layer in layers if isinstance(layer, nn.Linear))
    fixed_weight, learned_weight = first.weight.split([len(fixed), len(learned)], 1)
    fixed_weight = torch.cat([fixed_weight, first.bias[:, None]], 1)
    rows = torch.stack([*fixed, torch.ones(()).expand_as(fixed[0])])
    pieces = []
    for piece in zip(
        *(x.flatten(1).split(CACHED_COLUMNS, 1) for x in (rows, learned)), strict=True
    ):
        hidden = (fixed_weight @ piece[0]).addmm_(learned_weight, piece[1])
        for layer in others:
            hidden = torch.addmm(layer.bias[:, None], layer.weight, hidden.relu_())
        pieces.append(hidden)
    return torch.cat(pieces, 1).view(fixed[0].shape)


def best_period(logits: Tensor) -> tuple[Tensor, Tensor]:
    """The index of the likeliest lag, and the period at the top of the parabola through it."""
    index = logits.argmax(-1, keepdim=True)
    before, middle, after = (logits.gather(-1, (index + i).clamp(0, LAGS - 1)) for i in (-1, 0, 1))
    offset = 0.5 * (before - after) / (before - 2 * middle + after).clamp(max=-1e-9)
    offset = offset.clamp(-0.5, 0.5) * ((index > 0) & (index < LAGS - 1))
    return index[..., 0], (FIRST_LAG + index + offset)[..., 0]


def shift_by_period(frames: Tensor, period: Tensor) -> Tensor:
    """The delayed copy of eq. 31, by cubic interpolation."""
    half = FRAME // 2
    whole = period.floor().long()[..., None]
    t = period[..., None] - whole
    taps = (
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    )
    span = torch.arange(half + 3)
    ahead = frames.gather(-1, span + whole - 1)
    back = frames.gather(-1, span + half - whole - 2)
    shifted = torch.zeros_like(frames)
    for i, tap in enumerate(taps):
        shifted[..., :half].addcmul_(tap, ahead[..., i : i + half])
        shifted[..., half:].addcmul_(tap, back[..., 3 - i : 3 - i + half])
    return shifted


def power(spectrum: Tensor) -> Tensor:
    return spectrum.real.square() + spectrum.imag.square()


def bin_cfr(direct: Tensor, shifted: Tensor) -> Tensor:
    """Eq. 11 for each bin, squashed to between -2 and 2."""
    agreement = direct.real * shifted.real + direct.imag * shifted.imag
    return 4 * agreement / (power(direct) + power(shifted) + 1e-30)


def bands_to_bins() -> Tensor:
    """Linear interpolation on the ERB-number scale."""
    hz = np.arange(BINS) * RATE / FRAME
    place = (21.4 * np.log10((1 + 0.00437 * hz) / (1 + 0.00437 * 80)) / 0.5).clip(0, BANDS - 2)
    return torch.tensor(1 - np.abs(np.arange(BANDS)[:, None] - place), dtype=torch.float32).relu()


class Network(nn.Module):
    """`use_comb` and `use_bins` switch parts off, to measure what they are worth."""

    def __init__(self, responses: np.ndarray, use_comb: bool = True, use_bins: bool = True) -> None:
        super().__init__()
        self.pitch_in = nn.Linear(BAND_FEATURES + LAG_ROWS * LAGS, PITCH_UNITS)
        self.pitch_gru = nn.GRU(PITCH_UNITS, PITCH_UNITS)
        self.pitch_out = nn.Linear(PITCH_UNITS, LAGS + 16)  # voicing, and padding to a vector
        self.lag_layers = nn.ModuleList(
            [nn.Linear(3 * LAG_ROWS + 1, LAG_HIDDEN), nn.Linear(LAG_HIDDEN, 1)]
        )
        self.gain_in = nn.Linear(BAND_FEATURES + BANDS + PITCH_UNITS + 2, GAIN_UNITS)
        self.gain_gru = nn.GRU(GAIN_UNITS, GAIN_UNITS)
        self.gain_out = nn.Linear(GAIN_UNITS, BAND_ROWS * BANDS)
        last = nn.Linear(BIN_HIDDEN, 1)
        self.bin_layers = nn.ModuleList(
            [nn.Linear(BIN_INPUTS, BIN_HIDDEN), nn.Linear(BIN_HIDDEN, BIN_HIDDEN), last]
        )
        nn.init.zeros_(last.weight)
        nn.init.zeros_(last.bias)
        self.use_comb = use_comb
        self.use_bins = use_bins
        self.responses = torch.view_as_real(torch.tensor(responses)).flatten(1)
        self.to_bins = bands_to_bins()
        self.window = torch.sin(torch.pi * torch.arange(FRAME) / FRAME)

    def spectrum(self, frames: Tensor) -> Tensor:
        spectrum: Tensor = torch.fft.rfft(frames * self.window)[..., :BINS].contiguous()
        return spectrum

    def response(self, weights: Tensor) -> Tensor:
        return torch.view_as_complex((weights @ self.responses).unflatten(-1, (BINS, 2)))

    def overlap_add(self, spectrum: Tensor) -> Tensor:
        halves = (torch.fft.irfft(spectrum, FRAME) * self.window).chunk(2, -1)
        samples: Tensor = (halves[0][:, 1:] + halves[1][:, :-1]).flatten(1)
        return samples

    @staticmethod
    def recur(dense: nn.Linear, gru: nn.GRU, x: Tensor, state: Tensor) -> tuple[Tensor, Tensor]:
        hidden = torch.tanh(dense(x))
        states = run_gru(gru, hidden.transpose(0, 1), state)
        return hidden + states.transpose(0, 1), states[-1].detach()

    def forward(self, batch: Batch, state: tuple[Tensor, Tensor]) -> Estimate:
        sizes = [BAND_FEATURES, LAG_ROWS * LAGS, BIN_ROWS * BINS]
        bands, lags, bins = batch.features.split(sizes, -1)
        pitch_state, gain_state = (s * batch.continues[:, None] for s in state)

        pitch_input = torch.cat([bands, lags], -1)
        pitch, pitch_state = self.recur(self.pitch_in, self.pitch_gru, pitch_input, pitch_state)
        prior, voicing_logit, _ = self.pitch_out(pitch).split([LAGS, 1, 15], -1)
        rows = [shifted for row in lags.chunk(LAG_ROWS, -1) for shifted in with_neighbours(row, 1)]
        lag_logits = prior + pointwise(self.lag_layers, rows, prior[None])
        index, period = best_period(lag_logits.detach())
        voicing = voicing_logit.detach().sigmoid()

        log_pd = torch.stack(
            [t[torch.arange(len(i)), i] for t, i in zip(batch.log_pd, index, strict=True)]
        )
        # The spare band carries the confidence in the lag in, and a better voicing out.
        log_pd[..., -1] = 10 * lag_logits.detach().softmax(-1).amax(-1) - 10
        octave = torch.log2(period / 48)[..., None]
        gain_input = torch.cat([bands, 0.2 * log_pd, pitch, voicing, octave], -1)
        hidden, gain_state = self.recur(self.gain_in, self.gain_gru, gain_input, gain_state)
        band_rows = self.gain_out(hidden).unflatten(-1, (BAND_ROWS, BANDS)).movedim(-2, 0)
        gain = band_rows[0].sigmoid()
        comb = 0.5 * band_rows[1].sigmoid() * self.use_comb

        direct = self.spectrum(batch.noisy)
        shifted = self.spectrum(shift_by_period(batch.noisy, period))
        bin_gain = torch.ones(())
        if self.use_bins:
            pairs = zip(bins.chunk(BIN_ROWS, -1), BIN_REACH, strict=True)
            rows = [moved for row, reach in pairs for moved in with_neighbours(row, reach)]
            rows += with_neighbours(bin_cfr(direct, shifted), 1)
            turns = period[..., None] * torch.arange(BINS) / FRAME
            rows.append(voicing * (8 * (turns % 1 - 0.5).abs() - 2))  # peaks at the harmonics
            bin_gain = 2 * pointwise(self.bin_layers, rows, band_rows @ self.to_bins).sigmoid()

        # The core sums subband signals; weighting the bands' responses is nearly the same.
        combed = gain * comb
        summed = self.response(gain - combed) * direct + self.response(combed) * shifted
        samples = self.overlap_add(summed * bin_gain)
        state = (pitch_state, gain_state)
        first_logit = voicing_logit[..., 0]
        logits = (first_logit, first_logit + 2 * band_rows[-1, ..., -1])
        return Estimate(lag_logits, *logits, period, gain, comb, bin_gain, samples, state)


def reported_voicing(estimate: Estimate) -> Tensor:
    """The core's `periodicity`: voicing, discounted as far as the period may be 20 % out."""
    best = estimate.lag_logits.argmax(-1, keepdim=True)
    is_near = (torch.arange(LAGS) - best).abs() <= (FIRST_LAG + best) // 5
    nearby = (estimate.lag_logits.softmax(-1) * is_near).sum(-1)
    return (estimate.voicing_logit + (0.8 * nearby).log()).sigmoid()


def initial_state(streams: int) -> tuple[Tensor, Tensor]:
    return torch.zeros(streams, PITCH_UNITS), torch.zeros(streams, GAIN_UNITS)
