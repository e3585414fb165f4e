"""The C library that training/run builds from the C files here."""

import ctypes
import os
from functools import cache
from typing import Any

from torch import Tensor


@cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(os.environ["PDENHANCE_TRAINING_LIBRARY"])
    loaded.extractor_new.restype = ctypes.c_void_p
    return loaded


def call(name: str, *arguments: Any) -> None:
    """Tensors go as pointers to their values, and tuples as pointers to their integers."""

    def convert(argument: Any) -> Any:
        if isinstance(argument, Tensor):
            assert argument.is_contiguous()
            return ctypes.c_void_p(argument.data_ptr())
        return (
            (ctypes.c_int * len(argument))(*argument) if isinstance(argument, tuple) else argument
        )

    getattr(library(), name)(*map(convert, arguments))
