"""A flows file: liabilities, premiums and asset receipts by time or by date."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME, as_date, date_after, years_between
from actuarial.core.cash_flows import NO_FLOWS, CashFlows
from actuarial.core.flows import Flows
from actuarial.core.quantities import LIABILITY_CAUSES
from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.cells import CellError
from actuarial.readers.sheet.dates import within_range
from actuarial.text import Text

_TIME = ("t", "times", "year", "years", "term", "tiempo", "plazo", "año", "años")
_LIABILITIES = ("liability", "payments", "pasivo", "pasivos", "pagos", "prestaciones", "obligaciones")
_CAUSE_ALIASES = {
    "death": "fallecimiento",
    "disability": "invalidez",
    "maturity": "vencimiento",
    "survival": "supervivencia",
    "surrender": "rescate",
    "expenses": "gastos",
}

COLUMNS = (
    InputColumn("time", "term", _TIME, required=False, blank=False, high=limits.TERM_YEARS - 1),
    InputColumn("date", "date", ("payment date", "fecha", "fecha de pago"), required=False, blank=False),
    InputColumn("liabilities", "number", _LIABILITIES),
    InputColumn("premiums", "number", ("premium", "primas", "prima"), required=False),
    InputColumn("assets", "number", ("asset", "activo", "activos", "cobros"), required=False),
    *(InputColumn(cause, "number", (_CAUSE_ALIASES[cause],), required=False) for cause in LIABILITY_CAUSES),
)


def read_flows(
    location: Location | Flows, *, date: dt.date | str | None = None, reading: ReadOptions | None = None
) -> Flows:
    """The flows of a file with `time` (years) or `date`, `liabilities`, and any `premiums` and `assets`.

    `date` is the valuation date. A file with dates alone needs it; one with times too is checked against it.
    An amount at or before the valuation is refused.
    """
    start = valuation_date(date)
    if isinstance(location, Flows):
        if start and location.date and start != location.date:
            raise InputError(
                "The flows are valued at {date}, not {given}. Give that date.",
                date=location.date,
                given=start,
            )
        return replace(location, date=start) if start else location
    sheet = read_sheet(location, COLUMNS, reading or DETECT)
    sheet.note_unread()
    times, start = _times(sheet, start)
    amounts = {name: np.nan_to_num(sheet[name]) for name in sheet.found if name not in ("time", "date")}
    past = times <= SAME_TIME
    sheet.reject(
        past & np.any(list(amounts.values()), axis=0),
        "time" if "time" in sheet else "date",
        Text(
            "this flow is not after the valuation ({start}). "
            "Remove it if it has been paid, or give it a later time.",
            start=start or Text("time 0"),
        ),
    )
    sheet.check()
    streams = {name: CashFlows(times[~past], values[~past]).merged() for name, values in amounts.items()}
    causes = {name: streams[name] for name in LIABILITY_CAUSES if name in streams}
    if causes and not _add_up(amounts):
        headings = ", ".join(sheet.found[name].heading for name in causes)
        sheet.note(
            Text(
                "the columns by cause ({headings}) do not add up to the liabilities, and were not used. "
                "The liabilities are taken to include expenses.",
                headings=headings,
            )
        )
        causes = {}
    premiums, assets = streams.get("premiums", NO_FLOWS), streams.get("assets", NO_FLOWS)
    return Flows(streams["liabilities"], premiums, assets, start, sheet.source, causes)


def valuation_date(date: dt.date | str | None) -> dt.date | None:
    """The date as a plain one, within the years that a file's dates may have."""
    try:
        return None if date is None else within_range(as_date(date))
    except CellError as error:
        raise InputError("The valuation date {date} {error}", date=date, error=error) from None
    except InputError as error:
        raise InputError("The valuation date {error}", error=error) from None


def _times(sheet: InputTable, start: dt.date | None) -> tuple[Floats, dt.date | None]:
    """Each row's time, and the valuation date if it is known."""
    if "time" in sheet:
        return sheet["time"], _agreed_date(sheet, start) if "date" in sheet else start
    if "date" not in sheet:
        raise InputError(
            "{origin}: there is no column time or date. Add one, with time in years.", origin=sheet.origin
        )
    if start is None:
        raise InputError(
            "{origin} gives its flows by date. Give the valuation date with --date.", origin=sheet.origin
        )
    return years_between(start, sheet["date"]), start


def _agreed_date(sheet: InputTable, given: dt.date | None) -> dt.date | None:
    """The valuation date that times and dates imply together, which a given one must not contradict."""
    times = sheet["time"]
    first = int(np.argmin(np.abs(times)))
    rough = date_after(sheet["date"][first].item(), -float(times[first]))
    nearby = [rough + dt.timedelta(days) for days in range(-4, 5)]
    exact = [day for day in nearby if np.abs(years_between(day, sheet["date"]) - times).max() < 0.5 / 366]
    if given and exact and given not in exact:
        raise InputError(
            "{origin}: its times run from {implied}, not from {given}. Correct --date.",
            origin=sheet.origin,
            implied=exact[-1],
            given=given,
        )
    start = given or (exact[0] if exact else rough)
    # The file's times may follow another day count.
    sheet.reject(
        np.abs(years_between(start, sheet["date"]) - times) > 0.02 + 0.001 * np.abs(times),
        "date",
        lambda index: Text(
            "this is not {years:g} years after {start}. Correct it, or the valuation date.",
            years=times[index],
            start=start,
        ),
    )
    return given or (exact[0] if len(exact) == 1 else None)


def _add_up(amounts: dict[str, Floats]) -> bool:
    """Whether the causes give the liabilities, to within the rounding of each to a cent."""
    total = sum(amounts[name] for name in LIABILITY_CAUSES if name in amounts)
    return bool(np.allclose(total, amounts["liabilities"], rtol=1e-9, atol=0.035))
