"""What a sheet is made of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from actuarial.reports.toolkit.cells import CellRun
from actuarial.reports.toolkit.styles import MONEY

ChartKind = Literal["line", "column", "stacked", "bar", "area", "scatter", "points", "box"]
"""`scatter` joins its points on a numeric x axis, and `points` does not.

A `box` takes five columns, none negative: the lower quartile, the median less that, the upper quartile less
the median, and the lengths of the lower and the upper whisker.
"""


@dataclass(frozen=True, eq=False)
class Column:
    """`content` is a formula template to copy down, or the column's values (None or NaN for a blank)."""

    key: str
    label: str
    content: str | Iterable[Any]
    format: str | Sequence[str] = MONEY
    """One number format, or one for each row."""
    _: KW_ONLY
    unit: str = ""
    group: str = ""
    """A band over adjacent columns that share it."""
    note: str = ""
    """What the column means; the Guide sheet lists it."""
    first: str | None = None
    last: str | None = None
    """Templates for the first and last rows, where a recursion starts."""
    each: Sequence[str | None] | None = None
    """A template for each row of a summary whose rows differ; None keeps that row's `content`."""
    editable: bool = False
    between: tuple[float, float] | None = None
    """What may be typed into an editable column."""
    total: str | None = None
    """The defined name of the column's sum, which is shown under it."""
    expect: Iterable[Any] | None = None
    """The engine's figures for the first rows. NaN expects no number, and None expects nothing."""
    tolerance: float = 0.0
    """An absolute allowance on top of 1e-8 relative."""
    good: str | None = None
    bad: str | None = None
    """Verdict words to show in green and in red."""
    strong: bool = False
    words: bool = False
    """Formulas that may give sentences later: they are set flush left, with room."""

    @property
    def formats(self) -> Sequence[str]:
        """`format` as a list."""
        return [self.format] if isinstance(self.format, str) else self.format


@dataclass(frozen=True)
class Plot:
    """One series of a chart, where "table.column" alone is not enough."""

    y: str
    label: str | None = None
    x: str | None = None
    kind: ChartKind | None = None
    rows: range | None = None
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    kind: ChartKind
    x: str
    plots: tuple[Plot, ...]
    x_title: str | None
    y_title: str | None
    y_format: str | None
    beside: bool


@dataclass(frozen=True, eq=False)
class TableBlock:
    columns: tuple[Column, ...]
    runs: tuple[CellRun, ...]
    totals: dict[str, CellRun]
    freeze: int


@dataclass(frozen=True, eq=False)
class Figure:
    """A label and one cell, whose format, unit and rules are held as a column of one row."""

    column: Column
    run: CellRun
    whole: bool = False
    choices: Sequence[Any] | None = None


@dataclass(frozen=True)
class HeadingBlock:
    text: str


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class Fact:
    """A label and words. With `link`, the label leads to the sheet of that name."""

    label: str
    text: str
    link: bool = False


@dataclass(frozen=True, eq=False)
class Banner:
    """A formula that gives a warning, or "" when all is well."""

    run: CellRun


SheetBlock = TableBlock | Figure | HeadingBlock | Note | Fact | Banner | Chart
