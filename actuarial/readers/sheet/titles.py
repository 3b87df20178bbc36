"""What a title above the headings says of the figures, where that is not how they are read."""

from __future__ import annotations

import re
from collections.abc import Sequence

from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet.cells import shown
from actuarial.readers.sheet.columns import WITH_UNITS, Found, parse_heading
from actuarial.readers.sheet.rows import InputTable
from actuarial.readers.sheet.values import ColumnReader
from actuarial.text import Text

_SCALE = re.compile(
    r"(?:\b(?:en|in) |\()(?:miles|millones|thousands|millions)\b|\b(?:miles|millones) de (?:euros|€)|\(['€]?000s?\)",
    re.IGNORECASE,
)
_RATE_QUOTED = re.compile(r"[0-9] ?[%‰]")
_OTHER_PERIOD = re.compile(r"\b(?:in|en) (?:months|meses|days|d[ií]as|quarters|trimestres)\b", re.IGNORECASE)


def scale_fault(titles: Sequence[str], found: Sequence[Found]) -> Text | None:
    """Amounts in thousands or millions would be read as units."""
    amounts = [item.heading for item in found if item.column.kind in ("number", "numbers")]
    scaled = [heading for heading in amounts if parse_heading(heading).shift == 3]
    for text in [*scaled, *(title for title in titles if amounts and _SCALE.search(title))]:
        return Text(
            "{words} says that amounts are scaled. Give them in units, and remove those words.",
            words=shown(text),
        )
    return None


def note_other_units(sheet: InputTable, options: ReadOptions) -> None:
    """A title's unit may be that of any column, or of none, so it is not applied; but it must not pass unsaid."""
    readers = [ColumnReader(found, options) for found in sheet.found.values()]
    bare_rates = any(reader.column.kind in WITH_UNITS and not reader.shift for reader in readers)
    terms = any(reader.column.kind == "term" for reader in readers)
    for title in sheet.titles:
        if bare_rates and parse_heading(_RATE_QUOTED.sub("", title)).shift:
            sheet.note(
                Text(
                    "whatever the title {title} says, rates with no unit were read as decimals. "
                    "Put their unit in their heading.",
                    title=shown(title),
                )
            )
        if terms and _OTHER_PERIOD.search(title):
            sheet.note(
                Text(
                    "whatever the title {title} says, terms with no unit were read as years. Write months as 3M.",
                    title=shown(title),
                )
            )
