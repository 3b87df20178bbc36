"""The one reading layer: rows under headings, from CSV, a workbook, Parquet or a DataFrame.

A reader declares its `InputColumn`s and gets an `InputTable` of whole-column arrays.
"""

from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.sheet.columns import InputColumn
from actuarial.readers.sheet.read import Location, read_sheet, stream_sheet
from actuarial.readers.sheet.rows import InputTable, RowProblem

__all__ = [
    "DETECT",
    "InputColumn",
    "InputTable",
    "Location",
    "ReadOptions",
    "RowProblem",
    "read_sheet",
    "stream_sheet",
]
