#!/usr/bin/env python3
"""Turns a file of weights, whose format training/export.py describes, into C. Run by the build."""

import struct
import sys
from io import BytesIO
from pathlib import Path

HEADER = struct.Struct("<32s3H")


def array(source: BytesIO, kind: str, count: int) -> str:
    """Aligned, since a vector that straddles two cache lines takes twice as long to load."""
    values = struct.unpack(f"<{count}{kind}", source.read(count * struct.calcsize(kind)))
    c_type = "int8_t" if kind == "b" else "float"
    items = ",".join(str(value) if kind == "b" else value.hex() + "f" for value in values)
    return f"(const struct {{ PDE_ALIGNED {c_type} at[{count}]; }}){{{{{items}}}}}.at"


def layer(source: BytesIO) -> str:
    name, is_shared, inputs, outputs = HEADER.unpack(source.read(HEADER.size))
    members = {"inputs": str(inputs), "outputs": str(outputs)}
    if not is_shared:
        members["scale"] = array(source, "f", outputs)
    members["bias"] = array(source, "f", outputs)
    members["weights"] = array(source, "e" if is_shared else "b", inputs * outputs)
    body = "".join(f".{member} = {value},\n" for member, value in members.items())
    return f".{name.decode().strip()} = {{{body}}},\n"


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
