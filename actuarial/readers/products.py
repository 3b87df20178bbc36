"""Product files."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from actuarial.conventions import Extrapolation
from actuarial.errors import InputError, suggestion
from actuarial.products.basis import Basis
from actuarial.products.keys import BadKey
from actuarial.products.product import Product
from actuarial.products.schema import BestEstimateKeys, ProductKeys, ReservingKeys
from actuarial.readers.bases import BasisReader, InterestSpec
from actuarial.readers.curves import read_curve
from actuarial.readers.files import read_text
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.shipped import shipped
from actuarial.results import Source
from actuarial.text import joined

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
        name = product.source.name if product.source else product.name
        raise InputError(joined(name, error.message, by=": ")) from error
