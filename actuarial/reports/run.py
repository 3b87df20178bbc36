"""The results workbook of `run`: the headlines, then each step's own report."""

from __future__ import annotations

from typing import Any

from actuarial.core.checks import OUTCOMES
from actuarial.reports.output import add_report
from actuarial.reports.toolkit import Book, Column
from actuarial.text import Text


def build(book: Book, result: Any) -> None:
    book.describe(
        Text("Results of the input workbook"),
        Text(
            "Each step has its own sheets, whose tabs start with its name. A step recalculates on its own "
            "inputs; to carry a change from one step to the next, edit the input workbook and run it again."
        ),
    )
    steps, figures, values = zip(*result.headlines(), strict=True)
    book.results.note(Text("The figures as run; they are not formulas."))
    book.results.table(
        "headlines",
        [
            Column("step", Text("Step"), steps),
            Column("figure", Text("Figure", context="item"), figures),
            Column("value", Text("Value"), values, good=OUTCOMES[True], bad=OUTCOMES[False]),
        ],
    )
    for label, part in result.parts:
        add_report(book.section(label), part)
