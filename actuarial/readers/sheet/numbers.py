"""Numbers as people write them: 1,234.5 and 1.234,5, with a currency or a percent sign."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from actuarial.readers.sheet.cells import CellError
from actuarial.text import Text

NOT_A_NUMBER = Text("is not a number. Write one such as 1234.5.")
PLAIN = {
    "point": r"(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.[0-9]+)?",
    "comma": r"(?:[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]+)?",
}
"""The usual forms under each decimal mark, which large files convert in bulk."""

_FORMS = {
    name: re.compile(
        rf"(?:[0-9]+|[1-9][0-9]{{0,2}}([{group} '])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?"
        rf"|(?:[0-9]*[{mark}])?[0-9]+(?:e[-+]?[0-9]{{1,3}})?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_UNMISTAKABLE = re.compile(r"-?[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,20})")
"""The commonest cell: a point that cannot stand between thousands."""
_DIGITS = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_TYPOGRAPHY = str.maketrans("\u00a0\u202f\u2009\u2212\u2013\u2019", "   --'")
_CURRENCY = re.compile(
    r"(?:(?<![0-9.,] )(?<![0-9.,]){0} *| *{0}(?=[-)]?$))".format("(?:[€$£]|euros?|eur|usd|gbp|chf)")
)
_TERM = re.compile(r"(?:y|yrs?|years?|a|a[ñn]os?|(?P<months>m|mo|months?|mes|meses))$", re.IGNORECASE)
_UNITS = {"%": 2, "‰": 3, "bp": 4, "pb": 4}


class WrittenNumber(NamedTuple):
    """A number's value under each decimal mark that can read it."""

    readings: dict[str, float]
    shift: int
    """The power of ten that its own unit divides it by: 2 for a percent sign."""


def parse_number(text: str) -> WrittenNumber:
    """Read `-1.234,5 €`, `(1,234.50)`, `3,5 %` or `1e-05`."""
    if _UNMISTAKABLE.fullmatch(text):
        return WrittenNumber({"point": float(text)}, 0)
    body = _CURRENCY.sub("", text.strip()[:100].lower().translate(_TYPOGRAPHY), count=1).removeprefix("'")
    sign = 1.0
    if body.startswith("(") and body.endswith(")"):
        sign, body = -1.0, body[1:-1]
    elif body.startswith(("-", "+")):
        sign, body = float(body[0] + "1"), body[1:]
    elif body.endswith("-"):
        sign, body = -1.0, body[:-1]
    unit = next((unit for unit in _UNITS if body.endswith(unit)), "")
    body = body.removesuffix(unit).strip()
    readings = {
        mark: sign * float(body.translate(_DIGITS[mark]))
        for mark, form in _FORMS.items()
        if form.fullmatch(body)
    }
    if not readings or len(text.strip()) > 100:
        raise CellError(NOT_A_NUMBER)
    return WrittenNumber(readings, _UNITS.get(unit, 0))


def list_items(text: str) -> list[str]:
    """The parts of `30%; 5%`, `30% 5%` or `0.3, 0.05`, or a cell's lines. A comma between digits parts nothing."""
    return re.split(r"[;,]\s+|;|\n|(?<=%)[,/ ]+(?=[-0-9])", text.strip().rstrip(";"))


def parse_term(text: str) -> WrittenNumber:
    """Years, from `2.5`, `10Y`, `10 años`, `3M` or `18 months`."""
    unit = _TERM.search(text.strip()[:100])
    if unit is None:
        return parse_number(text)
    number = parse_number(text.strip()[: unit.start()])
    per_year = 12 if unit["months"] else 1
    return WrittenNumber({mark: value / per_year for mark, value in number.readings.items()}, number.shift)


def shifted(value: float, places: int) -> float:
    """value / 10^places, as the very float that the decimal written out would give."""
    return float(Decimal(repr(value)).scaleb(-places)) if places else value
