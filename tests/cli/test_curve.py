import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import actuarial
from actuarial.readers.bonds import read_bonds

DATE = dt.date(2025, 12, 31)
BONDS = ("--bonds", "sample:bonds", "--date", DATE)
WILSON = ("--extrapolate", "smith-wilson", "--ufr", 0.033)


def points(run):
    assert run.code == 0, run.err
    return pd.DataFrame(run.json["points"]).set_index("term")


def test_the_three_views_of_a_catalogue_curve(cli):
    table = points(cli("curve", "es-2004", "--json"))
    assert table.index.tolist() == list(range(1, 30))
    assert table.loc[2].tolist() == approx([0.025917, 1.025917**2 / 1.02499 - 1, 1.025917**-2], rel=1e-12)
    assert "2.592%" in cli("curve", "es-2004").out


@pytest.mark.parametrize("options", [(), ("--extrapolate", "flat-forward"), WILSON])
def test_the_written_file_reprices_the_bonds_that_built_it(cli, tmp_path, options):
    assert cli("curve", *BONDS, "--issuer", "Sample Treasury", *options, "-o", tmp_path / "c.csv").code == 0
    assert (tmp_path / "c.csv").read_text("utf-8-sig").startswith("term,rate\n")
    curve = actuarial.read_curve(tmp_path / "c.csv")
    bonds = [bond for bond in read_bonds("sample:bonds", date=DATE).bonds if bond.issuer == "Sample Treasury"]
    assert [bond.flows(DATE).present_value(curve) for bond in bonds] == approx(
        [bond.dirty_price(DATE) for bond in bonds], abs=1e-6
    )
    assert cli("risk", "sample:flows", "--curve", tmp_path / "c.csv").code == 0


def test_negative_par_rates_are_repriced(cli, tmp_path):
    (tmp_path / "par.csv").write_text("term,rate\n1,-0.006\n2,-0.004\n5,0.001\n")
    v = points(cli("curve", "--par", tmp_path / "par.csv", "--json"))["discount"].to_numpy()
    assert [(1 - v[n - 1]) / v[:n].sum() for n in (1, 2, 5)] == approx([-0.006, -0.004, 0.001])


def test_a_fit_reports_its_errors_and_svensson_is_no_worse(cli):
    simple, rich = (
        cli("curve", "es-2004", "--fit", model, "--json") for model in ("nelson-siegel", "svensson")
    )
    errors = points(simple)["rate"].to_numpy() - actuarial.read_curve("es-2004").rates
    assert simple.json["rmse"] == approx(np.sqrt(np.mean(errors**2)))
    assert simple.json["max_error"] == approx(np.abs(errors).max())
    assert rich.json["rmse"] <= simple.json["rmse"]
    assert list(rich.json["parameters"]) == ["beta0", "beta1", "beta2", "beta3", "tau1", "tau2"]


def test_warnings_name_what_was_left_out_or_fitted_badly(cli):
    assert "Callable bonds are left out" in cli("curve", *BONDS, "--fit", "nelson-siegel").err
    assert "fit is loose" in cli("curve", "es-2011", "--fit", "nelson-siegel").err
    assert "not used: 9" in cli("curve", "es-2004", *WILSON, "--last-liquid", 20).err


def test_real_german_bonds_are_fitted_within_ten_basis_points(outside):
    table = pd.read_csv(outside / "market" / "bonds_de_at_fr_2008-01-30.csv").query("country == 'GERMANY'")
    bonds = pd.DataFrame(
        {
            "id": table["isin"],
            "coupon": table.coupon_pct / 100,
            "maturity": table.maturity,
            "price": table.clean_price,
        }
    )
    assert actuarial.curve(bonds=bonds, date="2008-02-01", fit="svensson").rmse < 0.001


def test_spreads_and_shifts_add_to_the_spot_rates(cli):
    table = points(
        cli("curve", "0.02", "--spread", -0.03, "--shift", "1:0,11:0.01", "--terms", "0.5,6,40", "--json")
    )
    assert table["rate"].to_dict() == approx({0.5: -0.01, 6: -0.005, 40: 0.0})


def test_a_spread_leaves_the_ultimate_forward_rate_and_a_shift_moves_it(cli):
    spread, shift = (
        points(cli("curve", "es-2004", *WILSON, flag, 0.01, "--json")) for flag in ("--spread", "--shift")
    )
    assert (spread.rate[10], shift.rate[10]) == approx((0.0528451, 0.0528451))
    assert (spread.forward[150], shift.forward[150]) == approx((0.033, 0.043), abs=1e-5)


def test_flat_forward_goes_on_from_the_last_liquid_term(cli):
    table = points(
        cli("curve", "es-2004", "--extrapolate", "flat-forward", "--last-liquid", 2, "--to", 40, "--json")
    )
    assert table.forward.loc[2:].tolist() == approx([1.025917**2 / 1.02499 - 1] * 39)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Give one of"),
        ("es-2004 --par x.csv", "Give one of"),
        ("--bonds sample:bonds", "--date"),
        ("--bonds sample:bonds --date 31/12/2025", "not a date"),
        ("--bonds sample:bonds --date 2025-12-31", "mature together"),
        ("--bonds sample:bonds --date 2025-12-31 --issuer Nobody", "Sample Treasury"),
        ("--par 0.03", "no terms"),
        ("--par es-2004 --frequency 0", "--frequency 0"),
        ("es-2004 --to 30", "--extrapolate"),
        ("es-2004 --fit svensson --terms 1,50", "--extrapolate"),
        ("es-2004 --to nan", "--to"),
        ("0.03 --to inf", "--to"),
        ("0.03 --terms 1,1e9", "to 200"),
        ("es-2004 --terms 5,1", "rising"),
        ("es-2004 --terms 1;5", "--terms 0.5,1,10"),
        ("es-2004 --terms 1 --to 5", "one of them"),
        ("es-2004 --ufr 0.03", "only with --extrapolate smith-wilson"),
        ("es-2004 --last-liquid 20", "only with --extrapolate"),
        ("es-2004 --extrapolate smith-wilson", "--ufr"),
        ("es-2004 --extrapolate smith-wilson --ufr 3.3", "decimal"),
        ("es-2004 --extrapolate smith-wilson --ufr 0.03 --alpha 0", "--alpha"),
        ("es-2004 --extrapolate smith-wilson --ufr 0.03 --convergence 20", "--convergence"),
        ("es-2004 --extrapolate flat-forward --last-liquid 40", "1 to 29"),
        ("es-2004 --extrapolate fit", "--fit"),
        ("es-2004 --spread 50", "--spread"),
        ("es-2004 --shift 1", "decimal"),
        ("es-2004 --va", "--country"),
        ("es-2004 --country Spain", "EIOPA"),
        ("sample:curve --country Spain", "EIOPA"),
        ("es-2004 --frequency 2", "needs --par"),
    ],
)
def test_bad_options_are_refused_with_the_cure(cli, words, message):
    run = cli("curve", *words.split())
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_a_spread_under_smith_wilson_reaches_terms_between_whole_years():
    given = actuarial.read_curve("es-2010-06")
    built = actuarial.curve(given, extrapolate="smith-wilson", ufr=0.033, spread=0.002).curve
    assert built.spot(given.terms) == approx(given.rates + 0.002)
