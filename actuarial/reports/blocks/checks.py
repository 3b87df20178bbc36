"""A table of `Check`s, each figure against its limits, and the verdicts of a test that is made row by row."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from actuarial.core.checks import OUTCOMES, Check
from actuarial.core.quantities import FORMATS
from actuarial.reports.toolkit import GENERAL, SCIENTIFIC, Book, Column
from actuarial.text import Text

VERDICT = Text("Verdict")
MARGIN = Text("Margin")
COLOURS: dict[str, Any] = {"good": OUTCOMES[True], "bad": OUTCOMES[False]}
"""A column's options that show a pass in green and a failure in red."""

_WORST_CASE = Text("First failure, or tightest case")


@dataclass(frozen=True)
class CheckFormulas:
    """A check as formulas. A limit that has none stands as the program gave it.

    With no `passes`, the figure must lie within its limits, give or take the check's own allowance or else
    the share `rounding` of its size.
    """

    figure: str
    minimum: str | None = None
    maximum: str | None = None
    passes: str | None = None
    where: str | None = None


def check_columns(
    book: Book,
    checks: Sequence[Check],
    formulas: Mapping[str, CheckFormulas],
    *,
    outcomes: Mapping[bool | None, Text] = OUTCOMES,
    where: Text = _WORST_CASE,
    stale: str | None = None,
    tolerance: float | None = None,
) -> list[Column]:
    """A row for each check, with the formulas of its key. One with none, or not assessed, is fixed.

    While the condition `stale` holds, a fixed verdict says that it was not rechecked. With a `tolerance`, the
    margins must be the program's; the verdicts always must.
    """
    rows = [(check, None if check.passed is None else formulas.get(check.key)) for check in checks]
    formats = [FORMATS[check.unit].cell for check in checks]
    words = [outcomes[check.passed] for check in checks]
    margins = [check.margin for check in checks]

    def figures(key: str, label: Text) -> Column:
        each = [getattr(live, key) if live else None for _, live in rows]
        return Column(key, label, [getattr(check, key) for check in checks], formats, each=each)

    def verdict(check: Check, live: CheckFormulas | None) -> str | None:
        if live:
            return _verdict(book, live.passes or _within_limits(check), outcomes)
        return (
            stale and f"IF({stale},{book.quote(Text('not rechecked'))},{book.quote(outcomes[check.passed])})"
        )

    columns = [Column("name", Text("Test"), [check.name for check in checks])]
    if any(check.article for check in checks):
        columns.append(Column("rule", Text("Rule"), [check.article for check in checks]))
    columns += [
        Column(
            "verdict",
            VERDICT,
            words,
            GENERAL,
            each=[verdict(check, live) for check, live in rows],
            expect=[book.say(word) for word in words],
            good=outcomes[True],
            bad=outcomes[False],
        ),
        figures("figure", Text("Figure", context="value")),
        figures("minimum", Text("Least")),
        figures("maximum", Text("Most")),
        Column(
            "margin",
            MARGIN,
            margins,
            formats,
            each=[_margin(check, live) if live else None for check, live in rows],
            expect=None if tolerance is None else margins,
            tolerance=tolerance or 0.0,
        ),
    ]
    if any(not math.isnan(check.allowance) for check in checks):
        columns.append(
            Column("allowance", Text("Allowance for rounding"), [c.allowance for c in checks], SCIENTIFIC)
        )
    places = [None if live else check.where or check.time for check, live in rows]
    each = [live.where if live else None for _, live in rows]
    return [*columns, Column("where", where, places, GENERAL, each=each)]


def _margin(check: Check, live: CheckFormulas) -> str:
    gaps = []
    if live.minimum or math.isfinite(check.minimum):
        gaps.append("[figure]-[minimum]")
    if live.maximum or math.isfinite(check.maximum):
        gaps.append("[maximum]-[figure]")
    least = gaps[0] if len(gaps) == 1 else f"MIN({','.join(gaps)})"
    return f'IF([figure]="","",{least})'


def _within_limits(check: Check) -> str:
    allowance = "rounding*ABS([figure])" if math.isnan(check.allowance) else "[allowance]"
    return f'IF([figure]="",FALSE,[margin]>=-{allowance})'


def _verdict(book: Book, passes: str, outcomes: Mapping[bool | None, Text] = OUTCOMES) -> str:
    return f"IF({passes},{book.quote(outcomes[True])},{book.quote(outcomes[False])})"


def verdict_column(book: Book, key: str, passes: str, expect: Iterable[bool], **options: Any) -> Column:
    """The verdict of the condition `passes` on each row, which must be the program's."""
    words = [book.say(OUTCOMES[bool(passed)]) for passed in expect]
    return Column(key, VERDICT, _verdict(book, passes), GENERAL, expect=words, **COLOURS, **options)


def none_fails(book: Book, verdicts: str) -> str:
    """The condition that no row of a column of verdicts fails."""
    return f"COUNTIF([{verdicts}:],{book.quote(OUTCOMES[False])})=0"


def tightest_row(margins: str) -> str:
    """The row with the least margin."""
    return f"MATCH(MIN([{margins}:]),[{margins}:],0)"


def worst_row(book: Book, verdicts: str, margins: str) -> str:
    """The first row that fails, or else the tightest."""
    return f"IFERROR(MATCH({book.quote(OUTCOMES[False])},[{verdicts}:],0),{tightest_row(margins)})"
