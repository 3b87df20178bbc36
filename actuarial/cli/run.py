"""The summary of `run`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import actuarial
from actuarial.cli.execution import finish
from actuarial.cli.flags import Outputs
from actuarial.cli.terminal import number, say_table
from actuarial.text import Text


def execute(arguments: dict[str, Any], outputs: Outputs) -> None:
    result = actuarial.run(**arguments)
    if outputs.output is None and not outputs.json:
        book = Path(arguments["book"])
        outputs = replace(outputs, output=book.with_name(f"{book.stem}-results.xlsx"))
    finish(result, outputs, summarize)


def summarize(result: actuarial.Run) -> None:
    lines = (
        (step, figure, value if isinstance(value, str) else number(value))
        for step, figure, value in result.headlines()
    )
    say_table((Text("Step"), Text("Figure", context="item"), Text("Value")), lines, left=2)
