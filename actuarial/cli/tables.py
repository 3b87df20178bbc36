"""The summary of `tables`."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any

import actuarial
from actuarial.cli.terminal import literal, number, say, say_shortened, say_table
from actuarial.text import Text, filled, joined

_IN_SPAIN = {
    True: Text("admitted"),
    False: Text("not admitted for new prices"),
    None: Text("not named in law"),
}
_PURPOSES = {
    "death-cover": Text("death-cover"),
    "annuities": Text("annuities"),
    "mortality": Text("mortality"),
    "disability": Text("disability"),
}
_DIGITS = {"age": ".0f", "qx": ".7f", "lx": ",.1f", "life_expectancy": ".2f", "improvement": ".4f"}
_SELECT_YEARS_SHOWN = 3
_SOURCE, _STATUS, _FOR = Text("Source"), Text("Status"), Text("For", context="table")


def summarize(result: actuarial.Catalogue | actuarial.TableRates) -> None:
    content = result.content()
    if result.kind == "tables":
        for table in content["tables"]:
            _say_rates(table, content["birth_year"])
    elif content["tables"]:
        _say_catalogue(content["tables"], content["curves"])
    else:
        [curve] = content["curves"]
        say(joined(curve["name"], curve["title"], by=": "))
        _say_facts({_SOURCE: curve["source"], _STATUS: curve["status"]})
        rows = ([number(row["term"], spec="g"), number(row["rate"], spec=".5%")] for row in curve["rates"])
        say_table(["term", "rate"], rows, left=0)


def _say_catalogue(tables: list[dict[str, Any]], curves: list[dict[str, Any]]) -> None:
    sources = list(dict.fromkeys(item["source"] for item in (*tables, *curves)))
    say_table(
        [Text("Table"), Text("Sex"), _FOR, Text("Order"), Text("Ages"), Text("In Spain"), _SOURCE],
        (
            [
                table["name"],
                table["sex"],
                joined(_PURPOSES[table["purpose"]], table["base_year"] and Text("generational")),
                table["order"] or "",
                f"{table['first_age']}-{table['last_age']}",
                _IN_SPAIN[table["admitted"]],
                sources.index(table["source"]) + 1,
            ]
            for table in tables
        ),
        left=7,
    )
    say()
    for warning in dict.fromkeys(table["caution"] for table in tables if table["caution"]):
        say(warning)
    say()
    say_table(
        [Text("Curve"), Text("Years"), Text("Of"), _SOURCE],
        (
            [
                c["name"],
                filled("{:g}-{:g}", c["first_term"], c["last_term"]),
                c["title"],
                sources.index(c["source"]) + 1,
            ]
            for c in curves
        ),
        left=4,
    )
    say()
    _say_facts({str(place): source for place, source in enumerate(sources, 1)})
    say(Text("For a table's rates and its status in full: actuarial tables NAME"))


def _say_rates(table: dict[str, Any], birth_year: int | None) -> None:
    ages = Text(
        "{name}: ages {first} to {last}", name=table["name"], first=table["first_age"], last=table["last_age"]
    )
    say(
        joined(
            ages,
            None
            if table["closed"] or table["purpose"] == "disability"
            else Text("with survivors at the end"),
        )
    )
    generation = Text("as of {year}; see --birth-year", year=table["base_year"])
    if birth_year:
        generation = Text("born in {year}", year=birth_year)
    years = table["select_years"]
    _say_facts(
        {
            _FOR: joined(
                _PURPOSES.get(table["purpose"], table["purpose"]),
                table["order"] and Text("order {order}", order=table["order"]),
            ),
            Text("Rates", context="table"): table["base_year"] and joined(Text("generational"), generation),
            Text("Select"): years and Text("{years} years, by age at entry; qx is ultimate", years=years),
            _SOURCE: table["source"],
            _STATUS: table["status"],
        }
    )
    rows = table["rates"]
    digits = {key: spec for key, spec in _DIGITS.items() if key in rows[0]}
    digits |= {f"select_{year + 1}": _DIGITS["qx"] for year in range(min(years, _SELECT_YEARS_SHOWN))}
    shown = [
        row for row in rows if len(rows) <= 25 or row["age"] % 5 == 0 or row is rows[0] or row is rows[-1]
    ]
    say_table(
        list(digits), ([number(row[key], spec=spec) for key, spec in digits.items()] for row in shown), left=0
    )
    say_shortened(len(rows), len(shown))
    say()


def _say_facts(facts: Mapping[Any, str | None]) -> None:
    width = max(len(literal(label)) for label in facts) + 2
    for label, text in facts.items():
        if text:
            say(
                textwrap.fill(
                    literal(text),
                    100,
                    initial_indent=literal(label).ljust(width),
                    subsequent_indent=" " * width,
                )
            )
    say()
