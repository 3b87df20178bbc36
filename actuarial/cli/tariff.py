"""The summary of `tariff`."""

from __future__ import annotations

import actuarial
from actuarial.cli.price import say_own_terms
from actuarial.cli.terminal import number, say, say_shortened, say_table
from actuarial.core.quantities import label
from actuarial.text import Text, filled, joined


def summarize(result: actuarial.Tariff) -> None:
    title = Text("yearly gross premiums for an amount of {amount:,.2f}")
    if result.product.has_single_premium:
        title = Text("single gross premiums for an amount of {amount:,.2f}")
    elif not result.product.has_level_premium:
        title = Text("first year's gross premiums for an amount of {amount:,.2f}")
    say(joined(result.product.name, filled(title, amount=result.amount), by=": "))
    say_own_terms(result.sample)
    cells = {(row.sex, row.age, row.term): row.gross_premium for row in result.rates.itertuples()}
    sexes, ages, terms = (list(dict.fromkeys(axis)) for axis in zip(*cells, strict=True))
    shown_ages, shown_terms = ages[:: -(-len(ages) // 12)], terms[:: -(-len(terms) // 6)]
    for sex in sexes:
        say()
        headings = [
            joined(label("age"), sex and f"({sex})", by=" "),
            *map(result.term_in_words, shown_terms),
        ]
        say_table(headings, ([age, *(number(cells[sex, age, t]) for t in shown_terms)] for age in shown_ages))
    say_shortened(len(cells), len(sexes) * len(shown_ages) * len(shown_terms))
