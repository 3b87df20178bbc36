"""`actuarial run`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from actuarial.cli.options import Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say_table
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.api.run import Run


@reading_flags("date_order", "percent", "m_means", "per_mille")
def command(
    book: Annotated[str, typer.Argument(help="An input workbook, as init writes it.")],
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Do every step that a workbook has inputs for, from price to legal tests.

    Without -o or --json, the results go to BOOK-results.xlsx beside it.
    """
    from actuarial.api.run import run

    result = run(book, reading=reading)
    if output is None and not as_json:
        output = Path(book).with_name(f"{Path(book).stem}-results.xlsx")
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)
    if result.failed:
        raise typer.Exit(1)


def _summarize(result: Run) -> None:
    lines = (
        (step, figure, value if isinstance(value, str) else number(value))
        for step, figure, value in result.headlines()
    )
    say_table(("Step", "Figure", "Value"), lines, left=2)
