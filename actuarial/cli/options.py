"""The options that commands share, and the ending that they share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Literal, TypeVar

import typer

from actuarial.cli.terminal import complain, say, say_json
from actuarial.results import Result
from actuarial.text import Language

Output = Annotated[
    Path | None, typer.Option("-o", "--output", help="Write a workbook (.xlsx) or a table (.csv, .parquet).")
]
FlowsOutput = Annotated[
    Path | None, typer.Option("--flows", help="Write the flows file that risk, immunize and comply read.")
]
Lang = Annotated[Language, typer.Option("--lang", help="Language of the workbook's labels.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Extrapolate = Annotated[
    Literal["flat-forward"] | None,
    typer.Option("--extrapolate", help="Carry the curve's last forward rate beyond its last term."),
]

R = TypeVar("R", bound=Result)


def finish(
    result: R,
    summarize: Callable[[R], None],
    *,
    output: Path | None,
    lang: Language,
    as_json: bool,
    flows: Path | None = None,
    written: Sequence[Path] = (),
) -> None:
    """Write the files, all or none; then print the warnings, and the JSON or the summary.

    `written` names the files that the command has written itself.
    """
    if output or flows:
        from actuarial.reports.output import save

        save(result, output, flows=flows, lang=lang)
    for note in result.warnings:
        complain("warning", note)
    if as_json:
        say_json(result.to_dict())
        return
    summarize(result)
    for path in filter(None, (output, flows, *written)):
        say(f"Wrote {path}")
