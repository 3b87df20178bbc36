import random
from pathlib import Path

import numpy as np
import pytest

from actuarial import InputError, price, read_table
from actuarial.readers.catalogue import curve_entries, table_entries
from actuarial.readers.options import ReadOptions
from actuarial.readers.shipped import shipped
from tests.readers import xtbml_peer

pytestmark = pytest.mark.filterwarnings("ignore:::pymort")


@pytest.fixture
def table(tmp_path):
    def table(text, part="", **options):
        (tmp_path / "t.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return read_table(f"t.csv{part}", folder=tmp_path, **options)

    return table


def test_the_catalogue_is_the_folder():
    assert {entry.path for entry in (*table_entries(), *curve_entries())} == set(
        shipped("tables").glob("*.csv")
    )
    for entry in table_entries():
        found = read_table(entry.name)
        assert found.qx.tolist() == np.loadtxt(entry.path, delimiter=",", skiprows=1)[:, 1].tolist()
        assert found.publisher.render("es") and found.status.render("es") != found.status
        assert found.is_closed == (found.purpose != "disability")


def test_names():
    assert read_table("grm95", sex="F").name == "GRM-95"
    assert read_table("pasem2020-REL-1", sex="F").name == "PASEM2020-rel-1-F"
    assert (read_table("GRM-95").admitted, read_table("PER2020-ind-1-M").admitted) == (False, True)
    assert "55 to 59 only" in read_table("EVKM-90").caution
    with pytest.raises(InputError, match="'PER2020-ind-1-M' or 'PER2020-ind-1-F'"):
        read_table("PER2020-ind-1")
    with pytest.raises(InputError, match="Did you mean 'GRM-95'"):
        read_table("GRM-96")
    with pytest.raises(InputError, match="no improvement"):
        read_table("GRM-95", base_year=2000)


@pytest.mark.parametrize(
    ("name", "number"),
    {
        "GRM-95": 34060,
        "GRF-95": 34059,
        "GKM-95": 34068,
        "GKF-95": 34067,
        "CIDA-85-M": 1301,
        "CIDA-85-F": 1327,
    }.items(),
)
def test_shipped_rates_are_the_societys(name, number):
    [path] = [path for path in xtbml_peer.collection() if path.stem == f"t{number}"]
    ours, theirs = read_table(name), read_table(path)
    assert (ours.first_age, ours.qx.tolist()) == (theirs.first_age, theirs.qx.tolist())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,qx / 20,0.1 / 21,0.1 / 23,0.1", "row 4, age: age 22 is missing"),
        ("age,qx / 20,0.1 / 25,0.1 / 30,0.1", "steps of 5"),
        ("age,qx / 20,0.1 / 21, / 22,0.1", "row 3, qx: the cell is empty, inside"),
        ("age,qx / 20,0.1 / 20,0.2", "also in row 2"),
        ("age,qx / 20,1.2", "not a probability.*per_mille=True"),
        ("age,qx / 20,-0.1", "not a probability"),
        ("age,qx / 20,0.1 / 21,0.2 / 22,1000", "not a probability"),
        ("age,qx / 20.5,0.1", "whole number"),
        ("age,px / 20,0.9", "qx or lx among 'px'"),
        ("age,lx / 20,90 / 21,95", "more survivors"),
        ("age,lx / 20,90", "no rates"),
        ("age,qx,improvement / 20,0.1,0.01", "base_year"),
        ("age,qx,improvement,base_year / 20,0.1,,2000", "row 2, improvement"),
        ("age,1,2,qx / 20,0.1,0.2,0.3", "select table"),
        ("age,select_2,qx / 20,0.1,0.2", "do not follow on"),
        ("age,qx_m,qx_f / 20,0.1,0.2", "t.csv#M' or 't.csv#F"),
    ],
)
def test_refusals(table, text, words):
    with pytest.raises(InputError, match=words):
        table(text)


def test_blanks_at_either_end_only_shorten_a_table(table):
    found = table("age,qx / 23, / 22,0.2 / 21,0.1 / 20,")
    assert (found.first_age, found.qx.tolist()) == (21, [0.1, 0.2])


