#!/usr/bin/env python3
"""Turns a file of weights, whose format training/export.py describes, into C. Run by the build."""

import struct
import sys
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

HEADER = struct.Struct("<32s3H")
TABLE = "gain.places"  # is stored as a layer, but only its weights are read
MOST_STEPS = 2**15 - 1
MOST_STEPS_IN_ALL = 2**18  # of one output: PDE_MOST_SHARED_STEPS


def read(source: BytesIO, kind: str, count: int) -> Sequence[float]:
    return struct.unpack(f"<{count}{kind}", source.read(count * struct.calcsize(kind)))


def array(c_type: str, values: Sequence[float]) -> str:
    """Aligned, since a vector that straddles two cache lines takes twice as long to load."""
    items = ",".join(value.hex() + "f" if c_type == "float" else str(value) for value in values)
    return f"(const struct {{ PDE_ALIGNED {c_type} at[{len(values)}]; }}){{{{{items}}}}}.at"


def rounded_to_16_bits(weights: Sequence[float], outputs: int) -> tuple[list[float], list[int]]:
    """The scales and weights of a struct pde_shared, in the finest steps that cannot overflow."""
    inputs = len(weights) // outputs
    scales = []
    for output in range(outputs):
        sizes = [abs(weight) for weight in weights[output::outputs]]
        # Rounding adds up to half a step to each weight.
        scales.append(
            max(max(sizes) / MOST_STEPS, sum(sizes) / (MOST_STEPS_IN_ALL - inputs), 1e-12)
        )
    return scales, [
        round(weights[row * outputs + output] / scales[output])
        for pair in range(0, inputs, 2)
        for output in range(outputs)
        for row in (pair, pair + 1)
    ]


def layer(source: BytesIO) -> str:
    padded_name, is_shared, inputs, outputs = HEADER.unpack(source.read(HEADER.size))
    name = padded_name.decode().strip()
    scales = [] if is_shared else read(source, "f", outputs)
    biases = read(source, "f", outputs)
    weights = read(source, "e" if is_shared else "b", inputs * outputs)
    if name == TABLE:
        return f".{name} = {array('float', weights)},\n"
    if is_shared:
        scales, weights = rounded_to_16_bits(weights, outputs)
    members = {
        "inputs": str(inputs),
        "outputs": str(outputs),
        "weights": array("int16_t" if is_shared else "int8_t", weights),
        "scale": array("float", scales),
        "bias": array("float", biases),
    }
    body = "".join(f".{member} = {value},\n" for member, value in members.items())
    return f".{name} = {{{body}}},\n"


def main(weights: Path, output: Path) -> None:
    source = BytesIO(weights.read_bytes())
    layers = ""
    try:
        while source.tell() < len(source.getbuffer()):
            layers += layer(source)
    except struct.error:
        sys.exit(f"{weights} is cut short")
    definition = f"const struct pde_weights pde_weights_{weights.stem} = {{\n{layers}}};\n"
    output.write_text(f'#include "neural/weights.h"\n{definition}')


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
