"""Rewrite the docs' reference tables from the declarations: python tools/reference_tables.py

A table stands between `<!-- table: NAME -->` and `<!-- end -->`, and `TABLES` has the function for each name.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from actuarial.cli.app import COMMANDS
from actuarial.cli.flags import OUTPUTS, argument_name, declaration
from actuarial.cli.help import as_typed
from actuarial.input_template.pages import PRODUCT_KEYS, PRODUCTS
from actuarial.options import Parameter
from actuarial.products import schema
from actuarial.products.keys import KeyRange, Keys, declared
from actuarial.products.policy import PolicyTerms, SamplePolicy
from actuarial.products.terms import Account, Benefit, Expense, OnlyOn, Premium
from actuarial.readers import bonds, holdings, limits, policy_columns
from actuarial.readers.key_columns import key_columns
from actuarial.readers.options import READ_OPTIONS
from actuarial.readers.sheet import InputColumn
from actuarial.text import joined

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARKED = re.compile(r"(<!-- table: (?P<name>.+?) -->\n).*?(<!-- end -->)", re.DOTALL)

Table = tuple[Sequence[str], Iterable[Sequence[str]]]
"""Headings and rows."""

_NOUNS = {
    "money": "money",
    "years": "whole years",
    "rate": "rate",
    "share": "share",
    "probability": "share",
    "integer": "whole number",
    "number": "number",
    "factor": "number",
    "text": "text",
    "date": "date",
    "table": "table",
    "interest": "rate, list or curve",
}


def _noun(*candidates: str | None) -> str:
    return next(_NOUNS[word] for word in candidates if word in _NOUNS)


def _toml(value: object) -> str:
    return f"`{json.dumps(value).removesuffix('.0')}`"


def key_table(model: type[Keys], inherits: type[Keys] = Keys) -> Table:
    """The keys of a section of a product file, but for those that it inherits unchanged."""
    rows, inherited = [], key_columns(inherits)
    for key, column in key_columns(model).items():
        if column == inherited.get(key):
            continue
        field = model.model_fields[key]
        if column.choices:
            values = ", ".join(map(_toml, column.choices.spellings))
        elif allowed := declared(field, KeyRange):
            values = f"{_NOUNS.get(allowed.unit, 'number')} {allowed.text}"
            values += ", or a list" if column.holds == "list" else ""
        else:
            values = _noun(column.holds, column.kind)
        default = "required" if column.required else "" if column.default is None else _toml(column.default)
        rows.append([f"`{key}`", values, default, column.help])
    return ["Key", "Values", "Default", "Meaning"], rows


def policy_key_table() -> Table:
    """The sample's own keys, in the order of the input workbook, since the model's is that of the JSON."""
    headings, rows = key_table(SamplePolicy, inherits=PolicyTerms)
    rank = {f"`{column.name}`": position for position, column in enumerate(PRODUCTS.columns)}
    return headings, sorted(rows, key=lambda row: rank.get(row[0], len(rank)))


def policy_term_table() -> Table:
    """None has a default, since a blank means the product's own."""
    headings, rows = key_table(PolicyTerms)
    spanish = {f"`{column.name}`": f"`{column.spanish}`" for column in policy_columns.TERMS}
    return [*headings[:2], "Spanish heading", headings[3]], [
        [key, values, spanish[key], meaning] for key, values, _, meaning in rows
    ]


def products_sheet_table() -> Table:
    """The sheet's columns, by the section of a product file that they stand for."""
    sections: dict[str, list[str]] = {}
    for column, (*path, key) in PRODUCT_KEYS.items():
        section = ".".join(map(str, path[:1] if key == "table" else path))
        sections.setdefault(section, []).append(f"`{column.name}` ({column.spanish})")
    rows = [
        [f"`[{section}]`" if section else "Top level", ", ".join(names)]
        for section, names in sections.items()
    ]
    return ["Section", "Columns"], rows


