"""Product files."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from actuarial.errors import InputError, suggestion
from actuarial.products.basis import Basis
from actuarial.products.keys import BadKey, Keys, Listed, Proportion
from actuarial.products.policy import SamplePolicy
from actuarial.products.product import Lives, Product
from actuarial.products.terms import Benefit, Expense, Premium
from actuarial.rates.curve import Extrapolation
from actuarial.readers.bases import BasisKeys, BasisReader, BestEstimateKeys, InterestSpec, OtherBasisKeys
from actuarial.readers.curves import read_curve
from actuarial.readers.files import read_text
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.shipped import shipped
from actuarial.results import Source

ProductSpec = str | PathLike[str] | Mapping[str, Any] | Product


class LapseKeys(Keys):
    rates: Annotated[tuple[Proportion, ...], Listed, Field(min_length=1)]


class ProductKeys(Keys):
    name: str | None = None
    lives: Lives = "single"
    policy: SamplePolicy = Field(default_factory=SamplePolicy)
    basis: BasisKeys
    reserving: OtherBasisKeys | None = None
    best_estimate: BestEstimateKeys | None = None
    premium: Premium = Field(default_factory=Premium)
    benefit: Annotated[tuple[Benefit, ...], Listed, Field(max_length=50)]
    expense: Annotated[tuple[Expense, ...], Listed, Field(max_length=50)] = ()
    lapses: LapseKeys | None = None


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
            "{name}: this is not valid TOML: {error}. Put text in straight quotes, write decimals with a "
            "point and no % sign, and write paths with forward slashes.",
            name=source.name,
            error=error,
        ) from None
    try:
        return build_product(
            content, BasisReader(path.parent, extrapolate, close_table, reading), source, curve
        )
    except BadKey as error:
        raise InputError("{name}: {error}", name=source.name, error=error) from None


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

    def changed(section: str, own: OtherBasisKeys) -> Basis:
        inherited = {key: getattr(shared, key) for key in shared.model_fields_set - own.model_fields_set}
        if section == "best_estimate":
            inherited.pop("with_lapses", None)
        expenses = keys.expense if own.expense is None else own.expense
        return reader.basis(section, own.model_copy(update=inherited), expenses, lapses)

    pricing = reader.basis("basis", shared, keys.expense, lapses)
    best = keys.best_estimate or (BestEstimateKeys() if lapses else None)
    risk_discount = None
    if best and best.risk_discount is not None:
        extrapolate = best.extrapolate or shared.extrapolate
        risk_discount = reader.curve(("best_estimate", "risk_discount"), best.risk_discount, extrapolate)
    return Product(
        name=keys.name or (Path(source.name).stem if source else "product"),
        benefits=keys.benefit,
        pricing=pricing,
        reserving=changed("reserving", keys.reserving) if keys.reserving else pricing,
        best_estimate=changed("best_estimate", best) if best else None,
        risk_discount=risk_discount,
        premium=keys.premium,
        lives=keys.lives,
        sample=keys.policy,
        source=source,
    )


@contextmanager
def naming(product: Product) -> Iterator[None]:
    """Put the product's file in front of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(
            "{value}: {error}", value=product.source.name if product.source else product.name, error=error
        ) from error
