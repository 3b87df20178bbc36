"""The largest inputs that are read. Each is well above real use; docs/files.md lists them."""

MEGABYTE = 2**20

FILE_BYTES = 20 * 1024 * MEGABYTE
"""A policy file, which is read in chunks."""
ROWS = 200_000_000

WHOLE_FILE_BYTES = 100 * MEGABYTE
"""Any other table of data, which is held whole."""
WHOLE_ROWS = 1_000_000
WHOLE_CELLS = 10_000_000

TEXT_BYTES = 10 * MEGABYTE
"""A product file or an XTbML table."""

UNPACKED_BYTES = 1024 * MEGABYTE
"""All the parts of a workbook, or one row group of a Parquet file."""
PART_BYTES = 100 * MEGABYTE
"""A part of a workbook other than a sheet: its texts or its styles."""
PACKING_RATIO = 100
"""Real workbooks unpack to 5 to 30 times their size."""
SHEET_ROWS = 1_048_576

COLUMNS = 2_000
LINE_CHARACTERS = MEGABYTE
TITLE_ROWS = 100
"""The headings are looked for in this many rows."""

AGE = 150
TERM_YEARS = 1_000
AMOUNT = 1e18
