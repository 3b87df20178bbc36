"""Printing, in the user's language. Their own text is shown as typed: no markup or control character is acted on."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from actuarial.core.quantities import FORMATS, QUANTITIES, Unit
from actuarial.text import Language, Text, filled, localize

LANGUAGE: ContextVar[Language] = ContextVar("language", default="en")

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def literal(text: str) -> str:
    """The text in the user's language, with its control characters spelled out."""
    return _CONTROL.sub(
        lambda match: match[0].encode("unicode_escape").decode(), localize(text, LANGUAGE.get())
    )


def say(text: str = "") -> None:
    """Print a line of the summary."""
    print(literal(text))


def complain(label: Text, text: str) -> None:
    """Print an error or a warning, on standard error so that JSON stays clean."""
    print(f"{literal(label)}: {literal(text)}", file=sys.stderr)


def number(value: float | None, unit: Unit = "money", spec: str | None = None) -> str:
    """A figure in its unit's format, or in that of `spec`; a dash where it is undefined."""
    if value is None or math.isnan(value):
        return "-"
    return filled(f"{{:z{spec or FORMATS[unit].text}}}", float(value))


def quantity(figures: Mapping[Any, Any], key: str) -> str:
    """One of the figures, in the format of the quantity that its key names."""
    return number(figures[key], QUANTITIES[key].unit)


def say_table(headings: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """Print aligned columns, the first `left` of them flush left. No cell is cut to fit the screen."""
    lines = [[literal(filled("{}", cell)).replace("\n", "\\n") for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    if any(headings):
        lines.insert(1, ["-" * width for width in widths])
    else:
        del lines[0]
    for line in lines:
        cells = (
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def say_shortened(count: int, shown: int) -> None:
    """Under a table that shows only some of its rows, say where the rest are."""
    if shown < count:
        say(
            Text(
                "{shown:,} of {count:,} are shown. --json and `-o FILE.xlsx` give them all.",
                shown=shown,
                count=count,
            )
        )


def say_json(content: dict[str, Any]) -> None:
    """Print plain data as JSON, which is the same in either language."""
    print(json.dumps(content, indent=2, allow_nan=False))


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int | None], None]]:
    """Yield `report(done, total)`, which draws a bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(literal(description), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
