"""The input workbook that `init` writes, filled with the samples."""

from __future__ import annotations

from actuarial.input_template import pages, samples
from actuarial.input_template.writer import SampleRows, input_template
from actuarial.readers import curves
from actuarial.readers.bonds import read_bonds
from actuarial.readers.catalogue import curve_entries, table_entries
from actuarial.readers.sheet import read_sheet
from actuarial.text import Language


def sample_input_workbook(lang: Language) -> bytes:
    curve = read_sheet("sample:curve", curves.COLUMNS)
    bonds = read_bonds("sample:bonds", date=samples.SETTING_ROW["date"])
    rows: dict[pages.Page, SampleRows] = {
        pages.SETTINGS: [samples.SETTING_ROW],
        pages.PRODUCTS: samples.PRODUCT_ROWS,
        pages.BENEFITS: samples.BENEFIT_ROWS,
        pages.EXPENSES: samples.EXPENSE_ROWS,
        pages.POLICIES: samples.policy_rows(),
        pages.CURVE: [
            {"term": term, "rate": rate} for term, rate in zip(curve["term"], curve["rate"], strict=True)
        ],
        pages.BONDS: [vars(bond) for bond in bonds.bonds],
    }
    tables = dict.fromkeys(name for entry in table_entries() for name in (entry.family, entry.name))
    return input_template(rows, list(tables), [entry.name for entry in curve_entries()], lang)
