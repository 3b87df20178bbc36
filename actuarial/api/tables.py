"""`tables`: the catalogue of shipped tables and curves, or one table's rates."""

from typing import TYPE_CHECKING, Annotated

from actuarial.conventions import Sex
from actuarial.errors import InputError
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.decrements.overview import Catalogue, TableRates
    from actuarial.decrements.table import Table
    from actuarial.readers.sheet import Location


@command(
    Text("List the shipped tables and curves, or show one table."),
    reading=("m_means", "percent", "per_mille"),
)
def tables(
    name: Annotated[
        "Location | Table | None", Option(Text("A table's or curve's name, or a table file."))
    ] = None,
    *,
    sex: Annotated[Sex | None, Option(Text("Of a table for each sex, only this."))] = None,
    base_year: Annotated[int | None, Option(Text("The year that a generational file's qx describe."))] = None,
    birth_year: Annotated[
        int | None,
        Option(
            Text("Show this generation's rates, not those of the base year."), "integer", Range(1850, 2300)
        ),
    ] = None,
    reading: ReadOptions = DETECT,
) -> "Catalogue | TableRates":
    """The catalogue; or the rates, source and legal status of a shipped table or curve, or of a file."""
    from actuarial.decrements.overview import Catalogue, TableRates
    from actuarial.readers.catalogue import curve_entries, named, table_entries
    from actuarial.readers.curves import shipped_curve
    from actuarial.readers.tables import read_tables, shipped_table

    curves = curve_entries() if name is None else tuple(named(name, curve_entries()))
    if name is None or curves:
        if (sex, base_year, birth_year, reading) != (None, None, None, DETECT):
            raise InputError("These options are for a decrement table. Name one, or leave them out.")
        return Catalogue(
            tuple((entry, shipped_table(entry)) for entry in table_entries() if name is None),
            tuple((entry, shipped_curve(entry)) for entry in curves),
        )
    if reading != DETECT and named(name, table_entries()):
        raise InputError(
            "{name} is a shipped table, and these options are for reading a file. Leave them out.", name=name
        )
    found = read_tables(name, base_year=base_year, reading=reading)
    chosen = [table for table in found if sex in (None, table.sex)]
    if not chosen:
        raise InputError(
            "{name} has no table marked for sex {sex}. Leave out --sex.", name=found[0].name, sex=sex
        )
    if birth_year is not None and any(table.improvement is None for table in chosen):
        raise InputError(
            "{name} is the same for every generation. Leave out --birth-year.", name=chosen[0].name
        )
    return TableRates(tuple(chosen), birth_year)
