"""Product files."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from actuarial.conventions import Extrapolation
from actuarial.errors import InputError, suggestion
from actuarial.products.basis import Basis
from actuarial.products.keys import BadKey
from actuarial.products.policy import SamplePolicy
from actuarial.products.product import Product
from actuarial.products.schema import ProductKeys, ReservingKeys
from actuarial.products.terms import Benefit
from actuarial.readers.bases import BasisReader, InterestSpec
from actuarial.readers.curves import read_curve
from actuarial.readers.files import read_text
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.sheet.columns import AMBIGUOUS_RATE
from actuarial.readers.shipped import shipped
from actuarial.results import Source
from actuarial.text import Text, joined

ProductSpec = str | PathLike[str] | Mapping[str, Any] | Product


def read_product(
    product: ProductSpec,
    *,
    interest: InterestSpec | None = None,
    extrapolate: Extrapolation | None = None,
    close_table: bool = False,
    reading: ReadOptions = DETECT,
) -> Product:
    """A product from a shipped name (any case, hyphens optional), a TOML file, or the same keys as a dict.

    `interest` replaces that of `[basis]`, and of the bases that take theirs from it.
    """
    if isinstance(product, Product):
        if interest is not None or extrapolate or close_table:
            raise InputError(
                "{name} is already read. Give interest, extrapolate and close_table to read_product.",
                name=product.name,
            )
        return product
    curve = None if interest is None else read_curve(interest, extrapolate=extrapolate, reading=reading)
    if isinstance(product, Mapping):
        return build_product(product, BasisReader(None, extrapolate, close_table, reading), interest=curve)
    path = find_product(product)
    text, source = read_text(path, reading)
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            "{file}: this is not valid TOML: {error}. Put text in straight quotes, write decimals with a "
            "point and no % sign, and write paths with forward slashes.",
            file=source.name,
            error=error,
        ) from None
    try:
        return build_product(
            content, BasisReader(path.parent, extrapolate, close_table, reading), source, curve
        )
    except BadKey as error:
        raise InputError(joined(source.name, error.message, by=": ")) from None


def find_product(name: str | PathLike[str]) -> Path:
    """The file of that path, with or without `.toml`, or else the shipped product of that name."""
    for path in (Path(name), Path(f"{name}.toml")):
        if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name.
            return path
    products = {path.stem: path for path in sorted(shipped("products").glob("*.toml"))}
    for stem, path in products.items():
        if stem.replace("-", "") == str(name).lower().replace("-", ""):
            return path
    raise InputError(
        "'{name}' is neither a file nor a shipped product. {hint}",
        name=name,
        hint=suggestion(Path(name).stem, products),
    )


def build_product(
    content: Mapping[str, Any],
    reader: BasisReader,
    source: Source | None = None,
    interest: InterestSpec | None = None,
) -> Product:
    """The product that these keys describe. A fault is a `BadKey`."""
    keys = ProductKeys.checked(content)
    lapses = keys.lapses.rates if keys.lapses else ()
    shared = keys.basis if interest is None else keys.basis.model_copy(update={"interest": interest})

    def changed(section: str, own: ReservingKeys) -> Basis:
        inherited = {key: getattr(shared, key) for key in shared.model_fields_set - own.model_fields_set}
        if section == "best_estimate":
            inherited.pop("with_lapses", None)
        expenses = keys.expense if own.expense is None else own.expense
        given = own.model_fields_set
        basis = reader.basis(section, own.model_copy(update=inherited), expenses, lapses)
        return replace(basis, own_interest="interest" in given, own_death="death" in given)

    pricing = reader.basis("basis", shared, keys.expense, lapses)
    reserving = changed("reserving", keys.reserving) if keys.reserving else pricing
    profit_share = keys.account.profit_share if keys.account else 0.0
    best_estimate = risk_discount = None
    if best := keys.best_estimate:
        best_estimate = replace(changed("best_estimate", best), profit_share=profit_share)
        if best.risk_discount is not None:
            extrapolate = best.extrapolate or shared.extrapolate
            risk_discount = reader.curve(("best_estimate", "risk_discount"), best.risk_discount, extrapolate)
    elif lapses or profit_share:
        # Without either key the best estimate is on the reserving basis, so adding one must not move it off that.
        best_estimate = replace(reserving, lapses=lapses, profit_share=profit_share)
    sample = keys.policy
    _check_rates(sample)
    _check_birth_years(sample, filter(None, (pricing, reserving, best_estimate)))
    if interest is not None:
        sample = sample.without("interest", "interest_until", "interest_after")
    return Product(
        name=keys.name or (Path(source.name).stem if source else "product"),
        benefits=tuple(map(_monthly, keys.benefit)) if keys.account else keys.benefit,
        pricing=pricing,
        reserving=reserving,
        best_estimate=best_estimate,
        risk_discount=risk_discount,
        premium=keys.premium,
        lives=keys.lives,
        sample=sample,
        source=source,
        account=keys.account,
        in_payment=keys.lapses.in_payment if keys.lapses else None,
    )


def _check_rates(sample: SamplePolicy) -> None:
    for key in ("interest", "interest_after", "growth"):
        if abs(rate := getattr(sample, key) or 0) >= AMBIGUOUS_RATE:
            problem = Text("{value} is not a rate. Write a decimal: 0.035 for 3.5%.", value=rate)
            raise BadKey(("policy", key), problem)


def _check_birth_years(sample: SamplePolicy, bases: Iterable[Basis]) -> None:
    """A year of birth must be read by some table, and fit the age at the last or the next birthday."""
    is_read = any(decrement.by_birth for basis in bases for decrement in basis.decrements.values())
    issued = sample.issue_date.year if sample.issue_date else sample.issue_year
    ages = {"birth_year": sample.age or sample.entry_age, "second_birth_year": sample.second_age}
    for key, age in ages.items():
        if (born := getattr(sample, key)) is None:
            continue
        if not is_read:
            problem = Text('no table has generation = "birth". Add that, or remove {key}.', key=key)
            raise BadKey(("policy", key), problem)
        if issued and age is not None and abs(issued - born - age) > 1:
            problem = Text(
                "someone born in {born} is not {age} in {issued}. Correct one of them.",
                born=born,
                age=age,
                issued=issued,
            )
            raise BadKey(("policy", key), problem)


def _monthly(benefit: Benefit) -> Benefit:
    """An account's claims are paid at the month's end, unless the benefit says otherwise."""
    if benefit.on in ("death", "disability") and benefit.timing is None:
        return benefit.model_copy(update={"timing": "end-of-month"})
    return benefit


@contextmanager
def naming(product: Product) -> Iterator[None]:
    """Put the product's file in front of any refusal."""
    try:
        yield
    except InputError as error:
        name = product.source.name if product.source else product.name
        raise InputError(joined(name, error.message, by=": ")) from error
