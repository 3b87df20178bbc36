"""`actuarial lifelib`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from actuarial.cli.options import FlowsOutput, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.cli.value import Threads
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.projection.portfolio.basicterm import LifelibValuation

_LABELS = ("PV of premiums", "- PV of claims", "- PV of expenses", "- PV of commissions", "Net present value")


@reading_flags()
def command(
    model_dir: Annotated[str, typer.Argument(help="The folder of a BasicTerm_M or BasicTerm_ME model.")],
    run_model: Annotated[
        bool,
        typer.Option("--run-model", help="Run the folder's own code through lifelib: for edited formulas."),
    ] = False,
    threads: Threads = None,
    output: Output = None,
    flows: FlowsOutput = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Value the inputs of a lifelib term model, and hand its flows to risk, immunize and comply."""
    from actuarial.api.lifelib import lifelib

    result = lifelib(model_dir, run_model=run_model, threads=threads, reading=reading)
    finish(result, _summarize, output=output, lang=lang, as_json=as_json, flows=flows)


def _summarize(result: LifelibValuation) -> None:
    say(f"{result.model}: {len(result.points):,} model points, valued by {result.engine}")
    say()
    say_table(["", ""], zip(_LABELS, map(number, result.totals.values()), strict=True))
    say()
    say("These include month 0; a flows file starts at month 1.")
