"""Runs a closing: reads the policies in chunks, has the workers value them, and assembles the result."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from actuarial.api.totals import BadRow, Totals
from actuarial.errors import InputError
from actuarial.projection.portfolio import workers
from actuarial.projection.portfolio.chunks import ValuationRun, value_chunk
from actuarial.projection.portfolio.one_policy import open_policy
from actuarial.projection.portfolio.scenarios import changes_of
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.projection.warnings import product_warnings
from actuarial.readers.options import ReadOptions
from actuarial.readers.policies import PolicyFile, PolicyRows, estimate_rows
from actuarial.readers.product_library import ProductLibrary
from actuarial.readers.sheet import Location
from actuarial.text import Text, filled

PolicyChunk = tuple[PolicyRows, list[BadRow]]

_NO_BEST_ESTIMATE = Text(
    "These products have no best-estimate basis, so their reserving basis is used: {products}."
)
_NO_LAPSES = Text(
    "These products have neither a surrender value nor [lapses], so they lapse under no scenario: {products}. "
    "For one that can be given up for nothing, add [lapses] with rates = [0]."
)
_STATUSES = {
    "expired": Text("expired", context="policy"),
    "not yet issued": Text("not yet issued", context="policy"),
    "rejected": Text("rejected", context="policy"),
}


def value_portfolio(
    policies: Location,
    settings: ValuationSettings,
    library: ProductLibrary,
    *,
    reading: ReadOptions,
    skip_invalid: bool,
    policy: str | None,
    per_policy: bool,
    threads: int | None,
    chunk_size: int,
    scheduler: str | None,
    progress: Callable[[int, int | None], None] | None,
) -> Valuation:
    """Value the policies on those settings. The keywords are those of `actuarial.value`."""
    file, totals = PolicyFile(policies, library, reading), Totals(settings, per_policy)
    whole = file if policy is None else [_only(file, str(policy))]
    run_id = uuid.uuid4().hex

    def run() -> ValuationRun:
        """The products are those that the rows have named so far."""
        return ValuationRun(f"{run_id}-{len(library.read)}", tuple(library.read.values()), settings)

    tasks = (((rows, unread), (run(), rows.policies)) for rows, unread in _cut(whole, chunk_size))
    expected = None
    with workers.threads(threads) if scheduler is None else workers.cluster(scheduler) as pool:
        for (rows, unread), valued in pool.in_order(value_chunk, tasks):
            totals.add(rows, unread, valued, list(library.read))
            if progress:
                expected = expected or estimate_rows(policies)
                progress(totals.reconciliation.read, expected and max(expected, totals.reconciliation.read))
    if not skip_invalid:
        totals.refuse_bad_rows(file.name)
    closing = _closing(file, library, totals, settings)
    return closing if policy is None else _with_workings(closing, str(policy), rows, totals.first_bad_rows)


def _cut(chunks: Iterable[PolicyChunk], size: int) -> Iterator[PolicyChunk]:
    """Even parts of at most `size` rows, each with the unreadable rows that lie among its own."""
    for rows, unread in chunks:
        parts = max(-(-len(rows.numbers) // size), 1)
        step, unread = max(-(-len(rows.numbers) // parts), 1), sorted(unread)
        ends = [
            *np.searchsorted([row for row, _, _ in unread], rows.numbers[step::step]).tolist(),
            len(unread),
        ]
        for index, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
            yield rows.take(slice(index * step, (index + 1) * step)), unread[start:end]


def _only(file: PolicyFile, name: str) -> PolicyChunk:
    """The row of that id, and any bad row that has it too."""
    found, bad = None, []
    for rows, unread in file:
        at = rows.ids.index(name).as_py()
        if at >= 0 or found is None:
            found = rows.take(slice(at, at + 1) if at >= 0 else slice(0))
        bad += [row for row in unread if row[1] == name]
    if found is None or not (len(found.numbers) or bad):
        raise InputError(
            "{file} has no policy '{policy}'. Give --policy an id as the file writes it.",
            file=file.name,
            policy=name,
        )
    return found, bad


def _closing(
    file: PolicyFile, library: ProductLibrary, totals: Totals, settings: ValuationSettings
) -> Valuation:
    if not totals.reconciliation.read:
        raise InputError("{file} has no policies. Fill it in.", file=file.name)
    cells = totals.cells()
    if not np.isfinite(cells.drop(columns=["product", "group"]).to_numpy()).all():
        raise InputError(
            "The values are too large to hold. Check the rates of interest and growth, and any --stress."
        )
    used = {name: library.read[name] for name in cells["product"].unique()}
    sources = [file.source, settings.curve.source if settings.curve else None]
    sources += [each.source for s in settings.scenarios for each in (s, s.curve) if each]
    sources += [source for product in library.read.values() for source in product.sources]
    warnings = [*file.notes, *library.warnings, *totals.warnings(list(library.read))]
    warnings += (warning for name, product in used.items() for warning in product_warnings(product, name))
    if totals.reconciliation.valued:
        warnings += _idle_changes(settings, totals.projected.changes_that_act)
    staying = ", ".join(name for name, product in used.items() if not product.may_lapse)
    if staying and any({"mass_lapse", "lapse_addition"} & {*changes_of(each)} for each in settings.scenarios):
        warnings.append(filled(_NO_LAPSES, products=staying))
    lacking = ", ".join(name for name, product in used.items() if not product.best_estimate)
    if lacking and settings.best_estimate:
        warnings.append(filled(_NO_BEST_ESTIMATE, products=lacking))
    return Valuation(
        rows=totals.reconciliation,
        settings=settings,
        products=used,
        cells=cells,
        projected=totals.projected,
        valued_rows=totals.valued,
        other_rows=totals.not_valued,
        sources=tuple(dict.fromkeys(filter(None, sources))),
        run_warnings=tuple(dict.fromkeys(warnings)),
        scenario_rows=totals.by_scenario,
    )


def _idle_changes(settings: ValuationSettings, acting: set[str]) -> Iterator[Text]:
    """A scenario that nothing acts on is an error. A stress is only warned of, since `all` names every one."""
    for scenario in settings.all_scenarios:
        idle = ", ".join(change for change in changes_of(scenario) if change not in acting)
        if scenario in settings.scenarios and not acting.intersection(changes_of(scenario)):
            raise InputError(
                "The scenario '{name}' changes nothing that these policies depend on. It sets: {changes}. "
                "Correct it, or remove it.",
                name=scenario.name,
                changes=idle or Text("(none)"),
            )
        if idle and scenario in settings.scenarios:
            yield Text(
                "In the scenario '{name}', no policy depends on: {changes}.", name=scenario.name, changes=idle
            )
        elif idle:
            yield Text(
                "The stress '{name}' changes nothing that these policies depend on.", name=scenario.name
            )


def _with_workings(closing: Valuation, name: str, rows: PolicyRows, bad_rows: list[BadRow]) -> Valuation:
    if not closing.rows.valued:
        status = closing.not_valued["status"][0]
        cause = bad_rows[0][2] if status == "rejected" else Text("Choose another policy or date.")
        raise InputError(
            "Policy '{policy}' is {status} on {date}, so it cannot be opened. {cause}",
            policy=name,
            status=_STATUSES[status],
            date=closing.settings.date,
            cause=cause,
        )
    (product,) = closing.products.values()
    figures = closing.policies.iloc[0].to_dict()
    return replace(closing, policy=open_policy(name, rows.policies, product, closing.settings, figures))
