"""The network, as core/neural runs it."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.nn import functional

from .batches import Batch
from .features import (
    CELL_INPUTS,
    CELLS,
    LOW_BINS,
    LOW_CELLS,
    Frames,
    Latency,
    own_extractor,
    parts,
    spread,
)
from .layers import Gru, Shared
from .synthesis import synthesise
from .tracker import LAGS, Track, voicing_logit

PITCH_UNITS = 96
TRUST_BANDS = 32
TRUNK_UNITS = 112
GROUP = 4  # cells
GROUPS = CELLS // GROUP
CHANNELS = 32
SUMMARY = 8  # values per group, to and from the trunk
CELL_OUTPUTS = 4  # a gain, two comb weights, and padding
SCALARS = 16


def lag_of(index: Tensor) -> Tensor:
    """In samples at 8 kHz: 10 to 160 and a step beyond, and ever coarser."""
    return 49.45 * torch.exp(0.011085 * index) - 40


def index_of(lag: Tensor) -> Tensor:
    return torch.log((lag + 40) / 49.45) / 0.011085


@dataclass
class State:
    pitch: Tensor
    belief: Tensor
    trunk: Tensor
    groups: Tensor

    @staticmethod
    def initial(streams: int) -> State:
        sizes = (PITCH_UNITS, LAGS, TRUNK_UNITS, GROUPS * CHANNELS)
        return State(*(torch.zeros(streams, size) for size in sizes))

    def where(self, continues: Tensor) -> State:
        return State(*(part * continues[:, None] for part in vars(self).values()))


@dataclass
class Estimate:
    """Tensors are [stream, frame, ...], but for the samples."""

    lag_logits: Tensor
    first_voicing_logit: Tensor  # before the lag is known
    voicing_logit: Tensor
    speech_logit: Tensor
    period: Tensor  # samples at 8 kHz
    gain: Tensor
    samples: Tensor
    state: State


def best_period(logits: Tensor) -> Tensor:
    """At the top of the parabola through the likeliest lag."""
    index = logits.argmax(-1, keepdim=True)
    before, middle, after = (logits.gather(-1, (index + i).clamp(0, LAGS - 1)) for i in (-1, 0, 1))
    offset = 0.5 * (before - after) / (before - 2 * middle + after).clamp(max=-1e-9)
    return lag_of(index + offset.clamp(-0.5, 0.5) * ((index > 0) & (index < LAGS - 1)))[..., 0]


class Recurrent(nn.Module):
    """A dense layer, a GRU with a path around it, and a dense layer."""

    def __init__(self, inputs: int, units: int, outputs: int) -> None:
        super().__init__()
        self.first = nn.Linear(inputs, units)
        self.gru = Gru(units, nn.Linear)
        self.last = nn.Linear(units, outputs)

    def forward(self, x: Tensor, state: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        driven = torch.tanh(self.first(x))
        states = self.gru(driven, state)
        hidden = driven + states
        return self.last(hidden), hidden, states[:, -1].detach()


class Correlation(nn.Linear):
    """From bins to lags: cosines, and what is learned on top of them."""

    def __init__(self) -> None:
        super().__init__(LOW_BINS, LAGS)
        turns = lag_of(torch.arange(LAGS))[:, None] * torch.arange(LOW_BINS) / (2 * LOW_BINS)
        self.cosines = 6 * torch.cos(2 * torch.pi * turns)
        nn.init.zeros_(self.weight)
        nn.init.zeros_(self.bias)

    def whole_weight(self) -> Tensor:
        return self.cosines + 10 * self.weight

    def set_whole_weight(self, weight: Tensor) -> None:
        self.weight.copy_((weight - self.cosines) / 10)

    def forward(self, input: Tensor) -> Tensor:
        shares = input / (input.sum(-1, keepdim=True) + 1e-6)
        return functional.linear(shares, self.whole_weight(), self.bias)


class Pitch(nn.Module):
    """Correlates the salient bins with each lag, and weighs the result in context."""

    def __init__(self) -> None:
        super().__init__()
        self.correlate = Correlation()
        self.context = Recurrent(
            2 * LOW_CELLS + 2 * LAGS, PITCH_UNITS, LAGS + TRUST_BANDS + SCALARS
        )
        self.compare = Shared(8 * 4, 16, step=4 * 4, rectified=True)
        self.score = Shared(4 * 16, 16)

    def forward(self, frames: Frames, state: State) -> tuple[Tensor, ...]:
        """The logits of the lags and of voicing, the hidden values, and the two new states."""
        saliences = frames.salience.chunk(2, -1)
        rows = [self.correlate(salience) for salience in saliences]
        levels = [frames.over_floor[..., :LOW_CELLS], frames.shape[..., :LOW_CELLS]]
        output, hidden, context = self.context(torch.cat([*levels, *rows], -1), state.pitch)
        prior, trust, scalars = output.split([LAGS, TRUST_BANDS, SCALARS], -1)
        trust = trust.repeat_interleave(LOW_BINS // TRUST_BANDS, -1) + 2 * spread(
            levels[0], LOW_BINS
        )
        trusted = self.correlate(trust.sigmoid() * saliences[0])
        evidence = torch.stack([*rows, trusted, prior], -1).flatten(-2)
        scores = self.score(self.compare(evidence), trusted + prior)
        logits, belief = Track.apply(
            scores, scalars[..., 1].sigmoid(), scalars[..., 0], state.belief
        )
        return logits, voicing_logit(logits, scalars[..., 0]), hidden, context, belief.detach()


class Gain(nn.Module):
    """Small layers that run alike on every group of cells, and a trunk that sees them all."""

    def __init__(self) -> None:
        super().__init__()
        summaries = GROUPS * SUMMARY
        self.places = Shared(GROUPS, CHANNELS)
        self.encode = Shared(2 * GROUP * CELL_INPUTS, CHANNELS, GROUP * CELL_INPUTS, rectified=True)
        self.summarise = Shared(2 * CHANNELS, 2 * SUMMARY)
        self.trunk = Recurrent(summaries + PITCH_UNITS + SCALARS, TRUNK_UNITS, summaries + SCALARS)
        self.advise = Shared(2 * SUMMARY, 2 * CHANNELS)
        self.mix = Shared(3 * CHANNELS, CHANNELS, CHANNELS, rectified=True)
        self.gru = Gru(CHANNELS, Shared)
        self.decode = Shared(2 * CHANNELS, CHANNELS, rectified=True)
        self.last = Shared(CHANNELS, GROUP * CELL_OUTPUTS)
        self.last.bias.data = torch.tensor([0.0, -1, -1, 0]).repeat(GROUP)

    def forward(
        self, cells: Tensor, pitch: Tensor, state: State
    ) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        encoded = self.encode(cells, self.places.weight.T.flatten())
        output, _, trunk_state = self.trunk(
            torch.cat([self.summarise(encoded), pitch], -1), state.trunk
        )
        advice, verdict = output.split([GROUPS * SUMMARY, SCALARS], -1)
        mixed = self.mix(encoded, self.advise(advice))
        states = self.gru(mixed, state.groups)
        joined = torch.stack(
            [x.unflatten(-1, (GROUPS, CHANNELS)) for x in (states, mixed + encoded)], -2
        )
        decoded = self.decode(joined.flatten(-3))
        logits = self.last(decoded).unflatten(-1, (CELLS, CELL_OUTPUTS))
        return logits.movedim(-1, 0).contiguous(), verdict, trunk_state, states[:, -1].detach()


def by_cell(
    batch: Batch, latency: Latency, period: Tensor, voicing: Tensor
) -> tuple[Tensor, Tensor]:
    """The cells' features, and the delayed copies as [stream, frame, copy, part, bin]."""
    cells = torch.empty(*period.shape, CELLS * CELL_INPUTS)
    copies = torch.empty(*period.shape, 2, 2, LOW_BINS)
    for rate, *stream in zip(
        batch.rates, batch.tracks, batch.frames, period, voicing, cells, copies, strict=True
    ):
        own_extractor(rate, latency).by_cell(*stream)
    return cells, copies


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.pitch = Pitch()
        self.gain = Gain()

    def forward(
        self, batch: Batch, latency: Latency, state: State, floor: Tensor | None = None
    ) -> Estimate:
        """`floor` has each stream's least gain, for the samples."""
        state, frames = state.where(batch.continues), parts(batch.frames)
        lag_logits, first_voicing, pitch_hidden, *pitch_state = self.pitch(frames, state)
        with torch.no_grad():
            period, voicing = best_period(lag_logits).contiguous(), first_voicing.sigmoid()
            cells, copies = by_cell(batch, latency, period, voicing)
            confidence = 4 * lag_logits.softmax(-1).amax(-1) - 1
            scalars = torch.stack([voicing, confidence, torch.log2(period / 48)], -1)
            scalars = functional.pad(torch.cat([scalars, frames.scalars], -1), (0, SCALARS - 5))
        logits, verdict, *gain_state = self.gain(
            cells, torch.cat([pitch_hidden, scalars], -1), state
        )
        gain, comb = logits[0].sigmoid(), 0.5 * logits[1:3, ..., :LOW_CELLS].sigmoid()
        applied = gain if floor is None else torch.maximum(gain, floor[:, None, None])
        return Estimate(
            lag_logits=lag_logits,
            first_voicing_logit=first_voicing,
            voicing_logit=first_voicing + 2 * verdict[..., 0],
            speech_logit=2 * verdict[..., 1],
            period=period,
            gain=gain,
            samples=synthesise(frames, copies, applied, comb, latency),
            state=State(*pitch_state, *gain_state),
        )
