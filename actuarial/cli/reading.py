"""The flags that settle what an input file leaves open."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

import typer

from actuarial.readers.options import DETECT, ReadOptions

Command = Callable[..., None]


def _flag(kind: Any, name: str, text: str) -> Any:
    return Annotated[kind, typer.Option(name, help=text)]


_FLAGS = {
    "decimal": _flag(
        Literal["point", "comma"] | None, "--decimal", "Decimal mark, if a file does not show it."
    ),
    "date_order": _flag(
        Literal["day-first", "month-first"] | None,
        "--date-order",
        "Order of dates, if a file does not show it.",
    ),
    "m_means": _flag(Literal["male", "female"] | None, "--m-means", "What the sex M is: masculino or mujer."),
    "percent": _flag(bool, "--percent", "Bare interest rates in files are percentages."),
    "per_mille": _flag(bool, "--per-mille", "A table file's rates are per thousand."),
    "encoding": _flag(str | None, "--encoding", "Encoding of files that are not Unicode or Windows-1252."),
}


def reading_flags(*names: str) -> Callable[[Command], Command]:
    """Give a command --decimal, --encoding and the named flags, in place of its parameter `reading`."""
    chosen = [name for name in _FLAGS if name in ("decimal", "encoding", *names)]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_flags(**given: Any) -> None:
            reading = ReadOptions(**{name: given.pop(name) for name in chosen})
            command(**given, reading=reading)

        keyword = inspect.Parameter.KEYWORD_ONLY
        own = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [parameter for parameter in own if parameter.name != "reading"] + [
            inspect.Parameter(name, keyword, default=getattr(DETECT, name), annotation=_FLAGS[name])
            for name in chosen
        ]
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_flags

    return decorate
