"""The errors that users see."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from typing import Any

from actuarial.text import Text, default_language, filled, joined

_ARGUMENTS = {"--scenario": "scenarios", "-o": "output"}
_READ_OPTIONS = ("decimal", "date_order", "m_means", "encoding")
_READ_SWITCHES = ("percent", "per_mille")
_NUMBER = re.compile(r"-?[\d.]+|\{\w+:[^}]+\}")


class InputError(ValueError):
    """Bad input. The message names the file, the row or key, the value and the cure. Exit code 2.

    `str(error)` is for a Python caller, and names arguments. The command line prints `message`, which names flags.
    It is raised as a `Text` is written, or with a Text: `InputError("{file} is empty. Fill it in.", file=name)`.
    """

    message: str

    def __init__(self, *args: object, **values: object) -> None:
        if len(args) == 1 and isinstance(args[0], str):
            text = args[0] if isinstance(args[0], Text) else filled(args[0], **values)
            super().__init__(text.render(default_language(), as_argument))
            self.message = text
        else:
            super().__init__(*args)
            self.message = str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without calling `__init__` again, since a subclass's takes other arguments."""
        return ValueError.__new__, (type(self), *self.args), vars(self)


def as_argument(flag: str, value: str | None) -> str:
    """An option as a Python caller writes it: `max_ria`, or `extrapolate="flat-forward"`."""
    name = _ARGUMENTS.get(flag, flag.lstrip("-").replace("-", "_"))
    given = "" if value is None else f"={value}" if _NUMBER.fullmatch(value) else f'="{value}"'
    if name in _READ_SWITCHES:
        return f"`reading=ReadOptions({name}=True)`"
    if name in _READ_OPTIONS:
        return f"`reading=ReadOptions({name}{given})`" if given else f"`reading.{name}`"
    return f"`{name}{given}`"


def flag(name: str) -> Text:
    """An option's name for a message: --max-ria on the command line, and `max_ria` in Python."""
    return filled("--" + name.replace("_", "-"))


def suggestion(given: str, known: Iterable[str]) -> Text:
    """A sentence that offers the nearest known name, or else the choices."""
    names = {name.lower(): name for name in known}
    started = [name for name in names if given.startswith("--") and name.startswith(given.lower())]
    near = started or difflib.get_close_matches(given.lower()[:100], names, n=1)
    if near:
        return Text("Did you mean '{name}'?", name=names[near[0]])
    return Text("Choose from: {names}.", names=joined(*names.values()))


def check_language(lang: str) -> None:
    """Refuse a language that our words do not come in."""
    if lang not in ("en", "es"):
        raise InputError("Unknown language '{lang}'. Use en or es.", lang=lang)
