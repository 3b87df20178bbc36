"""The results workbook of `run`: the headlines, then each step's own report."""

from __future__ import annotations

from typing import Any

from actuarial.regulation.verdict import OUTCOMES
from actuarial.reports.output import add_report
from actuarial.reports.toolkit import Book, Column
from actuarial.text import Text


def build(book: Book, result: Any) -> None:
    book.describe(
        Text("Results of the input workbook", "Resultados del libro de datos"),
        Text(
            "Each step has its own sheets, whose tabs start with its name. A step recalculates on its own "
            "inputs; to carry a change from one step to the next, edit the input workbook and run it again.",
            "Cada paso tiene sus hojas, cuyas pestañas empiezan por su nombre. Cada paso se recalcula con sus "
            "propios datos; para llevar un cambio al siguiente, edite el libro de datos y repita el cálculo.",
        ),
    )
    steps, figures, values = zip(*result.headlines(), strict=True)
    book.results.note(
        Text("The figures as run; they are not formulas.", "Las cifras del cálculo; no son fórmulas.")
    )
    book.results.table(
        "headlines",
        [
            Column("step", Text("Step", "Paso"), steps),
            Column("figure", Text("Figure", "Concepto"), figures),
            Column("value", Text("Value", "Valor"), values, good=OUTCOMES[True], bad=OUTCOMES[False]),
        ],
    )
    for label, part in result.parts:
        add_report(book.section(label), part)
