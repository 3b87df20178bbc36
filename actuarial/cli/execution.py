"""Running a command: call its function, write its files, and print its warnings and its JSON or summary.

The module of a command's name in this package may define `summarize(result)` and `conclude(result)`, which has the
last word even after JSON; or `execute(arguments, outputs)` to do it all. With none, the main table is printed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typer

import actuarial
from actuarial.cli.flags import Outputs
from actuarial.cli.terminal import LANGUAGE, complain, say, say_json, say_table
from actuarial.results import Result
from actuarial.text import Text


def execute(name: str, arguments: dict[str, Any], outputs: Outputs) -> None:
    module = f"actuarial.cli.{name}"
    own = vars(import_module(module)) if find_spec(module) else {}
    if "execute" in own:
        own["execute"](arguments, outputs)
        return
    result = getattr(actuarial, name)(**arguments)
    finish(result, outputs, own.get("summarize", _say_main_table), conclude=own.get("conclude"))


def finish(
    result: Result,
    outputs: Outputs,
    summarize: Callable[[Any], None],
    *,
    conclude: Callable[[Any], None] | None = None,
    written: Sequence[Path] | None = None,
) -> None:
    """Write the files, all or none, unless the command has `written` them itself; then print, and exit."""
    if written is None:
        written = [path for path in (outputs.output, outputs.flows) if path]
        if written:
            actuarial.save(result, outputs.output, flows=outputs.flows, lang=LANGUAGE.get())
    for warning in result.warnings:
        complain(Text("warning"), warning)
    if outputs.json:
        say_json(result.to_dict())
    else:
        summarize(result)
        for path in written:
            say(Text("Wrote {path}", path=path))
    if conclude:
        conclude(result)
    if result.failed:
        raise typer.Exit(1)


def _say_main_table(result: Result) -> None:
    frame = result.to_frame()
    say_table(list(frame.columns), frame.itertuples(index=False))
