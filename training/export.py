"""Writes the weights in the order that core/neural/embed_weights.py reads them.

The file is a row of layers, each with a header of three little-endian 16-bit words: its kind,
inputs and outputs. A dense layer (kind 0) then has float32 scales and biases, and int8 weights as
[outputs / 16][inputs / 2][16][2]. A pointwise layer (kind 1) has float32 biases, and float32
weights as [inputs][outputs].
"""

import struct
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from .batches import empty_batch, extract
from .features import BANDS, Core, Extractor
from .mixtures import HOP
from .model import Network, initial_state, reported_voicing

REFERENCE_FRAMES = 40


def floats(tensor: Tensor) -> bytes:
    return tensor.detach().numpy().astype("<f4").tobytes()


def dense(weight: Tensor, bias: Tensor) -> bytes:
    """Also rounds `weight` in place, so that the network then computes what the core will."""
    outputs, inputs = weight.shape
    scale = weight.abs().amax(1, keepdim=True).clamp(min=1e-12) / 127
    rounded = (weight / scale).round()
    weight.copy_(rounded * scale)
    columns = rounded.to(torch.int8).reshape(outputs // 16, 16, inputs // 2, 2).transpose(1, 2)
    header = struct.pack("<3H", 0, inputs, outputs)
    return header + floats(scale) + floats(bias) + columns.numpy().tobytes()


def serialise(module: nn.Module) -> bytes:
    if isinstance(module, nn.Linear):
        return dense(module.weight, module.bias)
    if isinstance(module, nn.GRU):
        input_weight, state_weight, input_bias, state_bias = module.parameters()
        return dense(input_weight, input_bias) + dense(state_weight, state_bias)
    return b"".join(
        struct.pack("<3H", 1, layer.in_features, layer.out_features)
        + floats(layer.bias)
        + floats(layer.weight.T)
        for layer in module.children()
        if isinstance(layer, nn.Linear)
    )


def reference_signal(length: int) -> np.ndarray:
    """Noise, then a gliding vowel in it."""
    time = np.arange(length) / length
    phase = 2 * np.pi * np.cumsum(130 + 60 * time) / 8000
    vowel = sum(np.sin(h * phase) / h * (1.2 + np.cos(1.3 * h)) for h in range(1, 18))
    noise = np.random.default_rng(0).standard_normal(length)
    return np.asarray(0.1 * vowel * (time > 0.3) + 0.03 * noise, np.float32)


def reference(network: Network, core: Core) -> bytes:
    """Float32: the input, then per frame the period, voicing, gains, comb weights and bin gains."""
    extractor = Extractor(core)
    samples = reference_signal(REFERENCE_FRAMES * HOP + extractor.lead)
    batch = empty_batch(core, REFERENCE_FRAMES)
    extract(extractor, samples, batch)
    found = network(batch, initial_state(1))
    pitch = torch.stack([found.period, reported_voicing(found)], -1)
    bin_gain = found.bin_gain.expand(1, REFERENCE_FRAMES, HOP)
    rows = torch.cat([pitch, found.gain, found.comb, bin_gain], -1)
    return floats(torch.tensor(samples)) + floats(rows)


@torch.no_grad()
def export(network: Network, core: Core, folder: Path) -> None:
    if not network.use_comb:  # the core has no such switch, so pin the weights at zero
        network.gain_out.weight[BANDS : 2 * BANDS] = 0
        network.gain_out.bias[BANDS : 2 * BANDS] = -30
    (folder / "weights.bin").write_bytes(b"".join(map(serialise, network.children())))
    (folder / "network_reference.bin").write_bytes(reference(network, core))
