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
from actuarial.projection.portfolio.arrays import CAUSES, PAD
from actuarial.projection.portfolio.policies import Policies, distinct
from actuarial.projection.portfolio.projector import Projector
from actuarial.projection.portfolio.provisions import BOOKED, FLOORS, MOMENTS, STRESSED, provisions
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.tables import LONGEST, ProductTables
from actuarial.projection.portfolio.validation import REJECTED, RowStatuses, Validation
from actuarial.projection.warnings import table_warnings
from actuarial.text import Text

ROW_WARNINGS = {
    "blank term": Text(
        "{product}: rows with a blank term, valued as whole life although the product's sample policy has a term: "
        "{rows}."
    ),
    "given term": Text(
        "{product}: rows whose cover ends at their term, although the product's sample policy is for life: {rows}. "
        "For whole life leave the term blank; the years of premiums are the product's."
    ),
    "high premium": Text(
        "{product}: rows whose premium is over twice the tariff's: {rows}. "
        "The column holds one policy's premiums for its first year."
    ),
    "low premium": Text(
        "{product}: rows whose premium is below the inventory premium that the provision counts on: {rows}. "
        "The column holds a year's premiums, not one instalment; a paid-up policy needs a single-premium product."
    ),
}

_MONTHS = 12 * (LONGEST + 1) + PAD
_NO_PREMIUM = Text(
    "expenses and returned premiums take all of any premium, so none is enough. "
    "Lower the product's per_premium or the share returned."
)


@dataclass(frozen=True)
class ValuationRun:
    """What a chunk needs besides its rows. Copies with one `key` are equal, so that workers keep their tables."""

    key: str
    products: tuple[Product, ...] = field(compare=False)
    settings: ValuationSettings = field(compare=False)


class ProjectionTotals:
    """What adds up over products and chunks. `monthly`, `early` and `run_off` are as in `Projected`."""

    def __init__(self, settings: ValuationSettings) -> None:
        self.monthly, self.early = np.zeros((len(CAUSES), _MONTHS)), np.zeros(_MONTHS)
        self.run_off = np.zeros(_MONTHS // 12 + 1)
        self.stressed = np.zeros((len(settings.stresses), len(STRESSED)))
        self.warned_rows: Counter[tuple[str, int]] = Counter()
        """By key of `ROW_WARNINGS` and by product."""
        self.warnings: dict[Text, None] = {}

    def add_amounts(self, monthly: Floats, early: Floats, run_off: Floats, stressed: Floats) -> None:
        self.monthly[:, : monthly.shape[1]] += monthly
        self.early[: len(early)] += early
        self.run_off[: len(run_off)] += run_off
        self.stressed += stressed

    def add(self, other: ProjectionTotals) -> None:
        self.add_amounts(other.monthly, other.early, other.run_off, other.stressed)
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


def figure_names(settings: ValuationSettings) -> tuple[str, ...]:
    """The keys of `ValuedChunk.figures`."""
    unearned = ("unearned_premium",) if settings.method == "interpolated" else ()
    return (
        *("age", "gross_premium", "inventory_premium"),
        *(*BOOKED, *unearned, "surrender_value", *FLOORS, "provision", "best_estimate"),
        *("flow_payments", "flow_premiums", *MOMENTS),
    )


def value_chunk(run: ValuationRun, policies: Policies) -> ValuedChunk:
    """Value the rows, product by product."""
    tables, settings = _shared(run)
    statuses, totals = RowStatuses(len(policies)), ProjectionTotals(settings)
    figures: dict[str, Floats] = defaultdict(partial(np.zeros, len(policies)))
    present = distinct(policies.product)[0].tolist()
    for product in present:
        rows = np.flatnonzero(policies.product == product)
        own = policies if len(present) == 1 else policies.take(rows)
        validation = Validation(tables[product], own, settings)
        found = _value_product(validation, product, totals)
        _warn_of_terms(validation, product, totals)
        valued = rows[validation.statuses.valid]
        if len(valued) == len(policies):
            figures |= found
        else:
            for name, column in found.items():
                figures[name][valued] = column
        statuses.status[rows] = validation.statuses.status
        statuses.causes |= {int(rows[row]): cause for row, cause in validation.statuses.causes.items()}
    return ValuedChunk(statuses, {name: figures[name] for name in figure_names(settings)}, totals)


@lru_cache(maxsize=2)
def _shared(run: ValuationRun) -> tuple[list[ProductTables], ValuationSettings]:
    """A worker gets a new copy of the run with each chunk; the first copy's objects serve for all."""
    return [ProductTables(product) for product in run.products], run.settings


def _value_product(validation: Validation, index: int, totals: ProjectionTotals) -> dict[str, Floats]:
    """The figures of the valid rows of the product at that index. Its flows and warnings go into `totals`."""
    if (valid := validation.valid_points()) is None:
        return {}
    projector = Projector(validation.tables, valid.lives, valid.points.term)
    points, age = projector.priced(valid.points), valid.age
    if (failed := np.isnan(points.gross)).any():
        rows = np.zeros(len(validation.policies), dtype=bool)
        rows[validation.statuses.valid] = failed
        validation.statuses.reject(rows, _NO_PREMIUM)
        if failed.all():
            return {}
        points, age = points.take(~failed), age[~failed]
    found = provisions(projector, points, validation.settings)
    totals.add_amounts(found.flows.monthly, found.flows.early, found.run_off, found.stressed)
    returned = any(benefit.of == "premiums" for benefit in validation.product.benefits)
    paying = (found.figures["pv_premiums"] > 0) | returned
    too_low = points.charged < np.minimum(points.inventory, points.gross) * 0.99
    totals.warn("low premium", index, paying & too_low)
    totals.warn("high premium", index, paying & (points.charged > 2 * points.gross))
    one_of_each_sex = ({life.sex: life for life in some}.values() for some in valid.lives)
    insured = list(itertools.product(*one_of_each_sex))
    totals.warnings |= dict.fromkeys(table_warnings(validation.product, insured))
    premiums = {"gross_premium": points.gross, "inventory_premium": points.inventory}
    return {"age": age.astype(np.float64), **premiums, **found.figures}


def _warn_of_terms(validation: Validation, index: int, totals: ProjectionTotals) -> None:
    """Rows for life on a product whose sample has a term, or the reverse. A wrong term may also expire a row."""
    sample, term = validation.product.sample, validation.policies.term
    counted = validation.statuses.status != REJECTED
    if sample.term:
        totals.warn("blank term", index, counted & (term == 0))
    elif sample.age is not None:
        totals.warn("given term", index, counted & (term > 0))
