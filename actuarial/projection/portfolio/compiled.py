"""How numba compiles the kernel."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be reordered, so that they vectorise; infinities keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
    # Nothing compiled allocates, and counting references to each slice would cost more than the arithmetic.
    "_nrt": False,
}


def compiled(function: F) -> F:
    """A part of the kernel, called only from compiled code."""
    options: dict[str, Any] = _OPTIONS | {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "forceinline": True,
    }
    return cast(F, njit(**options)(function))


class _QuickCache(FunctionCache):
    """Loads machine code without first importing all that numba needs to compile, scipy included: half a second."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(AttributeError, TypeError, OSError):  # Another numba, or a file in use: the usual way.
            return self._load_overload(sig, target_context)
        return super().load_overload(sig, target_context)


def cached(function: F) -> F:
    """An entry point, whose machine code is kept on disk wherever there is a folder to write to."""
    try:
        dispatcher: Any = njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return cast(F, njit(**_OPTIONS)(function))
    if type(getattr(dispatcher, "_cache", None)) is FunctionCache:
        dispatcher._cache = _QuickCache(function)
    return cast(F, dispatcher)
