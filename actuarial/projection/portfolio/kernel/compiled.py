"""How numba compiles the kernel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


def compiled(function: F) -> F:
    """A part of the kernel, called only from compiled code."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A part that every policy goes through, copied into its caller to save the call."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def cached(function: F) -> F:
    """An entry point, whose machine code is kept on disk wherever there is a folder to write to."""
    try:
        return cast(F, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, njit(nogil=True, **_OPTIONS)(function))
