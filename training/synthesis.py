"""A differentiable copy of the core's spectral synthesis."""

from typing import Any

import torch
from torch import Tensor

from .features import BINS, FRAME, LOW_BINS, TREBLE_CELLS, Frames, Latency, spread
from .native import call


class Filter(torch.autograd.Function):
    """Combs and scales each frame's spectrum. The imaginary parts follow `re` in memory."""

    @staticmethod
    def forward(ctx: Any, re: Tensor, copies: Tensor, comb: Tensor, gain: Tensor) -> Tensor:
        assert re.stride(0) == re.shape[1] * re.stride(1)
        ctx.shape = (gain.numel() // BINS, re.stride(1))
        ctx.save_for_backward(re, copies, comb, gain)
        output = torch.empty(*gain.shape[:2], BINS + 1, dtype=torch.complex64)
        call("filter_forward", ctx.shape, re[0, 0], copies, comb, gain, output)
        return output

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        re, copies, comb, gain = ctx.saved_tensors
        by_output = by_outputs[0].contiguous()
        by_comb, by_gain = torch.empty_like(comb), torch.empty_like(gain)
        call(
            "filter_backward", ctx.shape, re[0, 0], copies, comb, gain, by_output, by_comb, by_gain
        )
        return None, None, by_comb, by_gain


def overlap_add(spectra: Tensor, hop: int) -> Tensor:
    rise = torch.sin(torch.pi / 2 * torch.arange(FRAME - hop) / (FRAME - hop))[-hop:]
    turns = torch.pi / 2 * torch.arange(hop) / hop
    _, start, end = torch.fft.irfft(spectra).split([FRAME - 2 * hop, hop, hop], -1)
    scale = BINS / LOW_BINS
    start = start[:, 1:] * (scale * turns.sin().square() / rise.clamp(min=1e-6))
    samples: Tensor = start.addcmul_(end[:, :-1], scale * turns.cos()).flatten(1)
    return samples


def synthesise(
    frames: Frames, copies: Tensor, gain: Tensor, comb: Tensor, latency: Latency
) -> Tensor:
    """`comb` is [copy, stream, frame, cell]."""
    weights = spread(comb.movedim(0, -2).contiguous(), LOW_BINS)
    spectra = Filter.apply(frames.re, copies, weights, spread(gain[..., :-TREBLE_CELLS], BINS))
    return overlap_add(spectra, latency.hop)
