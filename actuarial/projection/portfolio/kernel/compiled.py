"""How numba compiles the kernel."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}

unsigned: Any = np.uint64
"""An index that may be negative is tested at each use, and that keeps a loop from vectorising."""


def compiled(function: F) -> F:
    """A part of the kernel, called only from compiled code."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A part that every policy goes through, copied into its caller to save the call."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def cached(function: F) -> F:
    """An entry point, whose machine code is kept on disk wherever there is a folder to write to."""
    afresh = njit(nogil=True, **_OPTIONS)(function)
    try:
        kept = njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return cast(F, afresh)

    def call(*arguments: Any) -> Any:
        try:
            return (afresh if afresh.signatures else kept)(*arguments)
        except (EOFError, pickle.UnpicklingError):  # The file was cut short, as by a full disk.
            return afresh(*arguments)

    return cast(F, call)
