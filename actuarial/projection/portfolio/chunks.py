"""One chunk of a policy file, valued on its own: the unit of work of a thread or of a cluster's worker."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats, Mask
from actuarial.products.product import Product
from actuarial.projection.portfolio.kernel.records import CAUSES, MONTHS, YEARS
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.policies import Policies, distinct
from actuarial.projection.portfolio.premiums import priced
from actuarial.projection.portfolio.projector import Projector
from actuarial.projection.portfolio.provisions import (
    BOOKED,
    FLOOR_LEVELS,
    FLOORS,
    MOMENTS,
    STRESSED,
    Provisions,
    changes_that_act,
    provisions,
)
from actuarial.projection.portfolio.row_warnings import doubtful_figures, doubtful_terms
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.statuses import REJECTED, RowStatuses
from actuarial.projection.portfolio.tables import ProductTables
from actuarial.projection.portfolio.validation import Validation, ValidPoints
from actuarial.projection.warnings import table_warnings
from actuarial.text import Text

_NO_PREMIUM = Text(
    "expenses and returned premiums take all of any premium, so none is enough. "
    "Lower the product's per_premium or the share returned."
)
_NO_RENEWAL = Text(
    "this year's cover has no premium from which later ones could follow. Check the table and the expenses."
)
_RAN_OUT = Text("on its premium alone the account would have run out by now. Fill in balance.")


@dataclass(frozen=True)
class ValuationRun:
    """What a chunk needs besides its rows. Copies with one `key` are equal, so that workers keep their tables."""

    key: str
    products: tuple[Product, ...] = field(compare=False)
    settings: ValuationSettings = field(compare=False)


class ProjectionTotals:
    """What adds up over products and chunks. `monthly`, `early` and `run_off` are as in the kernel's `TOTALS`."""

    def __init__(self, settings: ValuationSettings) -> None:
        self.monthly, self.early, self.run_off = (
            np.zeros((len(CAUSES), MONTHS)),
            np.zeros(MONTHS),
            np.zeros(YEARS),
        )
        self.stressed = np.zeros((len(settings.all_scenarios), len(STRESSED)))
        self.changes_that_act: set[str] = set()
        """The fields of a scenario that some policy responds to."""
        self.warned_rows: Counter[tuple[str, int]] = Counter()
        """By key of `ROW_WARNINGS` and by product."""
        self.warnings: dict[Text, None] = {}

    def add_amounts(self, monthly: Floats, early: Floats, run_off: Floats, stressed: Floats) -> None:
        self.monthly += monthly
        self.early += early
        self.run_off += run_off
        self.stressed += stressed

    def add(self, other: ProjectionTotals) -> None:
        self.add_amounts(other.monthly, other.early, other.run_off, other.stressed)
        self.changes_that_act |= other.changes_that_act
        self.warned_rows.update(other.warned_rows)
        self.warnings.update(other.warnings)

    def warn(self, kind: str, product: int, rows: Mask) -> None:
        if count := int(np.count_nonzero(rows)):
            self.warned_rows[kind, product] += count


class ValuedChunk(NamedTuple):
    """`figures` has an entry for each row, zero unless the row was valued."""

    statuses: RowStatuses
    figures: dict[str, Floats]
    totals: ProjectionTotals
    by_scenario: Floats | None
    """By scenario, `STRESSED` figure and row, if the settings keep them."""


def figure_names(settings: ValuationSettings) -> tuple[str, ...]:
    """The keys of `ValuedChunk.figures`."""
    unearned = ("unearned_premium",) if settings.method == "interpolated" else ()
    return (
        *("age", "gross_premium", "inventory_premium"),
        *(*BOOKED, *unearned, "surrender_value", *FLOORS, "provision", "best_estimate"),
        *("flow_payments", "flow_premiums", *MOMENTS, *FLOOR_LEVELS[1:], "amount"),
    )


