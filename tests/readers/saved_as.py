"""A clean table of data, saved again in the ways that people really keep their files."""

import csv
import datetime as dt
import io
import re
from dataclasses import dataclass, field
from decimal import Decimal

import openpyxl
import pandas as pd


@dataclass
class Sample:
    """A clean file's rows, the kind of each column that is not text, and its Spanish headings."""

    text: str
    kinds: dict[str, str]
    spanish: dict[str, str] = field(default_factory=dict)

    def rows(self, headings=None, **by_kind):
        """The rows, with a function applied to the filled cells of each kind named."""
        names, *body = csv.reader(io.StringIO(self.text))
        changes = [by_kind.get(self.kinds.get(name, "text"), str) for name in names]
        cells = [[cell and change(cell) for cell, change in zip(row, changes, strict=True)] for row in body]
        return [[headings(name) if headings else name for name in names], *cells]

    def with_unit(self, unit, *kinds):
        return lambda name: f"{name} {unit}" if self.kinds.get(name) in kinds else name


def _times(places):
    return lambda cell: format(Decimal(cell).scaleb(places), "f")


def _comma(cell):
    return cell.replace(".", ",")


def _english_money(cell):
    return format(Decimal(cell), ",.2f" if Decimal(cell) == round(Decimal(cell), 2) else ",f")


def _spanish_money(cell):
    return _english_money(cell).translate(str.maketrans(",.", ".,"))


def _dated(pattern):
    return lambda cell: dt.date.fromisoformat(cell).strftime(pattern)


def _in_spanish_words(cell):
    months = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
    date = dt.date.fromisoformat(cell)
    return f"{date.day} de {months.split()[date.month - 1]} de {date.year}"


def _text(rows, delimiter=",", newline="\n", encoding="utf-8", before="", **options):
    def write(path):
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter, lineterminator=newline, **options).writerows(rows)
        path.with_suffix(".csv").write_bytes((before + out.getvalue()).encode(encoding))
        return path.with_suffix(".csv")

    return write


def _workbook(rows, sheet="Hoja1", named=False, percent=()):
    def write(path):
        book = openpyxl.Workbook()
        book.active.append(["Notas"])
        page = book.create_sheet(sheet)
        for row in rows:
            page.append([cell if cell != "" else None for cell in row])
        for position in percent:
            for (cell,) in page.iter_rows(min_row=2, min_col=position + 1, max_col=position + 1):
                cell.number_format = "0.00%"
        book.save(path.with_suffix(".xlsx"))
        return f"{path.with_suffix('.xlsx')}#{sheet.upper()}" if named else path.with_suffix(".xlsx")

    return write


def _parquet(frame):
    return lambda path: frame.to_parquet(path.with_suffix(".parquet")) or path.with_suffix(".parquet")


def variants(sample):
    """A writer for each variant that differs from the clean file. It takes a path and gives the location."""
    rows, numeric = sample.rows(), ("number", "amount", "rate", "probability")
    names, commas = rows[0], dict.fromkeys(numeric, _comma)
    spanish = sample.rows(lambda name: sample.spanish.get(name, name))
    typed = {**dict.fromkeys(numeric, float), "date": dt.date.fromisoformat}
    rates = [at for at, name in enumerate(names) if sample.kinds.get(name) in ("rate", "probability")]
    total = ["Total", *("99999" if sample.kinds.get(name) == "amount" else "" for name in names[1:])]
    percent = dict.fromkeys(("rate", "probability"), _times(2))
    signed = dict.fromkeys(percent, lambda cell: _comma(_times(2)(cell)) + " %")
    as_spaniards_do = sample.rows(
        lambda name: sample.spanish.get(name, name).upper(),
        **commas | signed | {"amount": lambda cell: _spanish_money(cell) + " €"},
        date=_dated("%d/%m/%Y"),
        sex={"M": "H", "F": "M"}.get,
    )
    changed = {
        "thousands marks": (sample.rows(amount=_english_money), ","),
        "decimal commas": (sample.rows(**commas), ";"),
        "decimal commas in quotes": (sample.rows(**commas), ","),
        "1.000,00 €": (sample.rows(**commas | {"amount": lambda c: _spanish_money(c) + "\u00a0€"}), ";"),
        "spaces between thousands": (sample.rows(amount=lambda c: _english_money(c).replace(",", " ")), ","),
        "3,5 %": (sample.rows(**commas | signed), ";"),
        "percent in the heading": (sample.rows(sample.with_unit("(%)", *percent), **percent), ","),
        "per mille": (sample.rows(sample.with_unit("(‰)", "probability"), probability=_times(3)), ","),
        "por mil": (sample.rows(sample.with_unit("por mil", "probability"), probability=_times(3)), ","),
        "scientific": (sample.rows(probability=lambda cell: format(Decimal(cell), "E")), ","),
        "day first": (sample.rows(date=_dated("%d/%m/%Y")), ","),
        "month first": (sample.rows(date=_dated("%m/%d/%Y")), ","),
        "dates with times": (sample.rows(date=_dated("%Y-%m-%d 00:00:00")), ","),
        "dates in words": (sample.rows(date=_in_spanish_words), ","),
        "sexes in words": (sample.rows(sex={"M": "Hombre", "F": "mujer"}.get), ","),
        "Spanish headings": (spanish, ","),
        "upper-case headings": (sample.rows(str.upper), ","),
        "spaced headings": (sample.rows(lambda name: re.sub("_", " ", name).title()), ","),
        "stray spaces": ([[f" {cell}\u00a0 " for cell in row] for row in rows], ","),
        "a title": ([["Cartera, año 2025"], [], *rows], ","),
        "empty rows": ([[], *rows[:2], [], [""] * len(names), *rows[2:], [], []], ","),
        "empty columns": ([["", row[0], "", *row[1:], "", ""] for row in rows], ","),
        "extra columns": (
            [[*row, "revisado, sí" if at else "Comentario"] for at, row in enumerate(rows)],
            ",",
        ),
        "columns reversed": ([row[::-1] for row in rows], ","),
        "a totals row": ([*rows, total], ","),
        "a footnote": ([*rows, [], ["Fuente: elaboración propia"]], ","),
    }
    return {
        **{name: _text(new, delimiter) for name, (new, delimiter) in changed.items() if new != rows},
        "semicolons": _text(rows, ";"),
        "tabs": _text(rows, "\t"),
        "sep= line": _text(rows, ";", before="sep=;\n"),
        "all quoted": _text(rows, quoting=csv.QUOTE_ALL),
        "CRLF": _text(rows, newline="\r\n"),
        "CR": _text(rows, newline="\r"),
        **{
            encoding: _text(spanish, encoding=encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        },
        "Spanish Excel's CSV": _text([["Título"], *as_spaniards_do, total], ";", "\r\n", "cp1252"),
        "workbook": _workbook(sample.rows(**typed)),
        "named sheet": _workbook([["Título"], [], *sample.rows(**typed), total], "Año 2025", named=True),
        "workbook of text": _workbook(as_spaniards_do),
        "cells shown as percentages": _workbook(
            sample.rows(sample.with_unit("%", *percent), **typed), percent=rates
        ),
        "Parquet": _parquet(pd.read_csv(io.StringIO(sample.text))),
        "DataFrame": lambda path: pd.read_csv(io.StringIO(sample.text)),
    }
