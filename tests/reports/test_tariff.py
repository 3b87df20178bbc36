"""The rate book's workbook."""

import zipfile

import pytest

import actuarial
from tests import excel


def test_the_grid_holds_each_policys_premium_and_each_sex_has_a_chart(tmp_path):
    path = tmp_path / "rates.xlsx"
    actuarial.save(actuarial.tariff("term", ages=[30, 45], terms=[5, 20]), path)
    (values,) = excel.recalculate(path)
    excel.assert_sound(path, values)
    for place, sex in enumerate("MF"):
        single = [actuarial.price("term", age=age, term=20, sex=sex).gross_premium for age in (30, 45)]
        assert values.column("Results", "20 years", place) == pytest.approx(single, rel=1e-12)
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(path).namelist()) == 2


def test_a_unisex_whole_life_book_in_spanish(tmp_path):
    result = actuarial.tariff("whole-life", ages=[40])
    for lang in ("en", "es"):
        actuarial.save(result, tmp_path / f"{lang}.xlsx", lang=lang)
    excel.assert_translated(tmp_path / "en.xlsx", tmp_path / "es.xlsx", data=[result.product.name])
    premium = actuarial.price("whole-life", age=40).gross_premium
    assert excel.Values(tmp_path / "es.xlsx").column("Resultados", "Vitalicio") == pytest.approx([premium])
