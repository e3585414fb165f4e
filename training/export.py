"""Writes the weights as core/neural/embed_weights.py reads them, and reads them back.

The file is a row of layers. Each has its member's name in struct pde_weights, padded with spaces
to 32 bytes, and three little-endian 16-bit words: its kind, inputs and outputs. A dense layer
(kind 0) then has float32 scales and biases, and int8 weights as [outputs / 16][inputs / 2][16][2].
A shared layer (kind 1) has float32 biases, and float16 weights as [inputs][outputs].
"""

import copy
import struct
from io import BytesIO
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from .batches import cut
from .features import RATE, Latency
from .files import write_whole
from .layers import Shared
from .mixtures import Mixture
from .model import Correlation, Network, State

REFERENCE_FRAMES = 48


def floats(tensor: Tensor, kind: str = "<f4") -> bytes:
    return tensor.numpy().astype(kind).tobytes()


def layers_of(network: Network) -> list[tuple[str, nn.Linear]]:
    return [(name, each) for name, each in network.named_modules() if isinstance(each, nn.Linear)]


def header(name: str, layer: nn.Linear) -> bytes:
    kind = isinstance(layer, Shared)
    return struct.pack("<32s3H", name.encode().ljust(32), kind, *reversed(layer.weight.shape))


def serialise(layer: nn.Linear) -> bytes:
    """Also rounds the weights in place, so that the network then computes what the core will."""
    outputs, inputs = layer.weight.shape
    if isinstance(layer, Shared):
        layer.weight.copy_(layer.weight.half())
        return floats(layer.bias) + floats(layer.weight.T, "<f2")
    weight = layer.whole_weight() if isinstance(layer, Correlation) else layer.weight
    scale = weight.abs().amax(1, keepdim=True).clamp(min=1e-12) / 127
    rounded = (weight / scale).round()
    if isinstance(layer, Correlation):
        layer.cosines = rounded * scale
        layer.weight.zero_()
    else:
        layer.weight.copy_(rounded * scale)
    columns = rounded.to(torch.int8).reshape(outputs // 16, 16, inputs // 2, 2).transpose(1, 2)
    return floats(scale) + floats(layer.bias) + columns.numpy().tobytes()


def deserialise(layer: nn.Linear, source: BytesIO) -> None:
    def take(kind: str, *shape: int) -> Tensor:
        data = source.read(np.dtype(kind).itemsize * int(np.prod(shape)))
        return torch.tensor(np.frombuffer(data, kind).reshape(shape), dtype=torch.float32)

    outputs, inputs = layer.weight.shape
    if isinstance(layer, Shared):
        layer.bias.copy_(take("<f4", outputs))
        layer.weight.copy_(take("<f2", inputs, outputs).T)
        return
    scale = take("<f4", outputs, 1)
    layer.bias.copy_(take("<f4", outputs))
    weight = scale * take("i1", outputs // 16, inputs // 2, 16, 2).transpose(1, 2).reshape(
        -1, inputs
    )
    if isinstance(layer, Correlation):
        layer.set_whole_weight(weight)
    else:
        layer.weight.copy_(weight)


@torch.no_grad()
def restore(network: Network, path: Path) -> None:
    try:
        source = BytesIO(path.read_bytes())
        for name, layer in layers_of(network):
            expected = header(name, layer)
            if source.read(len(expected)) != expected:
                raise ValueError(f"no layer {name} of the right shape")
            deserialise(layer, source)
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path}: cannot read this network's weights: {error}") from error


def reference_signal(length: int, rate: int) -> np.ndarray:
    """Noise, then a gliding vowel in it."""
    time = np.arange(length) / length
    phase = 2 * np.pi * np.cumsum(130 + 30 * time) / rate
    vowel = sum(np.sin(h * phase) / h * (1.2 + np.cos(1.3 * h)) for h in range(1, rate // 400))
    noise = np.random.default_rng(0).standard_normal(length)
    return np.asarray(0.1 * vowel * (time > 0.3) + 0.02 * noise, np.float32)


def reference(network: Network, latency: Latency, rate: int) -> bytes:
    """Float32, for REFERENCE_FRAMES hops: the input, the output, the periods, and the speech
    probabilities. The input has two hops more. `rate` divides RATE."""
    samples = reference_signal((REFERENCE_FRAMES + 2) * latency.hop * rate // RATE, rate)
    unlabelled = np.zeros(1, np.float32)
    mixture = Mixture(samples, samples, unlabelled, unlabelled)
    batch = cut(mixture, rate, latency, 1, REFERENCE_FRAMES + 2)[0]
    found = network(batch, latency, State.initial(1))
    output = found.samples[0, latency.hop // 2 :][: REFERENCE_FRAMES * latency.hop : RATE // rate]
    rows = (
        torch.tensor(samples),
        output,
        found.period[0, 1:-1],
        found.speech_logit[0, 1:-1].sigmoid(),
    )
    return floats(torch.cat(rows))


@torch.no_grad()
def export(network: Network, latency: Latency, rate: int, folder: Path, name: str) -> None:
    network = copy.deepcopy(network).requires_grad_(False)
    layers = [header(member, layer) + serialise(layer) for member, layer in layers_of(network)]
    write_whole(folder / "weights" / f"{name}.bin", b"".join(layers))
    write_whole(folder / "references" / f"{name}.bin", reference(network, latency, rate))
