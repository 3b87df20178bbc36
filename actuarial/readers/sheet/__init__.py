"""The one reading layer: rows under headings, from CSV, a workbook, Parquet or a DataFrame.

A reader declares its `Column`s and gets a `Sheet` of whole-column arrays.
"""

from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.sheet.columns import Column
from actuarial.readers.sheet.read import Location, read_sheet, stream_sheet
from actuarial.readers.sheet.rows import Problem, Sheet

__all__ = ["DETECT", "Column", "Location", "Problem", "ReadOptions", "Sheet", "read_sheet", "stream_sheet"]
