"""A product's cash-flow schedules as the kernel's flat arrays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import FIXED, CashFlowSchedule, Stream
from actuarial.products.product import Product
from actuarial.projection.portfolio import arrays
from actuarial.projection.portfolio.arrays import CAUSES, LEG, PAD, ScheduleArrays

HEAD_OF = {
    **dict.fromkeys(CAUSES, arrays.BENEFITS),
    "premium": arrays.PREMIUMS,
    "administration": arrays.ADMINISTRATION,
    "acquisition": arrays.ACQUISITION,
    "commission": arrays.COMMISSION,
    "collection": arrays.COMMISSION,
}
_BY_STATE = {"start": arrays.START, "end": arrays.END, "death": arrays.DEATH}


def lay_out(product: Product, basis: Basis, schedules: Mapping[int, CashFlowSchedule]) -> ScheduleArrays:
    """The legs of these cash-flow schedules, which are by term. Amounts that are always zero have none."""
    legs: list[tuple[int, ...]] = []
    pieces, at = [], 0
    spans = np.zeros((max(schedules) + 1, 4), dtype=np.int64)
    for term, schedule in schedules.items():
        first_leg, lapses_at = len(legs), at
        pieces += [schedule.lapses, kept := _kept(schedule)]
        at += len(schedule.lapses) + len(kept)
        for stream in schedule.streams:
            if stream.trigger == "lapse" and not schedule.lapses.any():
                continue
            what = CAUSES.index(stream.cause), HEAD_OF[stream.cause]
            when = _timing(stream, schedule.steps_per_year)
            for event, unit, amounts in _legs(stream):
                if (paid := np.flatnonzero(amounts)).size:
                    legs.append((event, *what, unit, paid[0], paid[-1] + 1, at, *when))
                    pieces += [amounts, np.zeros(PAD)]
                    at += len(amounts) + PAD
        spans[term] = first_leg, len(legs), lapses_at, lapses_at + len(schedule.lapses)
    table = np.array(legs, dtype=LEG)
    return ScheduleArrays(
        table,
        spans,
        np.concatenate(pieces),
        product.steps_per_year,
        _model(product, basis),
        basis.fractional == "uniform",
        needs_end=bool(np.isin(table["event"], (arrays.END, arrays.LAPSE, arrays.RESERVE_LAPSED)).any()),
        needs_reserve=bool((table["event"] == arrays.RESERVE_LAPSED).any()),
    )


def _kept(schedule: CashFlowSchedule) -> Floats:
    """For each policy year in turn, the share not lapsed after 0, 1, ..., all of its steps."""
    kept = np.ones((schedule.term, schedule.steps_per_year + 1))
    kept[:, 1:] -= schedule.lapses[:-1].reshape(schedule.term, -1)
    return kept.cumprod(axis=1).ravel()


def _legs(stream: Stream) -> Iterator[tuple[int, int, Floats]]:
    """Each event, unit and row of amounts."""
    if stream.of_reserve is not None:
        yield arrays.RESERVE_LAPSED, FIXED, stream.of_reserve
    if stream.guaranteed_from is not None:
        shares = {arrays.CERTAIN: 1.0}
    elif stream.trigger in _BY_STATE:
        shares = {_BY_STATE[stream.trigger] + state: share for state, share in enumerate(stream.shares)}
    else:
        shares = {arrays.DISABILITY if stream.trigger == "disability" else arrays.LAPSE: 1.0}
    for event, share in shares.items():
        for unit, amounts in enumerate(stream.amounts):
            yield event, unit, share * amounts


def _timing(stream: Stream, steps_per_year: int) -> tuple[int, int, int]:
    """A leg's `every`, `lag` and `guaranteed`."""
    months = np.rint(12 * stream.times[:-1]).astype(np.int64)
    every = steps_per_year if months[0] == months[steps_per_year - 1] else 1
    runs = np.arange(len(months)) // every * every
    if (months != runs * (12 // steps_per_year) + months[0]).any():
        raise ValueError(f"The kernel cannot time the payments on {stream.cause}.")
    return every, int(months[0]), -1 if stream.guaranteed_from is None else stream.guaranteed_from


def _model(product: Product, basis: Basis) -> int:
    if product.lives != "single":
        return arrays.JOINT if product.lives == "joint" else arrays.LAST_SURVIVOR
    if "disabled" in product.states:
        return arrays.DISABLED_STATE
    return arrays.DISABILITY_EXIT if basis.disability else arrays.ONE_DECREMENT
