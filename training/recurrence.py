"""A GRU with its gradient written out, which on a CPU runs three times as fast as PyTorch's."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional


class Recurrence(torch.autograd.Function):
    """The steps through time, given the input's part of the gates as [time, stream, 3 units]."""

    @staticmethod
    def forward(ctx: Any, driven: Tensor, state: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        units = state.shape[-1]
        states = state.expand(len(driven) + 1, -1, -1).clone()
        fed_back = torch.empty_like(driven)
        gates, driven_candidates = (part.clone() for part in driven.split(2 * units, -1))
        candidates = torch.empty_like(states[1:])
        transposed = weight.T.contiguous()
        for t, (back, gate) in enumerate(zip(fed_back, gates, strict=True)):
            torch.addmm(bias, state, transposed, out=back)
            reset, keep = gate.add_(back[:, : 2 * units]).sigmoid_().chunk(2, -1)
            new = torch.addcmul(driven_candidates[t], reset, back[:, -units:], out=candidates[t])
            state = torch.lerp(new.tanh_(), state, keep, out=states[t + 1])
        ctx.save_for_backward(states[:-1], gates, candidates, fed_back[..., -units:], weight)
        return states[1:]

    @staticmethod
    def backward(ctx: Any, *output_grads: Tensor) -> tuple[Tensor | None, ...]:
        before, gates, candidates, fed_back_candidates, weight = ctx.saved_tensors
        reset, keep = gates.chunk(2, -1)
        by_candidate = (1 - keep) * (1 - candidates * candidates)
        by_reset = by_candidate * fed_back_candidates * reset * (1 - reset)
        by_keep = (before - candidates) * keep * (1 - keep)
        back_grads = torch.stack([by_reset, by_keep, by_candidate * reset], 2)
        state_grads = output_grads[0].clone(memory_format=torch.contiguous_format)
        for t in reversed(range(len(before))):
            back_grad = back_grads[t].mul_(state_grads[t, :, None]).flatten(1)
            if t > 0:
                state_grads[t - 1].addcmul_(state_grads[t], keep[t]).addmm_(back_grad, weight)
        rows = back_grads.flatten(2).flatten(0, 1)
        weight_grad, bias_grad = rows.T @ before.flatten(0, 1), rows.sum(0)
        back_grads[:, :, 2] = by_candidate * state_grads  # now the gradient of `driven`
        return back_grads.flatten(2), None, weight_grad, bias_grad


def run_gru(gru: nn.GRU, inputs: Tensor, state: Tensor) -> Tensor:
    """Equals gru(inputs, state[None])[0], but no gradient flows into `state`."""
    input_weight, state_weight, input_bias, state_bias = gru.parameters()
    driven = functional.linear(inputs, input_weight, input_bias)
    states: Tensor = Recurrence.apply(  # type: ignore[no-untyped-call]
        driven, state, state_weight, state_bias
    )
    return states
