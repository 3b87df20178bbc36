"""The summary of `tariff`."""

from __future__ import annotations

import actuarial
from actuarial.cli.terminal import number, say, say_shortened, say_table
from actuarial.core.quantities import label
from actuarial.text import Text, filled, joined


def summarize(result: actuarial.Tariff) -> None:
    single = Text("single gross premiums for an amount of {amount:,.2f}")
    title = (
        single
        if result.product.has_single_premium
        else Text("yearly gross premiums for an amount of {amount:,.2f}")
    )
    say(joined(result.product.name, filled(title, amount=result.amount), by=": "))
    cells = {(row.sex, row.age, row.term): row.gross_premium for row in result.rates.itertuples()}
    sexes, ages, terms = (list(dict.fromkeys(axis)) for axis in zip(*cells, strict=True))
    shown_ages, shown_terms = ages[:: -(-len(ages) // 12)], terms[:: -(-len(terms) // 6)]
    for sex in sexes:
        say()
        headings = [
            joined(label("age"), sex and f"({sex})", by=" "),
            *(Text("{years} years", years=term) if term else Text("Whole life") for term in shown_terms),
        ]
        say_table(headings, ([age, *(number(cells[sex, age, t]) for t in shown_terms)] for age in shown_ages))
    say_shortened(len(cells), len(sexes) * len(shown_ages) * len(shown_terms))
