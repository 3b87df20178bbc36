"""`value`: a portfolio at a closing date."""

from __future__ import annotations

import datetime as dt
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from numbers import Integral

import numpy as np

from actuarial.api.totals import BadRow, Totals
from actuarial.errors import InputError
from actuarial.projection.portfolio import workers
from actuarial.projection.portfolio.chunks import Job, value_chunk
from actuarial.projection.portfolio.one_policy import open_policy
from actuarial.projection.portfolio.policies import AgeBasis
from actuarial.projection.portfolio.settings import ValuationMethod, ValuationSettings
from actuarial.projection.portfolio.stresses import parse_stresses
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.rates.curve import Extrapolation
from actuarial.readers.bases import InterestSpec
from actuarial.readers.curves import read_curve
from actuarial.readers.flows import valuation_date
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.policies import PolicyFile, PolicyRows, estimate_rows
from actuarial.readers.product_library import ProductLibrary, Products
from actuarial.readers.sheet import Location
from actuarial.text import Text

Chunk = tuple[PolicyRows, list[BadRow]]


def value(
    policies: Location,
    *,
    date: dt.date | str,
    products: Products = None,
    curve: InterestSpec | None = None,
    age_basis: AgeBasis = "nearest",
    method: ValuationMethod = "exact",
    best_estimate: bool = False,
    stress: str | Iterable[str] = (),
    skip_invalid: bool = False,
    policy: str | None = None,
    per_policy: bool = True,
    extrapolate: Extrapolation | None = None,
    close_table: bool = False,
    threads: int | None = None,
    chunk_size: int = 50_000,
    scheduler: str | None = None,
    progress: Callable[[int, int | None], None] | None = None,
    reading: ReadOptions = DETECT,
) -> Valuation:
    """The provisions, flows, durations and targets of a portfolio at the closing `date`.

    `policies` is a file, `book.xlsx#Sheet` or a DataFrame. `products` is a folder, or a mapping from the names in
    the file to products. `curve` discounts in place of each basis's interest, and never reprices. `stress` is "all",
    or names such as "mortality" or "rates=-0.005". With `best_estimate`, the flows, durations and targets are on that
    basis. `policy` values only the row of that id, and adds its workings. `per_policy=False` keeps only totals.
    `progress(rows done, rows expected)` is called after each chunk.
    """
    closing_date = valuation_date(date)
    if closing_date is None:
        raise InputError("The closing date is missing. Give --date, as in 2025-12-31.")
    if not isinstance(chunk_size, Integral) or chunk_size < 1:
        raise InputError(
            "--chunk-size {chunk_size} is not a number of rows. Give 1 or more.", chunk_size=chunk_size
        )
    if threads is not None and scheduler is not None:
        raise InputError("--threads is for this machine; a cluster's workers have their own. Leave it out.")
    discount = None if curve is None else read_curve(curve, extrapolate=extrapolate, reading=reading)
    settings = ValuationSettings(
        closing_date, age_basis, method, discount, best_estimate, parse_stresses(stress or ())
    )
    shelf = ProductLibrary(products, policies, extrapolate, close_table, reading)
    file, ledger, token = PolicyFile(policies, shelf, reading), Totals(settings, per_policy), uuid.uuid4().hex
    whole = file if policy is None else [_only(file, str(policy))]
    tasks = (
        (chunk, (Job(token, tuple(shelf.read.values()), settings), chunk[0].policies))
        for chunk in _cut(whole, chunk_size)
    )
    expected = None
    with workers.threads(threads) if scheduler is None else workers.cluster(scheduler) as pool:
        for (rows, unread), valued in pool.in_order(value_chunk, tasks):
            ledger.enter(rows, unread, valued, list(shelf.read))
            if progress:
                expected = expected or estimate_rows(policies)
                progress(ledger.reconciliation.read, expected and max(expected, ledger.reconciliation.read))
    if not skip_invalid:
        ledger.refuse_bad_rows(file.name)
    closing = _closing(file, shelf, ledger, settings)
    return closing if policy is None else _opened(closing, str(policy), rows)


def _cut(chunks: Iterable[Chunk], size: int) -> Iterator[Chunk]:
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


def _only(file: PolicyFile, name: str) -> Chunk:
    """The row of that id, and any bad row that has it too."""
    found, bad = None, []
    for rows, unread in file:
        at = rows.ids.index(name).as_py()
        if at >= 0 or found is None:
            found = rows.take(slice(at, at + 1) if at >= 0 else slice(0))
        bad += [row for row in unread if row[1] == name]
    if found is None or not (len(found.numbers) or bad):
        raise InputError(
            "{name} has no policy '{other_name}'. Give --policy an id as the file writes it.",
            name=file.name,
            other_name=name,
        )
    return found, bad


def _closing(
    file: PolicyFile, shelf: ProductLibrary, ledger: Totals, settings: ValuationSettings
) -> Valuation:
    if not ledger.reconciliation.read:
        raise InputError("{name} has no policies. Fill it in.", name=file.name)
    cells = ledger.cells()
    if not np.isfinite(cells.drop(columns=["product", "group"]).to_numpy()).all():
        raise InputError(
            "The values are too large to hold. Check the rates of interest and growth, and any --stress."
        )
    used = {name: shelf.read[name] for name in cells["product"].unique()}
    sources = [file.source, settings.curve.source if settings.curve else None]
    sources += [source for product in shelf.read.values() for source in product.sources]
    notes = [*file.notes, *shelf.notes, *ledger.notes(list(shelf.read))]
    plain = ", ".join(name for name, product in used.items() if not product.best_estimate)
    if plain and settings.best_estimate:
        notes.append(
            Text(
                "These products have no best-estimate basis, so their reserving basis is used: {plain}.",
                plain=plain,
            )
        )
    return Valuation(
        ledger.reconciliation,
        settings,
        used,
        cells,
        ledger.sums,
        ledger.valued,
        ledger.others,
        tuple(dict.fromkeys(filter(None, sources))),
        tuple(notes),
    )


def _opened(closing: Valuation, name: str, rows: PolicyRows) -> Valuation:
    if not closing.rows.valued:
        fate = closing.not_valued.iloc[0]
        raise InputError(
            "Policy '{name}' is {status} on {date}, so it cannot be opened. {cause}",
            name=name,
            status=fate["status"],
            date=closing.settings.date,
            cause=fate["cause"] or "Choose another policy or date.",
        )
    (product,) = closing.products.values()
    return replace(closing, policy=open_policy(name, rows.policies, product, closing.settings))