def value_chunk(run: ValuationRun, policies: Policies) -> ValuedChunk:
    """Value the rows, product by product."""
    tables, settings = _shared(run)
    statuses, totals = RowStatuses(len(policies)), ProjectionTotals(settings)
    figures: dict[str, Floats] = defaultdict(partial(np.zeros, len(policies)))
    by_scenario = np.zeros((*totals.stressed.shape, len(policies))) if settings.by_scenario else None
    present = distinct(policies.product)[0].tolist()
    for product in present:
        rows = np.flatnonzero(policies.product == product)
        validation = Validation(
            tables[product], policies if len(present) == 1 else policies.take(rows), settings
        )
        found = _value_product(validation, product, totals)
        valued = rows[validation.statuses.valid]
        if found is not None and len(valued) == len(policies):
            figures |= found.figures
        elif found is not None:
            for name, column in found.figures.items():
                figures[name][valued] = column
        if found is not None and by_scenario is not None:
            by_scenario[..., valued] = found.by_scenario
        for kind, doubtful in doubtful_terms(validation.product, validation.policies):
            totals.warn(kind, product, doubtful & (validation.statuses.status != REJECTED))
        statuses.status[rows] = validation.statuses.status
        statuses.causes |= {int(rows[row]): cause for row, cause in validation.statuses.causes.items()}
    return ValuedChunk(
        statuses, {name: figures[name] for name in figure_names(settings)}, totals, by_scenario
    )


@lru_cache(maxsize=2)
def _shared(run: ValuationRun) -> tuple[list[ProductTables], ValuationSettings]:
    """A worker gets a new copy of the run with each chunk; the first copy's objects serve for all."""
    return [ProductTables(product) for product in run.products], run.settings


def _value_product(validation: Validation, index: int, totals: ProjectionTotals) -> Provisions | None:
    """The figures of the valid rows of the product at that index. Its flows and warnings go into `totals`."""
    if (valid := validation.valid_points()) is None:
        return None
    product, statuses = validation.product, validation.statuses
    years = -(-int(valid.points["months"].max()) // 12)
    projector = Projector(validation.tables, valid.lives, valid.terms, years)
    valid = _priced(projector, valid, statuses)
    if not len(points := valid.points):
        return None
    validation.by_the_calendar(points)
    found = provisions(projector, points, validation.settings)
    totals.add_amounts(
        found.flows["monthly"], found.flows["early"], found.run_off, found.by_scenario.sum(axis=2)
    )
    totals.changes_that_act.update(changes_that_act(projector, points))
    for kind, rows in statuses.doubts.items():
        totals.warn(kind, index, rows & statuses.valid)
    for kind, rows in doubtful_figures(product, points, found):
        totals.warn(kind, index, rows)
    one_of_each_sex = ({each.life.sex: each.life for each in some}.values() for some in valid.lives)
    insured = list(itertools.product(*one_of_each_sex))
    totals.warnings |= dict.fromkeys(table_warnings(product, insured))
    found.figures.update(age=valid.age.astype(np.float64), amount=points["amount"].copy())
    found.figures.update({f"{kind}_premium": points[kind].copy() for kind in ("gross", "inventory")})
    return found


def _priced(projector: Projector, valid: ValidPoints, statuses: RowStatuses) -> ValidPoints:
    """With their premiums and balances. A row that can have none is rejected."""
    points, premium = valid.points, projector.product.premium
    if premium.guaranteed_renewal is False:
        points = points.ending_by(points["month"] // 12 * 12 + 12)
    points = priced(projector, points, valid.cell)
    failed, cause = np.isnan(points["gross"]), _NO_RENEWAL if premium.renewable else _NO_PREMIUM
    for name in ("charged", "gross", "inventory") if valid.paid_up.any() else ():
        points[name][valid.paid_up] = 0.0
    if (blank := np.isnan(points["balance"])).any():
        points["balance"][blank] = _balances_from_issue(projector, points.take(blank))
        failed, cause = np.isnan(points["balance"]), _RAN_OUT
    rows = np.zeros(len(statuses.status), dtype=bool)
    rows[statuses.valid] = failed
    statuses.reject(rows, cause)
    return valid._replace(points=points).take(~failed)


def _balances_from_issue(projector: Projector, points: ModelPoints) -> Floats:
    """At the guaranteed rate: that of an account whose term is the closing date. NaN if it has run out."""
    so_far = points.ending_by(points["month"] + 1).moved_to(0, last_part=points["gone"], balance=0.0)
    return projector.project(so_far, projector.tables.without_lapses, with_due=True).balance
