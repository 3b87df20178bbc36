"""The probabilities of the commonest model, one life with death alone, from a table of survivors.

Month by month each probability waits for the last. As l(j) / l(now) they vectorise, and a life's policies share l.
"""

from __future__ import annotations

from actuarial.projection.portfolio.kernel.compiled import compiled, inlined, unsigned
from actuarial.projection.portfolio.kernel.records import (
    DEATH,
    END,
    LAPSE,
    LAPSE_RATES,
    LINE,
    MORTALITY_RATES,
    ONE_DECREMENT,
    START,
    PointRun,
    Record,
)
from actuarial.projection.portfolio.kernel.transitions import exposed, monthly_rate

_NEXT_TO_NOTHING = 1e-100


@inlined
def fill_from_survivors(run: PointRun, table: Record, known: Record) -> bool:
    """As `fill_events`. False where a scenario changes the rates, or nobody lasts until now to divide by."""
    point, terms, work, changes = run.point, run.terms, run.work, run.scenario.changes_rates
    first, last = max(point.month, 0), point.months - 1
    if terms.model != ONE_DECREMENT or changes[MORTALITY_RATES] or changes[LAPSE_RATES] or point.state:
        return False
    if known.life != point.life or known.months < point.months:
        _extend_survivors(run, table, known)
    kept, open_until = terms.kept[point.premium_period], min(max(point.lapse_end, first), point.months)
    if first >= last or known.living[first + 1] * kept[first] < _NEXT_TO_NOTHING:
        return False
    rate = known.dying[first] / known.living[first]
    left = exposed(rate, point.gone, 1.0, terms.uniform) if point.gone else rate
    scale = (1 - left) / (known.living[first + 1] * kept[first])
    starts, deaths = work.events[START], work.events[DEATH]
    for j in range(unsigned(first // LINE * LINE), unsigned((open_until // LINE + 1) * LINE)):
        starts[j], deaths[j] = scale * kept[j] * known.living[j], scale * kept[j] * known.dying[j]
    scale *= kept[open_until]
    for j in range(unsigned(open_until + 1), unsigned(last + 2)):
        starts[j], deaths[j] = scale * known.living[j], scale * known.dying[j]
    starts[first], deaths[first] = 1.0, left
    if point.last_part < 1:
        whole = monthly_rate(table, terms.uniform, last)
        deaths[last] = starts[last] * exposed(whole, 0.0, point.last_part, terms.uniform)
        starts[last + 1] = starts[last] - deaths[last]
    if terms.has_ends:
        ends, lapsed, lapses = work.events[END], work.events[LAPSE], terms.lapses[point.premium_period]
        deaths[last + 1] = 0.0
        for j in range(unsigned(first), unsigned(last + 2)):
            ends[j] = max(starts[j] - deaths[j], 0.0)
            lapsed[j] = ends[j] * lapses[j] if j < unsigned(open_until) else 0.0
    return True


@compiled
def _extend_survivors(run: PointRun, table: Record, known: Record) -> None:
    """Through the point's cover, for its life."""
    start = known.months if known.life == run.point.life else 0
    living = known.living[start] if start else 1.0
    for j in range(start, run.point.months):
        rate = monthly_rate(table, run.terms.uniform, j)
        known.living[j], known.dying[j] = living, living * rate
        living *= 1 - rate
    known.living[run.point.months], known.life, known.months = living, run.point.life, run.point.months
