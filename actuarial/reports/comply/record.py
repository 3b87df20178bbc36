"""The line for the quarterly record, and what the insurer fills in."""

from __future__ import annotations

from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import METHODS
from actuarial.reports.blocks.checks import COLOURS
from actuarial.reports.comply.shared import PREFIXES
from actuarial.reports.toolkit import DATE, GENERAL, Book, Column
from actuarial.text import Text

_BLANK = " " * 40
_PARTS = {
    "matching": Text("Matching tests"),
    "conditions": Text("All conditions"),
}
_TO_FILL = {
    "insurer": Text("Insurer"),
    "operation": Text("Policy or homogeneous group"),
    "curve_origin": Text("Market data and method of the curve"),
    "key_term_criteria": Text("Criteria for the key terms, if chosen"),
    "actuary": Text("Actuary"),
    "signature": Text("Date and signature"),
}


def add(book: Book, result: Compliance) -> None:
    """The Quarterly record sheet. A method's line holds its conditions too: a match alone allows no rate."""
    purpose = Text("The line for the investment book, and the signature.")
    sheet = book.sheet(Text("Quarterly record"), purpose, stage="results")
    date = result.flows.date
    columns = [Column("date", Text("Reviewed at"), [date], DATE, editable=not date)]
    for method in result.proofs:
        for part, label in _PARTS.items():
            name = f"{PREFIXES[method]}_{part}"
            columns.append(Column(name, label, name, GENERAL, group=METHODS[method], **COLOURS))
    columns.append(Column("ria", Text("RIA, months"), "ria_in_months", "0.0"))
    if rules := result.settings.rules.deadlines:
        record, cure = result.deadlines or (None, None)
        columns += [
            Column("by", Text("Record by"), [record], DATE, note=rules.record.source),
            Column("cure", Text("Cure a breach by"), [cure], DATE, note=rules.cure.source),
        ]
    columns.append(Column("remedy", Text("Remedy taken"), [_BLANK], GENERAL, editable=True))
    sheet.table("record", columns, freeze=0)
    sheet.heading(Text("To be completed by the insurer"))
    for name, label in _TO_FILL.items():
        sheet.input(name, label, _BLANK, GENERAL)
