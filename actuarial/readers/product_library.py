"""The products that a policy file names, and where they are looked for."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from actuarial.conventions import Extrapolation
from actuarial.errors import InputError, suggestion
from actuarial.products.product import Product
from actuarial.readers.files import guarded, locate
from actuarial.readers.options import ReadOptions
from actuarial.readers.products import ProductSpec, read_product
from actuarial.readers.sheet import Location
from actuarial.readers.sheet.cells import shown
from actuarial.readers.shipped import shipped
from actuarial.results import FilePath
from actuarial.text import Text, joined

Products = FilePath | Mapping[str, ProductSpec] | None


class ProductLibrary:
    """Reads each product when a row first names it. A faulty product stops the run; an unknown name is a bad row."""

    def __init__(
        self,
        products: Products,
        policies: Location,
        extrapolate: Extrapolation | None,
        close_table: bool,
        reading: ReadOptions,
    ) -> None:
        self.read: dict[str, Product] = {}
        self._options: dict[str, Any] = {"extrapolate": extrapolate, "close_table": close_table}
        self._reading, self._cure = reading, ""
        self._samples: set[str] = set()
        self._specs: Mapping[str, ProductSpec]
        if isinstance(products, Mapping):
            self._specs = {str(name): product for name, product in products.items()}
        elif products is not None:
            if not os.path.isdir(products):  # noqa: PTH112 - Path.is_dir raises on an overlong name.
                raise InputError(
                    "`--products {folder}` is not a folder. Name the folder of the .toml files.",
                    folder=products,
                )
            self._specs = _files(Path(products))
        else:
            beside = [locate(policies)[0].parent] if isinstance(policies, str | os.PathLike) else []
            folders = [*(folder / "products" for folder in beside), *beside]
            own = {name: path for folder in folders for name, path in _files(folder).items()}
            taken = set(map(_loosely, own))
            ours = {
                name: path
                for name, path in _files(shipped("products")).items()
                if _loosely(name) not in taken
            }
            self._specs = ours | own
            self._samples = set() if beside == [shipped("samples")] else set(ours)
            self._cure = Text("Your own products go in the folder named by --products.")
        if not self._specs:
            raise InputError("--products holds no product. Give a folder of .toml files.")
        self._loose = {_loosely(name): name for name in self._specs}

    def index(self, name: str) -> int:
        """The product's place in `read`, or -1 if there is none of that name."""
        name = name if name in self._specs else self._loose.get(_loosely(name), "")
        if name and name not in self.read:
            spec = self._specs[name]
            self.read[name] = (
                spec
                if isinstance(spec, Product)
                else read_product(spec, **self._options, reading=self._reading)
            )
        return list(self.read).index(name) if name else -1

    @property
    def warnings(self) -> tuple[Text, ...]:
        names = ", ".join(name for name in self.read if name in self._samples)
        warning = Text(
            "These are the shipped sample products: {names}. Give --products to use your own.", names=names
        )
        return (warning,) if names else ()

    def unknown(self, name: str) -> Text:
        """The cause of a row that names no product of these."""
        missing = Text("there is no product {name}.", name=shown(name))
        return joined(missing, suggestion(name, self._specs), self._cure, by=" ")


def _files(folder: Path) -> dict[str, Path]:
    with guarded(folder):
        return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _loosely(name: str) -> str:
    return name.lower().removesuffix(".toml").replace("-", "")
