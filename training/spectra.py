"""The spectra that the loss compares. The gradient is written out, for speed."""

from typing import Any

import torch
from torch import Tensor

from .features import BINS, FRAME
from .native import call

HOP = FRAME // 2
WINDOW = torch.hann_window(FRAME) / (FRAME * 3 / 4) ** 0.5  # unit power in 4 kHz gives unit bins


def analyse(samples: Tensor) -> Tensor:
    return torch.view_as_real(torch.fft.rfft(samples.unfold(1, FRAME, HOP) * WINDOW))


class Compare(torch.autograd.Function):
    """Gives the mean error of spectra.c, and the power of the output's and the target's bins."""

    @staticmethod
    def forward(ctx: Any, samples: Tensor, clean: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        output, target = analyse(samples), analyse(clean)
        power, target_power, error = (torch.empty(*output.shape[:2], BINS) for _ in range(3))
        by_output, ctx.length = torch.empty_like(output), samples.shape[1]
        frames = error.numel() // BINS
        call("compare_spectra", frames, output, target, power, target_power, error, by_output)
        ctx.save_for_backward(output, by_output)
        ctx.mark_non_differentiable(target_power)
        return error.mean(), power, target_power

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        output, by_output = ctx.saved_tensors
        by_power = by_outputs[1].contiguous()
        by_error, frames = by_outputs[0] / by_power.numel(), by_power.numel() // BINS
        call("spectra_backward", frames, output, by_error, by_power, by_output)
        by_output[:, :, 0] *= 2  # the inverse transform counts every other bin twice
        by_frames = torch.fft.irfft(torch.view_as_complex(by_output), norm="forward")
        by_samples = torch.zeros(len(output), ctx.length)
        hops = by_samples.unfold(1, HOP, HOP)
        hops[:, :-1].addcmul_(by_frames[..., :HOP], WINDOW[:HOP], value=0.5)
        hops[:, 1:].addcmul_(by_frames[..., HOP:], WINDOW[HOP:], value=0.5)
        return by_samples, None
