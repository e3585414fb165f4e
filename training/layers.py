"""The shared layer and the GRU, as layers.c computes them. Tensors are [stream, frame, ...]."""

from typing import Any

import torch
from torch import Tensor, nn

from .native import call

MOST_VALUES = 16384  # of one frame, in layers.c


class SharedFunction(torch.autograd.Function):
    @staticmethod
    def forward(
        ctx: Any,
        x: Tensor,
        weight: Tensor,
        bias: Tensor,
        extra: Tensor | None,
        step: int,
        rectified: bool,
    ) -> Tensor:
        (outputs, inputs), places = weight.shape, x.shape[-1] // step
        assert max(x.shape[-1] + inputs, places * outputs) <= MOST_VALUES
        ctx.shape = (x[..., 0].numel(), x.shape[-1], places, step, inputs, outputs, rectified)
        output = x.new_empty(*x.shape[:-1], places * outputs)
        call("shared_forward", ctx.shape, x, weight.T.contiguous(), bias, extra, output)
        ctx.save_for_backward(x, weight, bias, output)
        return output

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        x, weight, bias, output = ctx.saved_tensors
        by_x = torch.empty_like(x) if ctx.needs_input_grad[0] else None
        by_extra = torch.empty_like(output) if ctx.needs_input_grad[3] else None
        by_weight, by_bias = weight.new_zeros(weight.T.shape), torch.zeros_like(bias)
        by_output = by_outputs[0].contiguous()
        call(
            "shared_backward",
            ctx.shape,
            x,
            weight,
            output,
            by_output,
            by_x,
            by_weight,
            by_bias,
            by_extra,
        )
        return by_x, by_weight.T, by_bias, by_extra, None, None


class Shared(nn.Linear):
    """Runs on each run of inputs along the last axis. They start `step` apart, and may overlap."""

    def __init__(self, inputs: int, outputs: int, step: int = 0, rectified: bool = False) -> None:
        super().__init__(inputs, outputs)
        self.step = step or inputs
        self.rectified = rectified

    def forward(self, input: Tensor, extra: Tensor | None = None) -> Tensor:
        """`extra` is added to the sums, either frame by frame or alike in all."""
        bias = self.bias.repeat(input.shape[-1] // self.step)
        if extra is not None and extra.ndim == 1:
            bias, extra = bias + extra, None
        output: Tensor = SharedFunction.apply(
            input.contiguous(), self.weight, bias, extra, self.step, self.rectified
        )
        return output


class GruFunction(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, x: Tensor, state: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        (streams, frames, size), units = x.shape, weight.shape[-1]
        if size == units:
            ctx.shape = (1, frames, streams, units, units, frames * units)
        else:
            ctx.shape = (streams, frames, size // units, units, size, units)
        assert 3 * ctx.shape[2] * units <= MOST_VALUES
        states, gates = torch.empty_like(x), x.new_empty(4 * x.numel())
        call("gru_forward", ctx.shape, x, state, weight.mT.contiguous(), bias, states, gates)
        ctx.save_for_backward(x, state, weight, states, gates)
        return states

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        x, state, weight, states, gates = ctx.saved_tensors
        by_x, by_weight = torch.zeros_like(x), weight.new_zeros(weight.mT.shape)
        by_bias = weight.new_zeros(weight.shape[:2])
        by_states = by_outputs[0].contiguous()
        call(
            "gru_backward",
            ctx.shape,
            x,
            state,
            weight,
            states,
            gates,
            by_states,
            by_x,
            by_weight,
            by_bias,
        )
        return by_x, None, by_weight.mT, by_bias


class Gru(nn.Module):
    """As PyTorch's, on each run of `units` along the last axis. No gradient flows into `state`."""

    def __init__(self, units: int, layer: type[nn.Linear]) -> None:
        super().__init__()
        self.from_input = layer(units, 3 * units)
        self.from_state = layer(units, 3 * units)

    def forward(self, x: Tensor, state: Tensor) -> Tensor:
        weight = torch.stack([self.from_input.weight, self.from_state.weight])
        bias = torch.stack([self.from_input.bias, self.from_state.bias])
        states: Tensor = GruFunction.apply(x.contiguous(), state.contiguous(), weight, bias)
        return states
