"""The line for the quarterly record, and what the insurer fills in."""

from __future__ import annotations

from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import METHODS
from actuarial.regulation.verdict import OUTCOMES
from actuarial.reports.comply.live import PREFIXES
from actuarial.reports.toolkit import DATE, GENERAL, Book, Column
from actuarial.text import Text

_BLANK = " " * 40
_PARTS = {
    "matching": Text("Matching tests", "Pruebas de adecuación"),
    "conditions": Text("All conditions", "Todos los requisitos"),
}
_TO_FILL = {
    "insurer": Text("Insurer", "Entidad aseguradora"),
    "operation": Text("Policy or homogeneous group", "Póliza o grupo homogéneo"),
    "curve_origin": Text("Market data and method of the curve", "Datos de mercado y método de la curva"),
    "key_term_criteria": Text(
        "Criteria for the key terms, if chosen", "Criterios de los plazos, si se han elegido"
    ),
    "actuary": Text("Actuary", "Actuario"),
    "signature": Text("Date and signature", "Fecha y firma"),
}


def add(book: Book, result: Compliance) -> None:
    """The Quarterly record sheet. A method's line holds its conditions too: a match alone allows no rate."""
    purpose = Text(
        "The line for the investment book, and the signature.",
        "La anotación del libro de inversiones y la firma.",
    )
    sheet = book.sheet(Text("Quarterly record", "Registro trimestral"), purpose, stage="results")
    date = result.flows.date
    columns = [Column("date", Text("Reviewed at", "Fecha de revisión"), [date], DATE, editable=not date)]
    for method in result.proofs:
        for part, label in _PARTS.items():
            name = f"{PREFIXES[method]}_{part}"
            columns.append(
                Column(
                    name,
                    label,
                    name,
                    GENERAL,
                    group=METHODS[method],
                    good=OUTCOMES[True],
                    bad=OUTCOMES[False],
                )
            )
    columns.append(Column("ria", Text("RIA, months", "RIA, meses"), "ria_in_months", "0.0"))
    if rules := result.settings.rules.deadlines:
        record, cure = result.deadlines or (None, None)
        columns += [
            Column("by", Text("Record by", "Anotar hasta el"), [record], DATE, note=rules.record.source),
            Column(
                "cure", Text("Cure a breach by", "Subsanar hasta el"), [cure], DATE, note=rules.cure.source
            ),
        ]
    columns.append(
        Column("remedy", Text("Remedy taken", "Medidas adoptadas"), [_BLANK], GENERAL, editable=True)
    )
    sheet.table("record", columns, freeze=0)
    sheet.heading(Text("To be completed by the insurer", "A cumplimentar por la entidad"))
    for name, label in _TO_FILL.items():
        sheet.input(name, label, _BLANK, GENERAL)
