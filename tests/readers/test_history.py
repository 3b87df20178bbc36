import datetime as dt

import numpy as np
import pandas as pd
import pytest

from actuarial import InputError
from actuarial.readers.history import read_history
from actuarial.readers.options import ReadOptions
from tests import histories

PERCENT = ReadOptions(percent=True)
KEY = "YC.B.U2.EUR.4F.{}.SV_C_YM.{}"


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        path = tmp_path / "history.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write


def scaled(frame, factor):
    return frame.assign(**{name: frame[name] * factor for name in frame.columns[1:]})


def near_zero(centre):
    """Three years of daily rates that stay within 0.12 points of the centre."""
    steps = np.random.default_rng(1).normal(0, 0.0001, 1096)
    return histories.level(
        lambda _: centre + 0.0012 * np.sin(steps.cumsum() / 0.0012), end="2013-12-30", freq="D"
    )


def test_terms_and_dates_may_come_in_any_spelling_and_order(file):
    history = read_history(
        file(
            "Fecha;10 años;3M;1Y6M;y2;0,5;1 Mo",
            "28/02/2020;0,05;0,021;0,03;0,04;0,025;0,02",
            "31/01/2020;0,051;0,022;0,031;0,041;0,026;0,021",
        )
    )
    assert history.terms.tolist() == pytest.approx([1 / 12, 0.25, 0.5, 1.5, 2, 10])
    assert history.dates == (dt.date(2020, 1, 31), dt.date(2020, 2, 28))
    assert history.rates[1].tolist() == [0.02, 0.021, 0.025, 0.03, 0.04, 0.05]


def test_percent_and_continuous_compounding(file):
    path = file("date,1Y,5Y", "2020-01-02,2,3", "2020-01-03,2.01,3.02")
    assert read_history(path, reading=PERCENT).rates[0].tolist() == [0.02, 0.03]
    assert read_history(path, compounding="continuous", reading=PERCENT).rates[0] == pytest.approx(
        np.expm1([0.02, 0.03])
    )
    assert read_history(file("date,1Y (%)", "2020-01-02,2", "2020-01-03,2.01")).rates[0] == [0.02]


@pytest.mark.parametrize(
    "decimals",
    [
        histories.moving(2, freq="B"),
        histories.moving(3),
        near_zero(0.0),
        near_zero(0.0013),
        near_zero(-0.003),
        histories.level(0.03),
        histories.level(-0.004),
    ],
    ids=["daily", "monthly", "about zero", "just above", "negative", "still", "still and negative"],
)
@pytest.mark.sweep
def test_the_right_unit_passes_and_the_wrong_one_is_caught_both_ways(decimals):
    percentages = scaled(decimals, 100)
    assert read_history(percentages, reading=PERCENT).rates == pytest.approx(read_history(decimals).rates)
    with pytest.raises(InputError, match=r"percent=True"):
        read_history(percentages)
    with pytest.raises(InputError, match=r"Leave out .*percent=True"):
        read_history(decimals, reading=PERCENT)


def test_decimals_near_zero_pass_and_unusual_levels_give_a_warning():
    assert read_history(histories.level(0.002)).source is None
    assert "read as 0.03% to 0.03%" in read_history(histories.level(0.0003)).source.notes[0]
    assert "read as 15% to 15%" in read_history(histories.level(0.15)).source.notes[0]
    with pytest.raises(InputError, match="any % in the headings"):
        read_history(histories.level(0.03, terms=["1Y (%)"]))


def test_daily_noise_is_not_taken_for_percentages():
    noisy = histories.level(lambda days: np.random.default_rng(1).normal(0.03, 0.005, len(days)), freq="B")
    assert read_history(noisy).source is None


def test_odd_rates_can_be_vouched_for():
    with pytest.raises(InputError, match="`trust_units`"):
        read_history(histories.level(0.3))
    assert read_history(histories.level(0.3), trust_units=True).rates.max() == 0.3


def test_a_change_of_unit_within_the_file_is_caught():
    rows = scaled(histories.moving(2), 100)
    column = rows.assign(**{"5Y": rows["5Y"] / 100})
    rows.loc[12:, "3M":] /= 100
    with pytest.raises(InputError, match="on 2006-12-31. Write all the dates in one unit"):
        read_history(rows, reading=PERCENT)
    with pytest.raises(InputError, match="at 5. Write all the terms in one unit"):
        read_history(column, reading=PERCENT)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["date,1Y", "2020-01-02,0.02", "2020-01-02,0.02"], "row 3.*also in row 2"),
        (["date,1Y,5Y", "2020-01-02,0.02,", "2020-01-03,0.02,0.03"], "row 2, 5Y: the cell is empty"),
        (["date,1Y", "2020-01-02,0.02", "2020-01-03,x"], "row 3, 1Y"),
        (["date,1Y", "2020-01-02,0.02", "2020-01-03,inf"], "row 3, 1Y"),
        (["date,1Y,12M", "2020-01-02,0.02,0.02"], "'1Y' and '12M'"),
        (["date,short,long", "2020-01-02,0.02,0.02"], "no heading is a term"),
        (["term,rate", "1,0.02"], "no column date"),
        (["date,1Y", "2020-01-02,0.02"], "fewer than two dates"),
        (["date,1Y", "1920-01-02,0.02", "1920-01-03,0.02"], "outside 1950"),
        (
            ["date,curve,1Y", "2020-01-02,ES,0.02", "2020-01-02,DE,0.01"],
            "'DE', 'ES'. Choose one with `series`",
        ),
        (["KEY,TIME_PERIOD,OBS_VALUE", KEY.format("G_N_A", "PY_10Y") + ",2020-01-02,1.5"], "par yields"),
        (
            ["KEY,TIME_PERIOD,OBS_VALUE", *[KEY.format("G_N_A", "SR_1Y") + ",2020-01-02,1.5"] * 2],
            "row 3.*twice",
        ),
    ],
)
def test_bad_files_are_refused_by_place(file, lines, message):
    with pytest.raises(InputError, match=message):
        read_history(file(*lines))


