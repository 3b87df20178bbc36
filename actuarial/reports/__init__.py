"""Results to workbooks and tabular files."""
