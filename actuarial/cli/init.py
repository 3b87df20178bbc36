"""`actuarial init`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from actuarial.cli.options import Json, Lang
from actuarial.cli.terminal import say, say_json


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    lang: Lang = "en",
    as_json: Json = False,
) -> None:
    """Copy editable samples, and write an input workbook for run."""
    from actuarial.api.init import init

    book, *samples = init(folder, lang=lang)
    if as_json:
        say_json({"workbook": str(book), "samples": [str(path) for path in samples]})
    else:
        say(f"Wrote {book} and {len(samples)} sample files.")
        say(f"Fill in the workbook, then: actuarial run {book}")