def test_zeros_that_may_be_padding_give_a_warning(table):
    assert "from age 0 to 1" in table("age,qx / 0,0 / 1,0 / 2,0.1").caution


def test_survivors_close_a_table_only_if_they_reach_zero(table):
    assert table("age,lx / 0,1000 / 1,900 / 2,450").qx.tolist() == [0.1, 0.5]
    assert table("x,l(x) / 0,1000 / 1,900 / 2,0 / 3,0").qx.tolist() == [0.1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "age,qx_m,qx_f / 20,0.2,0.1",
        "Edad;qx M;qx H / 20;0,1;0,2",
        "edad;Hombres (‰);Mujeres (‰) / 20;200;100",
        "age,female,male / 20,0.1,0.2",
        "age,sex,qx / 20,F,0.1 / 20,M,0.2",
        "age,lx men,lx women / 20,10,10 / 21,8,9",
    ],
)
def test_a_table_for_each_sex(table, text):
    assert (table(text, sex="M").qx[0], table(text, sex="F").qx[0]) == (0.2, 0.1)
    assert table(text, "#F", sex="M").qx[0] == 0.1


def test_per_mille(table):
    assert table("age,qx / 20,0.5 / 21,2", reading=ReadOptions(per_mille=True)).qx.tolist() == [0.0005, 0.002]
    assert table("age;qx / 20;500,5 / 21;1.000").qx.tolist() == [0.5005, 1]
    assert table("Tasas en tanto por mil / age,qx / 20,0.5 / 21,2").qx.tolist() == [0.0005, 0.002]
    for text, options in (("", ReadOptions(per_mille=True)), ("Per mille / ", None)):
        with pytest.raises(InputError, match="do not seem to be per mille"):
            table(text + "age,qx / 20,0.5 / 21,0.6", reading=options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("age,qx,improvement / 70,0.02,0.01", {"base_year": 2000}),
        ("age,qx,improvement,base_year / 70,0.02,0.01,2000", {}),
        ("Base year: 2000 / age,qx,improvement / 70,0.02,0.01", {}),
        ("age,qx_2000,improvement / 70,0.02,0.01", {}),
    ],
)
def test_the_base_year(table, text, options):
    assert table(text, **options).rates(70, 0, 2030) == pytest.approx(0.02 * np.exp(-0.3))


@pytest.mark.parametrize(
    "text",
    [
        "age,select_1,select_2,qx / 50,0.01,0.02, / 51,0.03,0.04, / 52,,,0.05 / 53,,,0.06",
        "x,q[x],q[x]+1,qx+2 / 50,0.01,0.02,0.05 / 51,0.03,0.04,0.06",
    ],
)
def test_select_layouts(table, text):
    assert table(text).rates(50, range(4)).tolist() == [0.01, 0.02, 0.05, 0.06]
    assert table(text).rates(51, range(3)).tolist() == [0.03, 0.04, 0.06]


def _xtbml(*values, extra=""):
    cells = "".join(f'<Y t="{age}">{value}</Y>' for age, value in values)
    about = f"<MetaData>{extra}<AxisDef><AxisName>Age</AxisName></AxisDef></MetaData>"
    return f"<XTbML><Table>{about}<Values><Axis>{cells}</Axis></Values></Table></XTbML>"


def test_xtbml_blanks_and_steps(table):
    assert table(_xtbml((1, 0.1), (2, 0.2), (3, ""))).qx.tolist() == [0.1, 0.2]
    refusals = {
        _xtbml((1, 0.1), (2, ""), (3, 0.2)): "age 2 is blank",
        _xtbml((0, 0.1), (5, 0.1), (10, 0.2)): "steps of 5",
        _xtbml((1, 0.1), (1, 0.2)): "twice",
        _xtbml((1, "nan")): "not a probability",
        _xtbml((1, 0.1), extra="<ScalingFactor>3</ScalingFactor>"): "scaled",
        _xtbml((1, 0.1))[:-9]: "not well-formed",
        "<html></html>": "not an XTbML",
    }
    for text, words in refusals.items():
        with pytest.raises(InputError, match=words):
            table(text)


