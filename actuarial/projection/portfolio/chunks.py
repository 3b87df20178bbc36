"""One chunk of a policy file, valued on its own: the unit of work of a thread or of a cluster's worker."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.product import Product
from actuarial.projection.portfolio.arrays import CAUSES, PAD
from actuarial.projection.portfolio.policies import Policies, distinct
from actuarial.projection.portfolio.projector import Projector
from actuarial.projection.portfolio.provisions import BOOKED, FLOORS, MOMENTS, STRESSED, provisions
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.tables import LONGEST, ProductTables
from actuarial.projection.portfolio.validation import REJECTED, RowStatuses, validate
from actuarial.projection.warnings import table_warnings
from actuarial.text import Text

_MONTHS = 12 * (LONGEST + 1) + PAD
_NO_PREMIUM = (
    "expenses and returned premiums take all of any premium, so none is enough. "
    "Lower the product's per_premium or the share returned."
)


@dataclass(frozen=True, eq=False)
class Job:
    """What a chunk needs besides its rows. `token` tells one run from another, so that workers keep their tables."""

    token: str
    products: tuple[Product, ...]
    settings: ValuationSettings

    def __hash__(self) -> int:
        return hash((self.token, len(self.products)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Job) and (self.token, len(self.products)) == (
            other.token,
            len(other.products),
        )


@dataclass(eq=False)
class Sums:
    """What adds up over products and chunks. The first three are as in `Projected`."""

    monthly: Floats
    early: Floats
    run_off: Floats
    stressed: Floats
    tally: Counter[tuple[str, int]] = field(default_factory=Counter)
    """Rows that deserve a warning, by its kind and their product."""
    warnings: dict[Text, None] = field(default_factory=dict)

    @classmethod
    def empty(cls, settings: ValuationSettings) -> Sums:
        shapes = (len(CAUSES), _MONTHS), _MONTHS, _MONTHS // 12 + 1, (len(settings.stresses), len(STRESSED))
        monthly, early, run_off, stressed = (np.zeros(shape) for shape in shapes)
        return cls(monthly, early, run_off, stressed)

    def add(self, other: Sums) -> None:
        for name in ("monthly", "early", "run_off", "stressed"):
            more = getattr(other, name)
            getattr(self, name)[..., : more.shape[-1]] += more
        self.tally.update(other.tally)
        self.warnings.update(other.warnings)


@dataclass(frozen=True, eq=False)
class Valued:
    """A chunk's answer. `figures` has an entry for each row, zero unless the row was valued."""

    verdicts: RowStatuses
    figures: dict[str, Floats]
    sums: Sums


def figure_names(settings: ValuationSettings) -> tuple[str, ...]:
    """The keys of `Valued.figures`."""
    unearned = ("unearned_premium",) if settings.method == "interpolated" else ()
    return (
        *("age", "gross_premium", "inventory_premium"),
        *(*BOOKED, *unearned, "surrender_value", *FLOORS, "provision", "best_estimate"),
        *("flow_payments", "flow_premiums", *MOMENTS),
    )


def value_chunk(job: Job, policies: Policies) -> Valued:
    """Value the rows, product by product."""
    tables, settings = _shared(job)
    figures: dict[str, Floats] = defaultdict(partial(np.zeros, len(policies)))
    valued = Valued(RowStatuses(len(policies)), {}, Sums.empty(settings))
    present = distinct(policies.product)[0].tolist()
    for product in present:
        rows = np.flatnonzero(policies.product == product)
        own = policies if len(present) == 1 else policies.take(rows)
        verdicts = RowStatuses(len(rows))
        if found := _value_product(tables[product], product, own, settings, verdicts):
            kept = rows[verdicts.open]
            if len(kept) == len(policies):
                figures |= found[0]
            else:
                for name, column in found[0].items():
                    figures[name][kept] = column
            valued.sums.add(found[1])
        valued.sums.tally.update(_odd_terms(tables[product].product, product, own, verdicts))
        valued.verdicts.status[rows] = verdicts.status
        valued.verdicts.reasons |= {int(rows[row]): reason for row, reason in verdicts.reasons.items()}
    valued.figures.update({name: figures[name] for name in figure_names(settings)})
    return valued


def _odd_terms(
    product: Product, index: int, policies: Policies, verdicts: RowStatuses
) -> dict[tuple[str, int], int]:
    """Rows for life on a product whose sample has a term, or the reverse. A wrong term may also expire a row."""
    sample, counted = product.sample, verdicts.status != REJECTED
    if sample.term:
        return {("blank term", index): int(np.count_nonzero(counted & (policies.term == 0)))}
    for_life = sample.age is not None
    return {("given term", index): for_life * int(np.count_nonzero(counted & (policies.term > 0)))}


@lru_cache(maxsize=2)
def _shared(job: Job) -> tuple[list[ProductTables], ValuationSettings]:
    """A worker gets a new copy of the job with each chunk; the first copy's objects serve for all."""
    return [ProductTables(product) for product in job.products], job.settings


def _value_product(
    tables: ProductTables, index: int, policies: Policies, settings: ValuationSettings, verdicts: RowStatuses
) -> tuple[dict[str, Floats], Sums] | None:
    batch = validate(tables, policies, settings, verdicts)
    if batch is None:
        return None
    projector = Projector(tables, batch.lives, batch.points.term)
    points, age = projector.priced(batch.points), batch.age
    if (failed := np.isnan(points.gross)).any():
        rows = np.zeros(len(policies), dtype=bool)
        rows[verdicts.open] = failed
        verdicts.reject(rows, _NO_PREMIUM)
        if failed.all():
            return None
        points, age = points.take(~failed), age[~failed]
    found = provisions(projector, points, settings)
    sums = Sums(found.flows.monthly, found.flows.early, found.run_off, found.stressed)
    returned = any(benefit.of == "premiums" for benefit in tables.product.benefits)
    paying = (found.figures["pv_premiums"] > 0) | returned
    doubtful = {
        "low premium": paying & (points.charged < np.minimum(points.inventory, points.gross) * 0.99),
        "high premium": paying & (points.charged > 2 * points.gross),
    }
    sums.tally.update({(kind, index): int(np.count_nonzero(rows)) for kind, rows in doubtful.items()})
    sexes = [{life.sex: life for life in some}.values() for some in batch.lives]
    insured = [(life,) if len(sexes) == 1 else (life, other) for life in sexes[0] for other in sexes[-1]]
    sums.warnings = dict.fromkeys(table_warnings(tables.product, insured))
    premiums = {
        "age": age.astype(np.float64),
        "gross_premium": points.gross,
        "inventory_premium": points.inventory,
    }
    return premiums | found.figures, sums
