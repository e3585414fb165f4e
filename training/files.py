"""Writes the files that a later run reads back."""

from pathlib import Path


def write_whole(path: Path, data: bytes) -> None:
    """A run that is stopped leaves the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_suffix(".part")
    part.write_bytes(data)
    part.replace(path)
