#!/usr/bin/env python3
"""Turns weights.bin, whose format training/export.py describes, into C. Run by the build."""

import struct
import sys
from io import BytesIO
from pathlib import Path

GROUP_SIZES = (4, 2, 4, 3)  # layers in each member of struct pde_weights


def array(source: BytesIO, kind: str, count: int) -> str:
    values = struct.unpack(f"<{count}{kind}", source.read(count * struct.calcsize(kind)))
    if kind == "b":
        return f"(const int8_t[]){{{','.join(map(str, values))}}}"
    return f"(const float[]){{{','.join(value.hex() + 'f' for value in values)}}}"


def layer(source: BytesIO) -> str:
    is_pointwise, inputs, outputs = struct.unpack("<3H", source.read(6))
    scale = "" if is_pointwise else f".scale = {array(source, 'f', outputs)},\n"
    bias = array(source, "f", outputs)
    weights = array(source, "f" if is_pointwise else "b", inputs * outputs)
    shape = f".inputs = {inputs}, .outputs = {outputs}"
    return f"{{{shape},\n{scale}.bias = {bias},\n.weights = {weights}}}"


def main(weights: Path, output: Path) -> None:
    source = BytesIO(weights.read_bytes())
    try:
        groups = [",\n".join(layer(source) for _ in range(size)) for size in GROUP_SIZES]
    except struct.error:
        sys.exit(f"{weights} is cut short")
    if source.read():
        sys.exit(f"{weights} has more layers than the core")
    members = ",\n".join(f"{{{group}}}" for group in groups)
    output.write_text(
        f'#include "neural/weights.h"\nconst struct pde_weights pde_weights = {{\n{members}}};\n'
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
