"""The summary of `init`."""

from __future__ import annotations

from typing import Any

import actuarial
from actuarial.cli.flags import Outputs
from actuarial.cli.terminal import say, say_json
from actuarial.text import Text


def execute(arguments: dict[str, Any], outputs: Outputs) -> None:
    book, *samples = actuarial.init(**arguments)
    if outputs.json:
        say_json({"workbook": str(book), "samples": [str(path) for path in samples]})
    else:
        say(Text("Wrote {book} and {count} sample files.", book=book, count=len(samples)))
        say(Text("Fill in the workbook, then: actuarial run {book}", book=book))
