"""The input workbook that `init` writes, filled with the samples."""

from __future__ import annotations

import datetime as dt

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
from actuarial.readers.sheet import read_sheet
from actuarial.reports.input_template import SampleRows, render_form
from actuarial.text import Language


def sample_input_workbook(lang: Language) -> bytes:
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