def benefit_key_table() -> Table:
    (key, *headings), rows = key_table(Benefit)
    rules = (declared(field, OnlyOn) for field in Benefit.model_fields.values())
    events = (", ".join(rule.events) if rule else "all" for rule in rules)
    return [key, "For", *headings], [[row[0], on, *row[1:]] for row, on in zip(rows, events, strict=True)]


def column_table(columns: Iterable[InputColumn]) -> Table:
    """The columns of a file."""
    rows = []
    for column in columns:
        if column.choices:
            values = ", ".join(f"`{word}`" for word in column.choices.words("en"))
        else:
            values = _noun(column.unit, column.kind)
            values += (
                f" {'above' if column.above else 'from'} {column.low:g}"
                if column.low > -limits.AMOUNT
                else ""
            )
            values += f" up to {column.high:g}" if column.high < limits.AMOUNT else ""
        default = column.default
        if column.choices and default is not None:
            default = column.choices.word(default, "en")
        blank = "required" if column.required else f"`{default}`" if default else ""
        if column.unless:
            blank += ", or " + " or ".join(f"`{name}`" for name in column.unless)
        rows.append([f"`{column.name}`", values, blank, column.help])
    return ["Column", "Values", "Default", "Meaning"], rows


def holding_column_table() -> Table:
    """Those that a bonds file lacks, or has with another meaning."""
    terms = {(column.name, column.help) for column in bonds.COLUMNS if column is not bonds.ID}
    return column_table(column for column in holdings.COLUMNS if (column.name, column.help) not in terms)


def option_table(parameters: Iterable[Parameter]) -> Table:
    """Arguments and flags, as `--help` gives them."""
    rows = []
    for parameter in parameters:
        option = parameter.option
        typed = argument_name(parameter) if parameter.positional else as_typed(parameter)
        example = option.example and f"For example: `{option.example}`."
        meaning = joined(option.help, example, "May be repeated." if option.repeated else None, by=" ")
        default = "required" if parameter.required else parameter.when_left_out
        rows.append([f"`{typed}`", parameter.allowed, default, meaning])
    return ["Option", "Values", "Default", "Meaning"], rows


def command_options(name: str) -> Table:
    return option_table(declaration(name).parameters)


TABLES: dict[str, Callable[[], Table]] = {
    "product keys": partial(key_table, schema.ProductKeys),
    "policy keys": policy_key_table,
    "policy terms": policy_term_table,
    "basis keys": partial(key_table, schema.BasisKeys),
    "table keys": partial(key_table, schema.TableKeys),
    "best-estimate keys": partial(key_table, schema.BestEstimateKeys, inherits=schema.BasisKeys),
    "lapse keys": partial(key_table, schema.LapseKeys),
    "premium keys": partial(key_table, Premium),
    "account keys": partial(key_table, Account),
    "benefit keys": benefit_key_table,
    "expense keys": partial(key_table, Expense),
    "products sheet": products_sheet_table,
    "policy columns": partial(column_table, policy_columns.COLUMNS),
    "bond columns": partial(column_table, bonds.COLUMNS),
    "holding columns": holding_column_table,
    "output options": partial(option_table, OUTPUTS),
    "reading options": partial(option_table, READ_OPTIONS),
    **{f"{name} options": partial(command_options, name) for name in COMMANDS},
}


def markdown(table: Table) -> str:
    headings, rows = table
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headings), *lines[1:]])


def refreshed(page: str) -> str:
    """The page's text with each marked table as it is now declared."""
    return MARKED.sub(lambda found: f"{found[1]}\n{markdown(TABLES[found['name']]())}\n\n{found[3]}", page)


def main() -> None:
    for path in sorted(DOCS.rglob("*.md")):
        page = path.read_text("utf-8")
        if (new := refreshed(page)) != page:
            path.write_text(new, "utf-8", newline="\n")
            print(f"Rewrote {path.relative_to(DOCS.parent)}")


if __name__ == "__main__":
    main()