def test_holidays_and_unread_columns_are_mentioned(file):
    history = read_history(
        file("date,1Y,10X", "2020-01-01,,", "2020-01-02,0.02,0.03", "2020-01-03,0.02,0.03")
    )
    assert len(history.dates) == 2
    assert [note.split(": ", 2)[2] for note in history.source.notes] == [
        "'10X'.",
        "1, the first on 2020-01-01.",
    ]


def test_eiopa_s_layout_gives_the_basic_curve_unless_asked(file):
    days = ("2020-01-31", "2020-02-29")
    rows = [
        f"{day},{curve},20,3.75,{rate},{rate}"
        for day in days
        for curve, rate in (("no_VA", 0.01), ("with_VA", 0.012))
    ]
    path = file("date,curve,llp,ufr_pct,y1,y2", *rows)
    assert (read_history(path).rates == 0.01).all()
    assert "--series with_VA" in read_history(path).source.notes[0]
    adjusted = read_history(path, series="WITH_va")
    assert (adjusted.rates == 0.012).all() and not adjusted.source.notes
    with pytest.raises(InputError, match="Did you mean 'with_VA'"):
        read_history(path, series="withVA")


def test_the_ecb_s_long_download(file):
    rows = [
        f'{KEY.format(series, measure)},B,U2,EUR,4F,{series},SV_C_YM,{measure},{day},{rate + extra},A,"Spot, made up"'
        for series, extra in (("G_N_A", 0), ("G_N_C", 0.5))
        for measure, rate in (
            ("BETA1", -12.5),
            ("PY_1Y", 9),
            ("SR_10Y6M", 1.25),
            ("SR_3M", -0.5),
            ("SRS_10Y_1Y", 2),
        )
        for day in ("2020-01-02", "2020-01-03")
    ]
    path = file(
        "KEY,FREQ,REF_AREA,CURRENCY,PROVIDER_FM,INSTRUMENT_FM,PROVIDER_FM_ID,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE,"
        "OBS_STATUS,TITLE",
        *rows,
    )
    history = read_history(path, series="G_N_A")
    assert history.terms.tolist() == [0.25, 10.5]
    assert history.rates[0] == pytest.approx(np.expm1([-0.005, 0.0125]))
    assert "6 series that are not spot rates" in history.source.notes[0]
    with pytest.raises(InputError, match="`series`"):
        read_history(path)
    with pytest.raises(InputError, match="compound continuously"):
        read_history(path, series="G_N_A", compounding="annual")


@pytest.mark.parametrize("options", [{}, {"reading": PERCENT, "compounding": "continuous"}])
def test_the_ecb_s_wide_download_needs_no_option(file, options):
    titles = (f'"AAA yield curve - {n}-year spot rate ({KEY.format("G_N_A", f"SR_{n}Y")})"' for n in (10, 1))
    path = file(
        '"DATE","TIME PERIOD",' + ",".join(titles),
        '"2020-01-01","01 Jan 2020","",""',
        '"2020-01-02","02 Jan 2020","1.125000","-0.250000"',
        '"2020-01-03","03 Jan 2020","1.150","-0.260"',
    )
    history = read_history(path, **options)
    assert history.terms.tolist() == [1, 10]
    assert history.rates == pytest.approx(np.expm1([[-0.0025, 0.01125], [-0.0026, 0.0115]]))


@pytest.mark.parametrize("terms", [["3M", "1Y"], ["1Y", "5Y"], ["3M", "1Y", "5Y", "10Y", "30Y"]])
@pytest.mark.slow
def test_units_are_told_in_every_real_year_near_zero_or_not(outside, terms):
    real = pd.read_csv(outside / "market" / "ecb_aaa_spot_5tenors_daily.csv")[["date", *terms]]
    for _, year in real.groupby(real["date"].str[:4]):
        for rows in (year, year.iloc[::21]):
            decimals = scaled(rows, 0.01)
            assert read_history(rows, reading=PERCENT).rates == pytest.approx(read_history(decimals).rates)
            for wrong, options in ((rows, ReadOptions()), (decimals, PERCENT)):
                with pytest.raises(InputError, match=r"percent=True"):
                    read_history(wrong, reading=options)
