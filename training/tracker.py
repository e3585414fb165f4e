"""Carries the belief about the lag from frame to frame, as a hidden Markov model's forward pass.

The loops are in tracker.c, since PyTorch is slow at so many small steps.
"""

import math
from typing import Any

import torch
from torch import Tensor

from .native import call

LAGS = 128
REACH = 7  # lags that a pitch may move in a frame
# The odds of each move, against a fresh start at that lag.
MOVES = 24 * 0.65 ** torch.arange(-REACH, REACH + 1).abs()


def voicing_logit(lag_logits: Tensor, prior: Tensor) -> Tensor:
    return prior + lag_logits.logsumexp(-1) - math.log(LAGS)


class Track(torch.autograd.Function):
    """Adds to each frame's `evidence` what the last frame's belief expects, as far as `trust` says.

    Gives the lag logits, and the last belief: the probability of voicing at each lag.
    """

    @staticmethod
    def forward(
        ctx: Any, evidence: Tensor, trust: Tensor, prior: Tensor, belief: Tensor
    ) -> tuple[Tensor, Tensor]:
        logits = evidence.clone(memory_format=torch.contiguous_format)
        expected, beliefs = torch.empty_like(logits), torch.empty_like(logits)
        trust, prior, belief = (x.contiguous() for x in (trust, prior, belief))
        call("track_forward", *trust.shape, MOVES, trust, prior, belief, logits, expected, beliefs)
        ctx.save_for_backward(trust, expected, beliefs)
        return logits, beliefs[:, -1]

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        trust, expected, beliefs = ctx.saved_tensors
        by_logits = by_outputs[0].clone(memory_format=torch.contiguous_format)
        by_prior = torch.zeros_like(trust)
        call("track_backward", *trust.shape, MOVES, trust, expected, beliefs, by_logits, by_prior)
        return by_logits, (by_logits * expected).sum(-1), by_prior, None
