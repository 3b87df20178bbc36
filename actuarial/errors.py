"""The errors that users see."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file, the row or key, the value and the cure. Exit code 2."""


def suggestion(given: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else the choices."""
    names = {name.lower(): name for name in known}
    near = difflib.get_close_matches(given.lower()[:100], names, n=1)
    if near:
        return f"Did you mean '{names[near[0]]}'?"
    return f"Choose from: {', '.join(names.values())}."


def flag(name: str) -> str:
    """The command's flag for a keyword argument: --max-ria for max_ria."""
    return "--" + name.replace("_", "-")
