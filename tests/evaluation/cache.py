"""Keeps the results of slow functions on disk."""

import ast
import functools
import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .audio import EvaluationError

DEFAULT_FOLDER = Path(__file__).resolve().parents[2] / "build-scores"

folder = DEFAULT_FOLDER


def keep_in(path: Path) -> None:
    """Sets the folder for this process."""
    global folder
    folder = path


def digest(*parts: Any) -> str:
    total = hashlib.sha256()
    for part in map(np.asarray, parts):
        total.update(f"{part.dtype.str}{part.shape}".encode() + part.tobytes())
    return total.hexdigest()


def store(path: Path, value: NDArray[Any]) -> None:
    """By a rename, so that another process never reads half a file."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            np.save(file, value)
        os.replace(file.name, path)
    except OSError as error:
        raise EvaluationError(
            f"cannot write to {path.parent}: {error.strerror}; give another folder with --cache"
        ) from error


def cached[Function: Callable[..., NDArray[Any]]](*packages: str) -> Callable[[Function], Function]:
    """For a function of arrays, numbers and strings that uses only its module and `packages`.

    The key is a hash of the arguments, the module's code and the packages' versions.
    """

    def decorate(function: Function) -> Function:
        code = ast.dump(ast.parse(Path(inspect.getfile(function)).read_text()))
        recipe = digest(code, *map(version, ("numpy", *packages)))

        @functools.wraps(function)
        def recall(*arguments: Any) -> Any:
            path = folder / function.__name__ / f"{digest(recipe, *arguments)}.npy"
            try:
                return np.load(path)
            except OSError, ValueError, EOFError:
                value = function(*arguments)
            store(path, value)
            return value

        return cast(Function, recall)

    return decorate
