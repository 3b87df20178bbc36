import datetime as dt
import math

import numpy as np
import pytest

from actuarial import CashFlows, Flows, InputError, read_curve, read_flows
from actuarial.reports.files import staged
from actuarial.reports.output import write_frame

END_OF_2025 = dt.date(2025, 12, 31)


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "f.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return tmp_path / "f.csv"

    return file


@pytest.mark.parametrize("spec", [0.035, np.float64(0.035), "0.035", "0,035", "3.5%", "3,500 %"])
def test_flat_rates(spec):
    assert read_curve(spec).rate == 0.035


@pytest.mark.parametrize(
    "spec", [3.5, "3.5", 1, -1, "100%", math.nan, math.inf, 10**400, "nan", "", True, None]
)
def test_what_is_not_a_curve(spec):
    with pytest.raises(InputError):
        read_curve(spec)


def test_names():
    curve = read_curve("ES2004")
    assert (curve.name, curve.last_term, curve.spot(1)) == ("es-2004", 29, pytest.approx(0.02499))
    assert read_curve(curve, extrapolate="flat-forward").last_term == math.inf
    with pytest.raises(InputError, match="Did you mean 'es-2010-06'"):
        read_curve("es-2010-6")


def test_terms_in_any_order_and_unit(file):
    path = file("Plazo;Tipo (%) / 10 años;3,5 / 3M;-0,5 / 1,5;2")
    curve = read_curve(path.name, folder=path.parent)
    assert (curve.terms.tolist(), curve.rates.tolist()) == ([0.25, 1.5, 10], [-0.005, 0.02, 0.035])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,0.02 / 12M,0.03", "also in row 2"),
        ("0,0.02", "term 0"),
        ("1,", "empty"),
        ("2030,0.02", "above 999"),
    ],
)
def test_bad_curves(file, text, words):
    with pytest.raises(InputError, match=words):
        read_curve(file(f"term,rate / {text}"))


@pytest.mark.parametrize("name", ["f.csv", "f.parquet", "f.xlsx"])
@pytest.mark.parametrize(
    ("times", "amounts"), [([1 / 12, 1.125], [1e-5, 1691.125]), ([0.125, 2], [101.125, 7.375])]
)
def test_our_own_flows_come_back(tmp_path, name, times, amounts):
    stream = CashFlows(times, amounts)
    with staged([tmp_path / name]) as stage:
        write_frame(
            stage,
            tmp_path / name,
            Flows(stream, stream, stream, causes={"death": stream}).to_frame(),
            "flows",
        )
    flows = read_flows(tmp_path / name)
    for read in (flows.liabilities, flows.premiums, flows.assets, flows.causes["death"]):
        assert (read.times, read.amounts) == (
            pytest.approx(times, rel=1e-15),
            pytest.approx(amounts, rel=1e-15),
        )


def test_small_percentages_taken_for_decimals_draw_a_warning(file):
    assert "-30% to 10%" in read_curve(file("term,rate / 1,-0.3 / 10,0.1")).source.notes[0]


def test_flows_by_date(file):
    path = file("date,liabilities,premiums / 2026-06-30,5, / 2027-12-31,7,1 / 2027-12-31,1,")
    with pytest.raises(InputError, match="with `date`"):
        read_flows(path)
    flows = read_flows(path, date="2025-12-31")
    assert (flows.liabilities.times.tolist(), flows.liabilities.amounts.tolist()) == ([0.5, 2], [5, 8])
    assert (flows.premiums.times.tolist(), flows.date) == ([2], END_OF_2025)
    with pytest.raises(InputError, match=r"row 2, date: this flow is not after the valuation \(2026-06-30\)"):
        read_flows(path, date=dt.date(2026, 6, 30))
    with pytest.raises(InputError, match="valued at 2025-12-31"):
        read_flows(flows, date="2024-12-31")


def test_only_an_empty_row_may_stand_at_time_zero(file):
    assert len(read_flows(file("time,liabilities,premiums / 0,0,0 / 1,5,0")).liabilities) == 1
    with pytest.raises(InputError, match="row 2, time"):
        read_flows(file("time,liabilities,premiums / 0,0,3 / 1,5,0"))


def test_times_and_dates_together_give_the_valuation_date(file):
    path = file(f"time,date,liabilities / {1 / 6},2026-02-28,5 / 1,2026-12-31,5")
    assert read_flows(path).date == END_OF_2025
    with pytest.raises(InputError, match="run from 2025-12-31, not from 2025-12-30"):
        read_flows(path, date="2025-12-30")
    with pytest.raises(InputError, match="row 3, date: this is not 2 years after"):
        read_flows(file("time,date,liabilities / 1,2026-12-31,5 / 2,2029-12-31,5"))


def test_causes_that_do_not_add_up_are_not_used_in_silence(file):
    flows = read_flows(file("time,liabilities,expenses / 1,100,5"))
    assert not flows.causes
    assert "include expenses" in flows.source.notes[0]
