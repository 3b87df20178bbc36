import math

import numpy as np
import pytest

import actuarial
from actuarial.readers.tables import read_tables
from tests import excel

SELECT = "age,select_1,select_2,qx\n50,0.01,0.02,\n51,0.03,0.04,\n52,,,0.5\n53,,,1\n"


def test_the_catalogue_gives_source_ages_and_status(cli):
    listed = cli("tables", "--json").json
    assert (len(listed["tables"]), len(listed["curves"])) == (29, 5)
    assert all(item["source"] and item["status"] for item in (*listed["tables"], *listed["curves"]))
    shown = cli("tables").out
    assert all(item["name"] in shown for item in (*listed["tables"], *listed["curves"]))
    assert "15-126" in shown and "not admitted for new prices" in shown and "55 to 59 only" in shown


def test_one_table_and_one_curve(cli):
    partial = cli("tables", "evkm90")
    assert "0.0055700" in partial.out and "55 to 59 only" in partial.err
    assert "2.49900%" in cli("tables", "ES-2004").out
    assert [t["sex"] for t in cli("tables", "GK-95", "--json").json["tables"]] == ["M", "F"]


@pytest.mark.parametrize(
    "words",
    [
        "nothing",
        "--sex M",
        "GRM-95 --sex F",
        "GRM-95 --birth-year 1960",
        "PER2020-ind-1 --birth-year 5",
        "es-2004 --per-mille",
    ],
)
def test_bad_input(cli, words):
    assert cli("tables", *words.split()).code == 2


def test_the_life_table_by_hand(tmp_path):
    (tmp_path / "t.csv").write_text("age,qx\n0,0.2\n1,0.5\n2,1")
    frame = actuarial.tables(tmp_path / "t.csv").to_frame()
    assert frame["lx"].tolist() == pytest.approx([100_000, 80_000, 40_000])
    assert frame["life_expectancy"][0] == pytest.approx(0.2 * 0.5 + 0.4 * 1.5 + 0.4 * 2.5)
    (tmp_path / "t.csv").write_text("age,qx\n0,0.2\n1,0.5")
    assert actuarial.tables(tmp_path / "t.csv").to_frame()["life_expectancy"].isna().all()


def test_a_generation():
    base, born = (actuarial.tables("PER2020-ind-1-F", birth_year=year).to_frame() for year in (None, 1960))
    assert born["qx"][70] == pytest.approx(
        base["qx"][70] * math.exp(-base["improvement"][70] * (2030 - 2012))
    )


@pytest.mark.parametrize("name", ["GRM-95", "EVKM-90", "PER2020-col-2", "select.csv"])
@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_what_is_written_reads_back(cli, tmp_path, monkeypatch, name, suffix):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "select.csv").write_text(SELECT)
    assert cli("tables", name, "-o", f"out{suffix}").code == 0
    for ours, back in zip(read_tables(name), read_tables(f"out{suffix}"), strict=True):
        for key in ("first_age", "qx", "improvement", "base_year", "select", "first_select_age"):
            np.testing.assert_array_equal(getattr(back, key), getattr(ours, key))


@pytest.mark.slow
def test_workbooks(tmp_path):
    (tmp_path / "select.csv").write_text(SELECT)
    results = {
        "generation": actuarial.tables("PER2020-ind-1", birth_year=1960),
        "select": actuarial.tables(tmp_path / "select.csv"),
        "partial": actuarial.tables("EVKM-90"),
        "catalogue": actuarial.tables(),
    }
    paths = [tmp_path / f"{name}.xlsx" for name in results]
    for path, result in zip(paths, results.values(), strict=True):
        actuarial.save(result, path)
        actuarial.save(result, path.with_stem("es"), lang="es")
        names = [table["name"] for table in result.to_dict()["tables"]]
        families = [table.get("family", "") for table in result.to_dict()["tables"]]
        excel.assert_translated(
            path, path.with_stem("es"), data=[*names, *families, *(s.name for s in result.sources)]
        )
    *written, later = excel.recalculate(*paths, (paths[0], {"birth_year": 1990}))
    for path, values in zip(paths, written, strict=True):
        excel.assert_sound(path, values)
    expected = actuarial.tables("PER2020-ind-1-F", birth_year=1990).to_frame()
    assert later.column("Women", "Survivors") == pytest.approx(expected["lx"].tolist(), rel=1e-8)
