"""How to read what a file leaves open."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from actuarial.errors import InputError

_CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("day-first", "month-first"),
    "m_means": ("male", "female"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each option settles one ambiguity. A file that shows its own convention needs none."""

    decimal: Literal["point", "comma"] | None = None
    """Whether 1.000 is one (point) or a thousand (comma)."""
    date_order: Literal["day-first", "month-first"] | None = None
    m_means: Literal["male", "female"] | None = None
    """What M stands for in a column of sexes: masculino or mujer."""
    percent: bool = False
    """Bare interest rates are percentages: 3.5 is 3.5%."""
    per_mille: bool = False
    """A table's bare rates are per thousand."""
    encoding: str | None = None
    """For a text file that is not Unicode or Windows-1252."""

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(
                    "Unknown {name} '{getattr}'. Use {choices}.",
                    name=name,
                    getattr=getattr(self, name),
                    choices=" or ".join(choices),
                )
        try:
            if self.encoding is not None:
                b"text".decode(self.encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(
                "Unknown encoding '{encoding}'. Give one such as utf-8, cp850 or mac-roman.",
                encoding=self.encoding,
            ) from None


DETECT = ReadOptions()
"""No option given: the file must speak for itself."""
