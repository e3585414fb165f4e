"""Carries the belief about the lag from frame to frame, as a hidden Markov model's forward pass.

The gradient is written out, since PyTorch's own takes five times as long over so many small steps.
"""

import math
from typing import Any

import torch
from torch import Tensor

LAGS = 128
REACH = 7  # lags that a pitch may move in a frame
DISTANCE = (torch.arange(LAGS)[:, None] - torch.arange(LAGS)).abs()
# The odds of each move, against a fresh start at that lag.
MOVES = 24 * 0.65**DISTANCE * (DISTANCE <= REACH)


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
        # [frame, stream, lag], with one more lag for no voice.
        logits = torch.cat([evidence, math.log(LAGS) - prior[..., None]], -1).transpose(0, 1)
        logits, trust = logits.contiguous(), trust.T[..., None]
        expected, beliefs = [], []
        for frame, frame_trust in zip(logits, trust, strict=True):
            expected.append((belief @ MOVES).log1p_())
            frame[:, :LAGS].addcmul_(frame_trust, expected[-1])
            beliefs.append(frame.softmax(-1))
            belief = beliefs[-1][:, :LAGS]
        ctx.save_for_backward(trust, torch.stack(expected), torch.stack(beliefs))
        return logits[..., :LAGS].transpose(0, 1).contiguous(), belief

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        trust, expected, beliefs = ctx.saved_tensors
        by_logits, slopes = torch.zeros_like(beliefs), trust * (-expected).exp()
        by_lags, moves = by_logits[..., :LAGS], torch.nn.functional.pad(MOVES, (0, 1))
        by_lags += by_outputs[0].transpose(0, 1)
        for frame in range(len(beliefs) - 1, 0, -1):
            weighed = ((by_lags[frame] * slopes[frame]) @ moves).mul_(beliefs[frame - 1])
            weighed.addcmul_(beliefs[frame - 1], weighed.sum(-1, keepdim=True), value=-1)
            by_logits[frame - 1] += weighed
        by_trust = (by_lags * expected).sum(-1)
        return by_lags.transpose(0, 1), by_trust.T, -by_logits[..., LAGS].T, None
