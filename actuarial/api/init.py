"""`init`: editable samples and an input workbook."""

from __future__ import annotations

import datetime as dt
from pathlib import Path

from actuarial.errors import InputError
from actuarial.input_template.benefits import BENEFITS, EXPENSES
from actuarial.input_template.closing import BONDS, CURVE, POLICIES, SETTINGS
from actuarial.input_template.fields import Page
from actuarial.input_template.products import PRODUCTS
from actuarial.input_template.samples import (
    BENEFIT_ROWS,
    EXPENSE_ROWS,
    PRODUCT_ROWS,
    SETTING_ROW,
    policy_rows,
)
from actuarial.readers import curves
from actuarial.readers.bonds import read_bonds
from actuarial.readers.catalogue import curve_entries, table_entries
from actuarial.readers.files import FilePath
from actuarial.readers.sheet import read_sheet
from actuarial.readers.shipped import shipped
from actuarial.reports.files import staged
from actuarial.reports.input_template import SampleRows, render_form
from actuarial.text import Language, check_language

BOOK = "inputs.xlsx"


def init(folder: FilePath, *, lang: Language = "en") -> tuple[Path, ...]:
    """Copy the sample files and products into the folder, with an input workbook for `run`. Returns the files.

    Nothing is written if any of them is there already.
    """
    check_language(lang)
    root = Path(folder)
    copies = {root / path.name: path for path in sorted(shipped("samples").glob("*.*"))}
    copies |= {root / "products" / path.name: path for path in sorted(shipped("products").glob("*.toml"))}
    targets = (root / BOOK, *copies)
    try:
        for path in filter(Path.exists, targets):
            raise InputError(f"{path} is there already, and may hold your work. Choose an empty folder.")
        (root / "products").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{root}: the folder cannot be made ({error.strerror}). Choose another.") from None
    with staged(targets) as stage:
        stage.write(root / BOOK, _input_book(lang))
        for target, source in copies.items():
            stage.write(target, source.read_bytes())
    return targets


def _input_book(lang: Language) -> bytes:
    date: dt.date = SETTING_ROW["date"]
    curve = read_sheet("sample:curve", curves.COLUMNS)
    samples: dict[Page, SampleRows] = {
        SETTINGS: [SETTING_ROW],
        PRODUCTS: PRODUCT_ROWS,
        BENEFITS: BENEFIT_ROWS,
        EXPENSES: EXPENSE_ROWS,
        POLICIES: policy_rows(),
        CURVE: [
            {"term": term, "rate": rate} for term, rate in zip(curve["term"], curve["rate"], strict=True)
        ],
        BONDS: [vars(bond) for bond in read_bonds("sample:bonds", date=date).bonds],
    }
    tables = dict.fromkeys(name for entry in table_entries() for name in (entry.family, entry.name))
    return render_form(samples, list(tables), [entry.name for entry in curve_entries()], lang)
