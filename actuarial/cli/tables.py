"""`actuarial tables`."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from actuarial.cli.options import Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.decrements.overview import Catalogue, TableRates

_IN_SPAIN = {True: "admitted", False: "not admitted for new prices", None: "not named in law"}
_FORMATS = {"age": "d", "qx": ".7f", "lx": ",.1f", "life_expectancy": ".2f", "improvement": ".4f"}
_SELECT_YEARS_SHOWN = 3


@reading_flags("percent", "per_mille", "m_means")
def command(
    name: Annotated[str | None, typer.Argument(help="A table's or curve's name, or a table file.")] = None,
    sex: Annotated[Literal["M", "F"] | None, typer.Option(help="Of a table for each sex, only this.")] = None,
    base_year: Annotated[
        int | None, typer.Option(help="The year that a generational file's qx describe.")
    ] = None,
    birth_year: Annotated[int | None, typer.Option(help="Show this generation's rates.")] = None,
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """List the shipped tables and curves, or show one table."""
    from actuarial.api.tables import tables

    result = tables(name, sex=sex, base_year=base_year, birth_year=birth_year, reading=reading)
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)


def _summarize(result: Catalogue | TableRates) -> None:
    content = result.content()
    if result.kind == "tables":
        for table in content["tables"]:
            _say_rates(table, content["birth_year"])
    elif content["tables"]:
        _say_catalogue(content["tables"], content["curves"])
    else:
        [curve] = content["curves"]
        say(f"{curve['name']}: {curve['title']}")
        _say_facts(Source=curve["source"], Status=curve["status"])
        say_table(["term", "rate"], ([f"{r['term']:g}", f"{r['rate']:.5%}"] for r in curve["rates"]), left=0)


def _say_catalogue(tables: list[dict[str, Any]], curves: list[dict[str, Any]]) -> None:
    sources = list(dict.fromkeys(item["source"] for item in (*tables, *curves)))
    say_table(
        ["Table", "Sex", "For", "Order", "Ages", "In Spain", "Source"],
        (
            [
                t["name"],
                t["sex"],
                t["purpose"] + (", generational" if t["base_year"] else ""),
                t["order"] or "",
                f"{t['first_age']}-{t['last_age']}",
                _IN_SPAIN[t["admitted"]],
                sources.index(t["source"]) + 1,
            ]
            for t in tables
        ),
        left=7,
    )
    say()
    for caution in dict.fromkeys(table["caution"] for table in tables if table["caution"]):
        say(caution)
    say()
    say_table(
        ["Curve", "Years", "Of", "Source"],
        (
            [c["name"], f"{c['first_term']:g}-{c['last_term']:g}", c["title"], sources.index(c["source"]) + 1]
            for c in curves
        ),
        left=4,
    )
    say()
    _say_facts(**{str(place): source for place, source in enumerate(sources, 1)})
    say("For a table's rates and its status in full: actuarial tables NAME")


def _say_rates(table: dict[str, Any], birth_year: int | None) -> None:
    end = "" if table["closed"] or table["purpose"] == "disability" else ", with survivors at the end"
    say(f"{table['name']}: ages {table['first_age']} to {table['last_age']}{end}")
    generation = f"born in {birth_year}" if birth_year else f"as of {table['base_year']}; see --birth-year"
    _say_facts(
        For=table["purpose"] and table["purpose"] + (f", order {table['order']}" if table["order"] else ""),
        Rates=table["base_year"] and f"generational, {generation}",
        Select=table["select_years"] and f"{table['select_years']} years, by age at entry; qx is ultimate",
        Source=table["source"],
        Status=table["status"],
    )
    select = [f"select_{year + 1}" for year in range(min(table["select_years"], _SELECT_YEARS_SHOWN))]
    formats = {key: spec for key, spec in _FORMATS.items() if key in table["rates"][0]}
    formats |= dict.fromkeys(select, _FORMATS["qx"])
    rows = table["rates"]
    shown = [
        row for row in rows if len(rows) <= 25 or row["age"] % 5 == 0 or row is rows[0] or row is rows[-1]
    ]
    say_table(
        list(formats), ([number(row[key], spec) for key, spec in formats.items()] for row in shown), left=0
    )
    if len(shown) < len(rows):
        say("Every age is in --json and -o.")
    say()


def _say_facts(**facts: str | None) -> None:
    width = max(map(len, facts)) + 2
    for label, text in facts.items():
        if text:
            say(textwrap.fill(text, 100, initial_indent=label.ljust(width), subsequent_indent=" " * width))
    say()
