"""How to read what a file leaves open."""

from dataclasses import dataclass
from typing import Annotated, Literal

from actuarial.errors import InputError
from actuarial.options import Option, parameters_of
from actuarial.text import Text


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each option settles one ambiguity. A file that shows its own convention needs none."""

    decimal: Annotated[
        Literal["point", "comma"] | None, Option(Text("The decimal mark, if a file does not show it."))
    ] = None
    date_order: Annotated[
        Literal["day-first", "month-first"] | None,
        Option(Text("The order of dates, if a file does not show it.")),
    ] = None
    m_means: Annotated[
        Literal["male", "female"] | None, Option(Text("What the sex M is: masculino or mujer."))
    ] = None
    percent: Annotated[bool, Option(Text("Bare interest rates in files are percentages: 3.5 is 3.5%."))] = (
        False
    )
    per_mille: Annotated[bool, Option(Text("A table file's bare rates are per thousand."))] = False
    encoding: Annotated[
        str | None,
        Option(Text("The encoding of files that are not Unicode or Windows-1252."), metavar="NAME"),
    ] = None

    def __post_init__(self) -> None:
        for parameter in READ_OPTIONS:
            object.__setattr__(self, parameter.name, parameter.checked(getattr(self, parameter.name)))
        try:
            if self.encoding is not None:
                b"text".decode(self.encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(
                "Unknown encoding '{encoding}'. Give one such as utf-8, cp850 or mac-roman.",
                encoding=self.encoding,
            ) from None


READ_OPTIONS = parameters_of(ReadOptions)
DETECT = ReadOptions()
"""No option given: the file must speak for itself."""
