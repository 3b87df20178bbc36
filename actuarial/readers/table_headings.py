"""What the headings of a decrement table say: the measure, the sex, the select year and the base year."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from actuarial.readers import limits
from actuarial.readers.sheet import InputColumn
from actuarial.readers.sheet.columns import parse_heading

TableMeasure = Literal["qx", "lx", "improvement", "select"]

_AGES = ("ages", "x", "attained age", "edad", "edades", "edad actuarial", "edad x", "age x")
_SEXES = {
    "M": "male males man men hombre hombres varon varones masculino h",
    "F": "female females woman women mujer mujeres femenino f",
    "m": "m",
}
_SEX_OF = {word: sex for sex, words in _SEXES.items() for word in words.split()}
_MEASURES: dict[TableMeasure, str] = {
    "qx": "q|qx|ix|rate|mortality(rate)?|deathrate|incidence|probability|tasa|(tasa)?mortalidad|probabilidad"
    "|probabilidad(muerte|fallecimiento)",
    "lx": "l|lx|survivors|supervivientes",
    "improvement": "improvements?|improvement(factor|rate)|lambdax?|λx?|fac|(factor)?mejora",
}
_TEXTBOOK = re.compile(r"q_?[({]?(?:(?P<select>\[x\])|x(?=\+))(?:\+(?P<later>[0-9]{1,2}))?[)}]?(?![\w+-])")

COLUMNS = (
    InputColumn("sex", "sex", ("gender", "sexo", "género"), required=False, blank=False),
    InputColumn("base_year", "integer", ("año base",), required=False, low=1850, high=2300),
)
AGE = InputColumn("age", "integer", _AGES, low=0, high=limits.AGE)


class TableHeading(NamedTuple):
    """A column of figures. The sex "m" is a bare M, which the other columns must explain."""

    measure: TableMeasure
    sex: str = ""
    later: int = 0
    """The years from the row's age to the age that the figure is for."""


def meaning_of(heading: str) -> TableHeading | None:
    """Read `qx`, `qx_hombre`, `Mujeres (‰)`, `select_2` or `q[x]+1`."""
    words = _words(heading)
    sexes = [_SEX_OF[word] for word in words if word in _SEX_OF]
    key = "".join(word for word in words if word not in _SEX_OF)
    if run_together := re.fullmatch("(qx|lx)([hmf])", key):
        key, sexes = run_together[1], [_SEX_OF[run_together[2]]]
    sex = sexes[0] if sexes else ""
    if textbook := _TEXTBOOK.match(re.sub(r"(?<=[+q\]x]) (?=[+\[0-9])", "", heading.lower())):
        return TableHeading("select" if textbook["select"] else "qx", sex, int(textbook["later"] or 0))
    if select := re.fullmatch("(?:select|selecta|seleccion)([0-9]{1,2})", key):
        return TableHeading("select", sex, int(select[1]) - 1)
    for measure, pattern in _MEASURES.items():
        if re.fullmatch(pattern, key):
            return TableHeading(measure, sex)
    return TableHeading("qx", sex) if sex and not key else None


def column_for(heading: str) -> InputColumn | None:
    """The column of a table that this heading stands for, if any."""
    if "".join(_words(heading)) in (parse_heading(name).key for name in ("age", *_AGES)):
        return AGE
    meaning = meaning_of(heading)
    if meaning is None:
        return None
    name = " ".join(str(part) for part in meaning if part)
    if meaning.measure == "lx":
        return InputColumn(name, "number", blank=True, low=0)
    if meaning.measure == "improvement":
        return InputColumn(name, "rate", blank=True)
    return InputColumn(name, "probability", blank=True)


def years_in(heading: str) -> set[int]:
    """The year that a heading such as `edad_2012` or `qx 2012` names."""
    return {int(word) for word in parse_heading(heading).words if _is_year(word)}


def _words(heading: str) -> list[str]:
    return [word for word in parse_heading(heading).words if not _is_year(word)]


def _is_year(word: str) -> bool:
    return bool(re.fullmatch("(?:19|20)[0-9]{2}", word))
