"""The probabilities of the commonest model, one life with death alone, from a table of survivors.

Month by month each probability waits for the last. As l(j) / l(now) they vectorise, and a life's policies share l.
"""

from __future__ import annotations

from actuarial.projection.portfolio.kernel.compiled import compiled, in_whole_blocks, inlined, unsigned
from actuarial.projection.portfolio.kernel.records import (
    DEATH,
    END,
    LAPSE,
    LAPSE_RATES,
    MORTALITY_RATES,
    ONE_DECREMENT,
    START,
    Record,
    PointRun,
)
from actuarial.projection.portfolio.kernel.transitions import exposed, monthly_rate

_NEXT_TO_NOTHING = 1e-100


@inlined
def fill_from_survivors(run: PointRun, table: Record) -> bool:
    """As `fill_events`. False where a scenario changes the rates, or nobody lasts until now to divide by."""
    point, terms, work, changes = run.point, run.terms, run.work, run.scenario.changes_rates
    first, last = max(point.month, 0), point.months - 1
    if terms.model != ONE_DECREMENT or changes[MORTALITY_RATES] or changes[LAPSE_RATES] or point.state:
        return False
    if work.life != point.life or work.months_lived < point.months:
        _extend_survivors(run, table)
    kept, open_until = terms.kept[point.premium_period], min(max(point.lapse_end, first), point.months)
    if first >= last or work.living[first + 1] * kept[first] < _NEXT_TO_NOTHING:
        return False
    rate = work.dying[first] / work.living[first]
    left = exposed(rate, point.gone, 1.0, terms.uniform) if point.gone else rate
    scale = (1 - left) / (work.living[first + 1] * kept[first])
    starts, deaths = work.events[START], work.events[DEATH]
    for j in range(unsigned(first), unsigned(first) + in_whole_blocks(open_until + 1 - first)):
        starts[j], deaths[j] = scale * kept[j] * work.living[j], scale * kept[j] * work.dying[j]
    scale *= kept[open_until]
    for j in range(unsigned(open_until + 1), unsigned(last + 2)):
        starts[j], deaths[j] = scale * work.living[j], scale * work.dying[j]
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
def _extend_survivors(run: PointRun, table: Record) -> None:
    """Of 1 alive at issue: those who start each month of the point's cover, and those who die in it."""
    work = run.work
    if work.life != run.point.life:
        work.life, work.months_lived = run.point.life, 0
    living = work.living[work.months_lived] if work.months_lived else 1.0
    for j in range(work.months_lived, run.point.months):
        rate = monthly_rate(table, run.terms.uniform, j)
        work.living[j], work.dying[j] = living, living * rate
        living *= 1 - rate
    work.living[run.point.months], work.months_lived = living, run.point.months
