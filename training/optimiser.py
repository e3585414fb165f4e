"""Muon for the large matrices and Adam for the rest.

Muon (Jordan et al., 2024) steps along the orthogonalised momentum, and needs far fewer steps than
Adam. PyTorch's own works in bfloat16, which most CPUs only emulate, slowly.
"""

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
WEIGHT_DECAY = 0.03


def orthogonalise(matrix: Tensor) -> Tensor:
    """Moves every singular value near 1, by a quintic Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return orthogonalise(matrix.T).T
    x: Tensor = matrix / (torch.linalg.norm(matrix) + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = 3.4445 * x + (2.0315 * gram @ gram - 4.775 * gram) @ x
    return x


class Optimiser:
    def __init__(self, network: nn.Module) -> None:
        self.matrices = [p for p in network.parameters() if p.ndim == 2 and min(p.shape) > 32]
        self.momenta = [torch.zeros_like(p) for p in self.matrices]
        others = [p for p in network.parameters() if all(p is not m for m in self.matrices)]
        self.adam = torch.optim.Adam(others, betas=(0.9, 0.98), fused=True)

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = 2 * rate
        self.adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(self.matrices, self.momenta, strict=True):
                assert matrix.grad is not None
                momentum.lerp_(matrix.grad, 1 - MOMENTUM)
                direction = orthogonalise(matrix.grad.lerp(momentum, MOMENTUM))
                matrix.mul_(1 - rate * WEIGHT_DECAY)
                matrix.sub_(direction, alpha=rate * 0.2 * max(matrix.shape) ** 0.5)
