"""`actuarial tariff`."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated

import typer

from actuarial.cli import policy
from actuarial.cli.options import Extrapolate, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.errors import InputError
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.projection.tariff import Tariff


@reading_flags("percent", "per_mille")
def command(
    product: policy.Product,
    ages: Annotated[str, typer.Option(help="Ages at issue: 20-65, or 30,40,50.")],
    terms: Annotated[
        str | None, typer.Option(help="Terms in years: 5,10,20, or 5-30. Default: the sample's.")
    ] = None,
    sex: policy.Sex = None,
    amount: policy.Amount = None,
    interest: policy.Interest = None,
    issue_year: policy.IssueYear = None,
    extrapolate: Extrapolate = None,
    close_table: policy.CloseTable = False,
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Write a rate book by age, term and sex."""
    from actuarial.api.tariff import tariff

    result = tariff(
        product,
        ages=_whole_numbers("--ages", ages),
        terms=None if terms is None else _whole_numbers("--terms", terms),
        sex=sex,
        amount=amount,
        interest=interest,
        issue_year=issue_year,
        extrapolate=extrapolate,
        close_table=close_table,
        reading=reading,
    )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)


def _whole_numbers(flag: str, text: str) -> list[int]:
    numbers: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,3})(?:\s*-\s*([0-9]{1,3}))?\s*", item)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
        if not span:
            raise InputError(
                f"{flag}: '{item}' is not a number of years or a rising range. Write 20-65, or 5,10,20."
            )
        numbers += span
    return numbers


def _summarize(result: Tariff) -> None:
    unit = "single" if result.product.has_single_premium else "yearly"
    say(f"{result.product.name}: {unit} gross premiums for an amount of {number(result.amount)}")
    cells = {(row.sex, row.age, row.term): row.gross_premium for row in result.rates.itertuples()}
    sexes, ages, terms = (list(dict.fromkeys(axis)) for axis in zip(*cells, strict=True))
    shown_ages, shown_terms = ages[:: -(-len(ages) // 12)], terms[:: -(-len(terms) // 6)]
    for sex in sexes:
        say()
        headings = [
            f"Age ({sex})" if sex else "Age",
            *(f"{t} years" if t else "Whole life" for t in shown_terms),
        ]
        say_table(headings, ([age, *(number(cells[sex, age, t]) for t in shown_terms)] for age in shown_ages))
    if len(shown_ages) < len(ages) or len(shown_terms) < len(terms):
        say(f"-o FILE or --json gives all {len(cells):,} cells.")
