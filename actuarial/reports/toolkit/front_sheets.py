"""The sheets that every workbook shares: About, Guide and Checks, each merged over the sections."""

from __future__ import annotations

from collections.abc import Sequence

from actuarial.reports.toolkit.blocks import Column, Fact, TableBlock
from actuarial.reports.toolkit.book import ALL_HOLD, CHECKS, FAILS, HOLDS, IDLE, SOME_FAIL, Book, Identity
from actuarial.reports.toolkit.cells import CellRun, Scope
from actuarial.reports.toolkit.sheet import Sheet
from actuarial.reports.toolkit.styles import GENERAL, SCIENTIFIC
from actuarial.reports.toolkit.values import WorkbookError
from actuarial.text import Text, joined
from actuarial.version import __version__

_COLOURS = Text(
    "Blue on yellow is an input. Other cells are formulas or fixed data. There are no macros or links."
)


def about(book: Book, sheets: Sequence[Sheet]) -> Sheet:
    """Warnings, basis, conventions, the list of sheets, and what the workbook was made from."""
    parts = [book, *book.sections]
    sheet = Sheet(Text("About"), book.summary, book.scope, book.lang)
    for part in parts:
        if part is not book:
            sheet.heading(_section_heading(part))
            if part.summary:
                sheet.note(part.summary)
        elif part.facts:
            sheet.heading(Text("Basis"))
        for label, text in part.facts:
            sheet.fact(label, text)
        if part.warnings and part is book:
            sheet.heading(Text("Warnings"))
        for warning in dict.fromkeys(part.warnings):
            if part is book:
                sheet.note(warning)
            else:
                sheet.fact(Text("Warning"), warning)
    sheet.heading(Text("Sheets"))
    sheet.blocks += [Fact(other.name, other.purpose, link=True) for other in sheets]
    sheet.heading(Text("Conventions"))
    for text in dict.fromkeys([*(text for part in parts for text in part.conventions), _COLOURS]):
        sheet.note(text)
    sheet.heading(Text("Program, and SHA-256 of each input"))
    sheet.fact(Text("Written by"), f"actuarial {__version__}")
    for name, digest in dict.fromkeys((s.name, s.sha256) for part in parts for s in part.sources if s.sha256):
        sheet.fact(name, digest)
    return sheet


def guide(book: Book, sheets: Sequence[Sheet]) -> Sheet:
    """The meaning of each column that has a note."""
    sheet = Sheet(Text("Guide"), Text("What each column means."), book.scope, book.lang)
    for other in sheets:
        columns = [column for table in other.blocks_of(TableBlock) for column in table.columns if column.note]
        labels = [column.label for column in columns]
        if columns:
            sheet.heading(other.name)
        for column in columns:
            repeated = column.group and labels.count(column.label) > 1
            sheet.fact(joined(column.group, column.label, by=": ") if repeated else column.label, column.note)
    return sheet


def checks(book: Book) -> Sheet:
    """Both sides of each identity, their difference and a verdict, under one verdict for them all."""
    sheet = Sheet(CHECKS, Text("Identities that hold whatever the inputs."), book.scope, book.lang)
    parts = [part for part in (book, *book.sections) if part.checks]
    if not parts:
        return sheet
    sheet.scope = overall = Scope("", book.scope.calculation)
    verdict = book.verdict([f"part{place}" for place in range(len(parts))])
    sheet.formula("checks", sheet.title, verdict, GENERAL, good=ALL_HOLD, bad=SOME_FAIL, strong=True)
    for place, part in enumerate(parts):
        if part is not book:
            sheet.heading(_section_heading(part))
        sheet.scope = part.scope
        sheet.table("_checks", _check_columns(book, part.checks), freeze=0)
        overall.tables[f"part{place}"] = part.scope.tables["_checks"]
    return sheet


def require_checks(book: Book) -> None:
    """Refuse a calculated book in which an identity fails."""
    for part in (book, *book.sections):
        runs: dict[str, CellRun] = part.scope.tables.get("_checks", {})
        for row, check in enumerate(part.checks):
            if runs["verdict"].values[row] == book.say(FAILS):
                raise WorkbookError(
                    "the check '{label}' fails, with {left} against {right}",
                    label=check.label,
                    left=runs["left"].values[row],
                    right=runs["right"].values[row],
                )


def _section_heading(part: Book) -> str:
    title = part.say(part.title)
    return title if title.startswith(part.tab) else f"{part.tab}: {title}"


def _check_columns(book: Book, rows: Sequence[Identity]) -> list[Column]:
    def side(check: Identity, formula: str) -> str:
        return f'IF({check.when},{book.say(formula)},"")' if check.when else formula

    holds = "ABS([gap])<=[tolerance]*MAX(1,ABS([left]),ABS([right]))"
    verdict = f'IF([gap]="",{book.quote(IDLE)},IF({holds},{book.quote(HOLDS)},{book.quote(FAILS)}))'
    formats = [check.format for check in rows]
    return [
        Column("label", Text("Check"), [check.label for check in rows]),
        Column("left", Text("This"), "0", formats, each=[side(c, c.left) for c in rows]),
        Column("relation", "", ["="] * len(rows)),
        Column("right", Text("Against"), "0", formats, each=[side(c, c.right) for c in rows]),
        Column("gap", Text("Difference"), 'IF(COUNT([left],[right])=2,[left]-[right],"")', SCIENTIFIC),
        Column("tolerance", Text("Relative tolerance"), [c.tolerance for c in rows], SCIENTIFIC),
        Column("verdict", Text("Verdict"), verdict, good=HOLDS, bad=FAILS),
    ]
