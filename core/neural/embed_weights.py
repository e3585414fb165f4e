#!/usr/bin/env python3
"""Turns a file of weights, whose format training/export.py describes, into C. Run by the build."""

import struct
import sys
from io import BytesIO
from pathlib import Path

HEADER = struct.Struct("<32s3H")


def array(source: BytesIO, kind: str, count: int) -> str:
    values = struct.unpack(f"<{count}{kind}", source.read(count * struct.calcsize(kind)))
    if kind == "b":
        return f"(const int8_t[]){{{','.join(map(str, values))}}}"
    return f"(const float[]){{{','.join(value.hex() + 'f' for value in values)}}}"


def layer(source: BytesIO) -> str:
    name, is_shared, inputs, outputs = HEADER.unpack(source.read(HEADER.size))
    scale = "" if is_shared else f".scale = {array(source, 'f', outputs)},\n"
    bias = array(source, "f", outputs)
    weights = array(source, "e" if is_shared else "b", inputs * outputs)
    shape = f".inputs = {inputs}, .outputs = {outputs}"
    return f".{name.decode().strip()} = {{{shape},\n{scale}.bias = {bias},\n.weights = {weights}}},\n"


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