@pytest.mark.parametrize(
    "path", random.Random(3).sample(xtbml_peer.collection(), 100), ids=lambda path: path.stem
)
@pytest.mark.sweep
def test_the_collection_is_read_as_pymort_reads_it_or_refused_with_a_reason(path):
    assert xtbml_peer.outcome(path).removeprefix("refused: ") in (
        "read",
        "read once a table is chosen",
        *xtbml_peer.REASONS,
    )


@pytest.mark.parametrize(
    ("number", "outcome"),
    [
        *((number, "read") for number in (1041, 1076, 1454, 2332, 2361, 2373)),
        (1490, "read once a table is chosen"),
        (2965, "refused: ages in steps"),
        (3139, "refused: not rates"),
        (3601, "refused: ultimate rates listed by age at entry"),
    ],
)
def test_the_collections_oddities(number, outcome):
    assert (
        xtbml_peer.outcome(xtbml_peer.collection()[0].with_name(f"t{number}.xml")).split(" (")[0] == outcome
    )


def test_a_table_printed_by_attained_age():
    """AM92's rows hold q[x] and q[x-1]+1, so a life that enters at 40 has its second year in row 41."""
    am92 = read_table(xtbml_peer.collection()[0].with_name("t2360.xml"))
    assert am92.rates(40, range(3)).tolist() == [0.000788, 0.000962, 0.001104]


def test_other_peoples_tables(outside):
    def theirs(pattern, **options):
        [path] = Path(outside, "tables").glob(pattern)
        return read_table(path, **options)

    assert theirs("t34060*").qx.tolist() == read_table("GRM-95").qx.tolist()
    assert theirs("t1136*").select.shape == (100, 25)
    with pytest.raises(InputError, match=r"(?s)3 tables.*#1.*#2.*#3"):
        theirs("t1492*")
    with pytest.raises(InputError, match="steps of 5"):
        read_table(f"{next(outside.glob('tables/t1492*'))}#2")
    for sex in "MF":
        ours = read_table("PASEM2010", sex=sex).qx
        assert theirs("pasem2010*", sex=sex).qx[: len(ours)] == pytest.approx(ours, abs=1e-12)
        ours, found = read_table("PER2020-col-1", sex=sex), theirs("per2020*", sex=sex)
        assert found.base_year == 2012
        assert found.qx == pytest.approx(ours.qx, abs=1e-6)
        assert found.improvement == pytest.approx(ours.improvement, abs=1e-4)
    at_70 = theirs("per2000p-m.csv", base_year=2000).rates(70, 0, 2030)
    assert at_70 == pytest.approx(0.0127388, abs=3.2e-7)  # The file rounds the base rate to six decimals.
    assert theirs("*born-1960*").rates(70, 0) == pytest.approx(at_70, rel=0.0022)
    assert np.prod(1 - theirs("*ind-m.csv").rates(40, range(5))) == pytest.approx(0.995728, abs=5e-7)


def test_other_peoples_plain_files_are_read_figure_for_figure(outside):
    paths = [*outside.glob("tables/peai*"), *outside.glob("tables/per2000?-?.csv")]
    assert len(paths) == 8
    for path in paths:
        found = read_table(path, base_year=2000 if "per" in path.name else None)
        assert found.qx.tolist() == np.loadtxt(path, delimiter=",", skiprows=1)[:, 1].tolist()


@pytest.mark.parametrize(
    ("code", "risk"),
    [
        (5, "terminations"),
        (8, "recoveries"),
        (14, "remarriages"),
        (18, "persistency"),
        (77, "accidental"),
        (82, "claim"),
        (4, None),
    ],
)
def test_an_xtbml_table_of_another_risk_used_as_mortality_gives_a_warning(tmp_path, code, risk):
    about = f'<ContentClassification><ContentType tc="{code}"/></ContentClassification><Table>'
    (tmp_path / "t.xml").write_text(_xtbml((40, 0.1), (41, 0.2)).replace("<Table>", about), "utf-8")
    product = {"basis": {"death": tmp_path / "t.xml", "interest": 0.02}, "benefit": [{"on": "death"}]}
    warnings = price(product, age=40, term=2, amount=1000).warnings
    assert [risk in warning for warning in warnings if "given for death" in warning] == [True] * bool(risk)
