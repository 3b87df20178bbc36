"""The input workbook, which `init` writes and `run` reads. Its columns are those declared for the other files."""
