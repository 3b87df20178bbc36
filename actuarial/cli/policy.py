"""The options that `price` and `tariff` share."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

Product = Annotated[
    str, typer.Argument(metavar="PRODUCT", help="A product file, or a shipped product such as savings-55.")
]
Sex = Annotated[
    Literal["M", "F"] | None, typer.Option(case_sensitive=False, metavar="M|F", help="Male or female.")
]
Amount = Annotated[float | None, typer.Option(help="Sum insured, or an annuity's yearly amount.")]
Interest = Annotated[
    str | None, typer.Option(help="Pricing interest: a decimal rate, a curve's name or a file.")
]
IssueYear = Annotated[int | None, typer.Option(help="Calendar year of issue, for generational tables.")]
CloseTable = Annotated[
    bool, typer.Option("--close-table", help="Whoever outlives a mortality table dies in the next year.")
]
