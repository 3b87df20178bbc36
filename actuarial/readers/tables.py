"""A decrement table from a catalogue name or a file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

from actuarial.decrements.entry import CatalogueEntry
from actuarial.decrements.table import Table
from actuarial.errors import InputError, suggestion
from actuarial.readers.catalogue import is_bare_name, named, table_entries
from actuarial.readers.files import first_bytes, locate
from actuarial.readers.sheet import DETECT, Location, ReadOptions
from actuarial.readers.table_sheet import tables_in_sheet
from actuarial.text import Text, alternatives


def read_table(
    spec: Location | Table,
    *,
    folder: Path | None = None,
    sex: Literal["M", "F"] | None = None,
    base_year: int | None = None,
    reading: ReadOptions | None = None,
) -> Table:
    """The table of a name (`GRM-95`), or of a CSV, workbook, Parquet or XTbML file relative to `folder`.

    `sex` chooses where the name or file has a table for each, as does `file.csv#F`; `file.xml#2` chooses
    among an XTbML file's tables. `base_year` is the year that a generational table's qx describe.
    """
    if sex not in (None, "M", "F"):
        raise InputError("Unknown sex '{sex}'. Use M or F.", sex=sex)
    found = read_tables(spec, folder=folder, base_year=base_year, reading=reading)
    chosen = [table for table in found if len(found) == 1 or table.sex == sex]
    if not chosen:
        names = alternatives([f"'{table.name}'" for table in found])
        raise InputError(
            "There is a table for each sex. Choose one with `--sex M` or `--sex F`, or as {names}.",
            names=names,
        )
    return chosen[0]


def read_tables(
    spec: Location | Table,
    *,
    folder: Path | None = None,
    base_year: int | None = None,
    reading: ReadOptions | None = None,
) -> Sequence[Table]:
    """The one table of a name or file, or the men's and the women's."""
    if base_year is not None and base_year not in range(1850, 2301):
        raise InputError(
            "The base year {base_year} is not a year from 1850 to 2300. Correct it.", base_year=base_year
        )
    if isinstance(spec, Table):
        tables: Sequence[Table] = [spec]
    elif entries := named(spec, table_entries()):
        tables = [shipped_table(entry) for entry in entries]
    elif is_bare_name(spec, folder):
        names = (name for entry in table_entries() for name in (entry.family, entry.name))
        raise InputError(
            "There is no table '{name}'. {hint} A file also serves.",
            name=spec,
            hint=suggestion(str(spec), names),
        )
    else:
        tables = [
            _with_padding_warning(table) for table in _in_file(spec, folder, base_year, reading or DETECT)
        ]
    for table in tables:
        if base_year not in (None, table.base_year):
            fact = (
                Text("has the base year {year}", year=table.base_year)
                if table.base_year
                else Text("has no improvement")
            )
            raise InputError(
                "{name} {fact}, so base_year {base_year} cannot apply. Leave it out.",
                name=table.name,
                fact=fact,
                base_year=base_year,
            )
    return tables


@cache
def shipped_table(entry: CatalogueEntry) -> Table:
    [table] = tables_in_sheet(entry.path, None, entry.base_year, DETECT)
    details = ("name", "purpose", "sex", "order", "admitted", "status", "publisher", "caution")
    return replace(table, **{key: getattr(entry, key) for key in details})


def _in_file(spec: Location, folder: Path | None, base_year: int | None, reading: ReadOptions) -> list[Table]:
    if not isinstance(spec, str | os.PathLike):
        return tables_in_sheet(spec, None, base_year, reading)
    path, part = locate(spec, folder)
    start = first_bytes(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"<"):
        from actuarial.readers.xtbml import read_xtbml

        return [read_xtbml(path, part, reading)]
    sheet, _, sex = (part or "").rpartition("#")
    if sex.upper() not in ("M", "F") or (start.startswith(b"PK") and not sheet):
        return tables_in_sheet(spec, folder, base_year, reading)
    tables = tables_in_sheet(f"{path}#{sheet}", None, base_year, reading)
    if not any(table.sex == sex.upper() for table in tables):
        raise InputError("{path} has no table marked for sex {sex}. Leave out #{sex}.", path=path, sex=sex)
    return [table for table in tables if table.sex == sex.upper()]


def _with_padding_warning(table: Table) -> Table:
    """Some files pad the ages that a table lacks with zeros."""
    if table.qx[0] or table.purpose == "disability":
        return table
    last = table.first_age + int((table.qx.cumsum() == 0).sum()) - 1
    warning = Text(
        "{name} has a rate of exactly 0 from age {first} to {last}. "
        "If those ages are unknown, leave them out of the file.",
        name=table.name,
        first=table.first_age,
        last=last,
    )
    return replace(table, caution=warning)
