"""Writes a result's files: all of them, or none."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from actuarial.errors import InputError, check_language
from actuarial.reports.files import TABLE_SUFFIXES, StagedFiles, require_suffix, staged
from actuarial.results import FilePath, Result
from actuarial.text import Language, default_language

if TYPE_CHECKING:
    import pandas as pd

    from actuarial.reports.toolkit import Book

SUFFIXES = (".xlsx", *TABLE_SUFFIXES)


def save(
    result: Result,
    output: FilePath | None = None,
    *,
    flows: FilePath | None = None,
    lang: Language | None = None,
) -> None:
    """Write the result's workbook (.xlsx) or main table (.csv, .parquet), and its flows file.

    No input of the result is overwritten, and after any failure the earlier files are as they were.
    The workbook's language is by default that of ACTUARIAL_LANG, or else English.
    """
    if output is None and flows is None:
        raise InputError("There is nothing to save. Give an output file, a flows file or both.")
    with staged([output, flows]) as stage:
        write(stage, result, output, flows=flows, lang=lang or default_language())


def write(
    stage: StagedFiles,
    result: Result,
    output: FilePath | None = None,
    *,
    flows: FilePath | None = None,
    lang: Language = "en",
) -> None:
    """`save`, within a stage that holds other files too."""
    check_language(lang)
    stage.protect(result.sources)
    for target in (output, flows):
        if target is not None:
            require_suffix(target, SUFFIXES)
    if flows is not None:
        dated = getattr(result, "flows", None)
        if dated is None:
            raise InputError(
                "{flows}: this {kind} result has no flows to write. Leave the file out.",
                flows=flows,
                kind=result.kind,
            )
        write_frame(stage, flows, dated.to_frame(), "flows")
    if (
        output is not None
        and Path(output).suffix.lower() == ".xlsx"
        and find_spec(f"actuarial.reports.{result.kind}")
    ):
        from actuarial.reports.toolkit import Book
        from actuarial.reports.toolkit.writer import render

        book = Book(lang)
        add_report(book, result)
        stage.write(output, render(book))
        for ending, pieces in book.annexes.items():
            stage.add(annex := Path(output).with_name(Path(output).stem + ending))
            stage.protect(result.sources)
            stage.write_pieces(annex, pieces)
    elif output is not None and hasattr(result, "pieces"):
        stage.write_pieces(output, result.pieces())
    elif output is not None:
        write_frame(stage, output, result.to_frame(), result.kind)


def add_report(book: Book, result: Result) -> None:
    """Lay out the result in a book, or in a section of one."""
    book.cite(result.sources, result.warnings)
    import_module(f"actuarial.reports.{result.kind}").build(book, result)


def write_frame(stage: StagedFiles, target: FilePath, frame: pd.DataFrame, name: str) -> None:
    """A bare table, as CSV, Parquet or a sheet of that name. A named index becomes its first columns."""
    if any(frame.index.names):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    if require_suffix(target, SUFFIXES) == ".xlsx":
        from actuarial.reports.toolkit.writer import render_frame

        stage.write(target, render_frame(frame, name))
    else:
        with stage.table(target) as table:
            table.write(frame)
