"""`run`: every step that an input workbook has inputs for."""

from typing import TYPE_CHECKING, Annotated

from actuarial.options import Option, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.api.workflow import Run
    from actuarial.results import FilePath


@command(
    Text(
        "Do every step that a workbook has inputs for, from price to legal tests.\n"
        "Without `-o` or --json, the results go to BOOK-results.xlsx beside it."
    ),
    reading=("date_order", "m_means", "percent", "per_mille"),
)
def run(
    book: Annotated["FilePath", Option(Text("An input workbook, as init writes it."))],
    *,
    reading: ReadOptions = DETECT,
) -> "Run":
    """Price, value, immunize, measure the risk and apply the legal tests, as far as the workbook is filled in."""
    from actuarial.api.workflow import run_workbook

    return run_workbook(book, reading)
