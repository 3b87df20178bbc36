"""The column that stands for a product's key."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from pydantic.fields import FieldInfo

from actuarial.choices import SEXES, YES_NO, Choices
from actuarial.products.keys import About, KeyRange, Keys, declared, type_parts
from actuarial.readers.sheet.columns import InputColumn, Kind

_KIND_OF_UNIT: dict[str, Kind] = {"rate": "rate", "share": "share"}


def key_columns(model: type[Keys]) -> dict[str, InputColumn]:
    """A column for each key that holds a value, by its key. One with no Spanish heading is not in the workbook."""
    return {
        key: _column(key, field, about)
        for key, field in model.model_fields.items()
        if (about := declared(field, About))
    }


def _column(key: str, field: FieldInfo, about: About) -> InputColumn:
    types, allowed = list(type_parts(field.annotation)), declared(field, KeyRange)
    default = None if field.is_required() else field.default
    column = InputColumn(
        about.column or key,
        spanish=about.spanish,
        help=about.help,
        required=about.required or field.is_required(),
        default=next(iter(default), None) if isinstance(default, tuple) else default,
        choices=YES_NO if bool in types else declared(field, Choices),
        holds="list" if tuple in types else about.holds,
    )
    if column.choices is SEXES:
        return replace(column, kind="sex")
    if dt.date in types:
        return replace(column, kind="date")
    if column.holds == "list" and int in types:
        return replace(column, unit="integer")
    if column.holds == "list" and allowed and allowed.unit == "money":
        return replace(column, kind="numbers", unit="money", low=allowed.low, high=allowed.high)
    if column.holds or not (int in types or float in types):
        return column
    if allowed:
        column = replace(column, low=allowed.low, high=allowed.high, above=allowed.above, unit=allowed.unit)
    return replace(column, kind="integer" if int in types else _KIND_OF_UNIT.get(column.unit or "", "number"))
