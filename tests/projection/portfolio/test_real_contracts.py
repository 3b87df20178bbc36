"""Annuities by the calendar, accounts and renewable cover at a closing: worked answers and identities."""

import datetime as dt
import random

import pandas as pd
import pytest

import actuarial
from actuarial.core.calendar import add_months, years_between
from actuarial.errors import InputError
from actuarial.products.policy import PolicyTerms
from tests import generated
from tests.books import DATE, book, row
from tests.projection.portfolio.test_kernel import as_row, closing_day, value

SINGLE = {"premium": {"single": True}}
MONTHLY = {"on": "survival", "frequency": 12}
PENSION = MONTHLY | {"timing": "arrears", "extra_months": [6, 12], "growth": 0.02, "growth_month": 1}
ON_DEATH = {"on": "death", "timing": "end-of-month"}
FIGURES = ["gross_premium", "provision_unfloored", "surrender_value", "provision", "best_estimate"]


def product(table, interest, *benefits, **keys):
    return {"basis": {"death": table, "interest": interest}, "benefit": list(benefits), **keys}


def closing(keys, *rows, date=DATE, **options):
    return actuarial.value(book(*rows), date=date, products={"p": keys}, **options)


def account(profit_share=0.0, **keys):
    charges = {"premium_charge": 0.02, "fund_charge": 0.006, "fixed_charge": 24, "profit_share": profit_share}
    benefits = {"on": "death", "of": "account"}, {"on": "death"}, {"on": "maturity", "of": "account"}
    return product("GKM-95", 0.015, *benefits, account=charges, premium={"frequency": 12}) | keys


def renewable(guaranteed=False, **premium):
    premium |= {"renewable": True, "guaranteed_renewal": guaranteed, "until_age": 65}
    commission = [{"kind": "commission", "per_premium": 0.3}]
    return product("GKM-95", 0.02, {"on": "death"}, premium=premium, expense=commission)


# The worked answers come from a separate month-by-month sum.


@pytest.mark.parametrize(("lump_sum", "answer"), [(0, 236_484.35), (50_000, 273_168.41)])
def test_a_pension_in_14_payments_at_a_stepped_rate(lump_sum, answer):
    keys = product("GRM-95", 0.025, PENSION, ON_DEATH | {"of": "lump_sum"})
    own = {"interest": 0.04, "interest_until": dt.date(2031, 3, 31), "interest_after": 0.01}
    policy = row("p", 65, "2021-03-31", None, None, current_amount=14_000, lump_sum=lump_sum, **own)
    assert closing(keys, policy).provision == pytest.approx(answer, abs=0.005)


def test_a_pension_that_starts_between_anniversaries():
    policy = row("p", 50, "2015-03-31", None, 12_000, start_date=dt.date(2030, 7, 31))
    found = closing(product("GRM-95", 0.03, MONTHLY, **SINGLE), policy)
    assert found.provision == pytest.approx(142_818.71, abs=0.005)


def test_an_endowment_that_matures_between_anniversaries():
    policy = row("p", 45, "2020-03-31", None, 30_000, maturity_date=dt.date(2030, 10, 31))
    found = closing(product("GKM-95", 0.025, ON_DEATH, {"on": "maturity"}, **SINGLE), policy)
    assert found.provision == pytest.approx(26_665.67, abs=0.005)


@pytest.mark.parametrize(("profit_share", "answer"), [(0, 15_189.19), (0.9, 17_604.20)])
def test_an_account_on_a_market_curve(profit_share, answer):
    policy = row("p", 50, "2020-12-31", 15, 10_000, balance=20_000, premium=1_200)
    found = closing(account(profit_share), policy, curve=0.03)
    assert found.totals["best_estimate"] == pytest.approx(answer, abs=0.005)
    assert found.provision == pytest.approx(20_000)
    assert "time value" in " ".join(found.notes)


@pytest.mark.parametrize("guaranteed", [False, True])
def test_renewable_cover_holds_its_unearned_premium(guaranteed):
    found = closing(renewable(guaranteed), row("p", 40, "2015-07-01", None, 100_000))
    assert found.policies["gross_premium"][0] == pytest.approx(603.46, abs=0.005)
    assert found.provision == pytest.approx(303.35, abs=0.005)
    assert found.monthly["month"].max() == (175 if guaranteed else 7)


def test_a_premium_too_small_for_the_rest_of_its_period_is_made_up():
    policy = row("p", 40, "2015-07-16", None, 100_000, premium=40)
    (found,) = closing(renewable(frequency=4), policy).policies.itertuples()
    q = actuarial.read_table("GKM-95").rates(50, [0])[0]
    gone, part = (5 + 15 / 31) / 12, 16 / 31 / 12
    assert found.unearned_premium_provision == pytest.approx(10 * (16 / 31) / 3)
    assert found.provision == pytest.approx(100_000 * part * q / (1 - gone * q) * 1.02 ** (gone - 1))


def test_cover_for_one_year_holds_its_unearned_premium():
    keys = product("GKM-95", 0.02, {"on": "death"}, expense=[{"kind": "commission", "per_premium": 0.35}])
    for method in ("exact", "interpolated"):
        (found,) = closing(keys, row("p", 45, "2025-07-01", 1, 150_000), method=method).policies.itertuples()
        assert found.provision == pytest.approx(found.gross_premium * (6 + 1 / 31) / 12)


def refunding(**keys):
    refunds = ON_DEATH | {"of": "premiums"}, {"on": "surrender", "of": "premiums"}
    death = {"table": "PER2020-ind-1", "unisex": 0.5}
    return product(death, 0.025, MONTHLY | {"timing": "arrears"}, *refunds, **keys)


def test_the_premium_returned_is_the_one_that_was_paid():
    (found,) = closing(
        refunding(), row("p", 70, "2020-06-30", None, 1_500, premium=100_000)
    ).policies.itertuples()
    assert (found.provision_unfloored, found.provision) == pytest.approx((86_649.59, 100_000), abs=0.005)


def test_a_widow_keeps_the_surrender_value():
    keys = refunding(lives="last-survivor", reserving={"interest": 0.035})
    rows = [row("p", 70, "2020-06-30", None, 2_500, second_age=68, state=s) for s in ("both", "second-only")]
    assert closing(keys, *rows).policies["provision"].tolist() == pytest.approx([100_926.38] * 2, abs=0.005)


def test_an_annuity_in_payment_is_surrendered():
    keys = refunding(best_estimate={"interest": 0.035}, lapses={"rates": [0.2]})
    found = closing(keys, row("p", 70, "2020-06-30", None, 3_000), stress="lapses", best_estimate=True)
    base, more, fewer = found.stresses["best_estimate"]
    assert 106_252 < fewer < base < more < found.provision == pytest.approx(121_004, abs=0.5)
    assert found.monthly["surrender"].sum() > 50_000


def test_the_generation_may_be_the_year_of_birth():
    keys = product({"table": "PER2020-ind-1", "generation": "birth"}, 0.02, MONTHLY | {"timing": "arrears"})
    policy = row("p", 65, "2026-01-15", None, 12_000) | {"birth_date": dt.date(1960, 12, 15)}
    assert closing(keys, policy, date="2026-01-15").policies["gross_premium"][0] == pytest.approx(
        236_433.43, abs=0.005
    )


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.sweep
def test_a_pension_is_owed_until_its_own_day_and_never_after(seed):
    """With no interest and certain payments, the provision counts the pensions whose date is still to come."""
    pick = random.Random(seed)
    issue = dt.date(2023, 1, pick.choice([1, 14, 15, 28, 30, 31]))
    start = dt.date(2023, pick.randint(2, 4), 1) + dt.timedelta(pick.choice([0, 1, 14, 27, 29, 30]))
    frequency, timing = pick.choice([12, 12, 4]), pick.choice(["advance", "arrears"])
    annuity = {"on": "survival", "frequency": frequency, "timing": timing, "years": 3, "guaranteed": 3}
    days = [add_months(start, months) for months in range(0, 36, 12 // frequency)]
    for day in pick.sample(days[2:-1], 2):
        for date in (day + dt.timedelta(shift) for shift in (-2, -1, 0, 1)):
            policy = row("p", 60, issue, None, 100 * frequency, start_date=start)
            found = closing(product("GRM-95", 0, annuity), policy, date=date)
            assert found.provision == pytest.approx(100 * sum(each > date for each in days)), date


@pytest.mark.parametrize(
    ("benefit", "date", "now"),
    [
        (PENSION, "2025-12-31", 1000 * 1.02**4),
        (PENSION, "2026-01-01", 1000 * 1.02**5),
        (MONTHLY | {"growth": 0.03}, "2026-03-30", 1000 * 1.03**4),
        (MONTHLY | {"growth": 0.03}, "2026-03-31", 1000 * 1.03**5),
        (MONTHLY | {"increase": 50, "deferred": 2}, "2025-12-31", 1100),
        (MONTHLY | {"growth": 0.03, "deferred": 7}, "2025-12-31", 1000),
        (ON_DEATH | {"growth": 0.05}, "2025-12-31", 1000 * 1.05**4),
        (ON_DEATH | {"decreasing": True}, "2025-12-31", 800),
        (ON_DEATH | {"share": [1, 1, 0.5]}, "2025-12-31", 500),
    ],
)
def test_the_current_amount_is_the_amount_at_issue_as_it_has_changed(benefit, date, now):
    rows = row("p", 60, "2021-03-31", 20, 1000), row("p", 60, "2021-03-31", 20, None, current_amount=now)
    at_issue, current = (
        closing(product("GRM-95", 0.02, benefit), *rows, date=date).policies[FIGURES].to_numpy()
    )
    assert current == pytest.approx(at_issue, rel=1e-12)


def test_a_widows_current_amount_is_her_own_pension():
    keys = product("GRM-95", 0.02, PENSION | {"reversion": 0.6}, lives="last-survivor")
    widow = row("p", 60, "2021-03-31", None, None, second_age=58, state="second-only", current_amount=8_400)
    flows = closing(keys, widow).monthly["survival"]
    assert flows[0] == pytest.approx(8_400 * 1.02 / 14, rel=2e-3)


@pytest.mark.parametrize("seed", range(400, 464))
@pytest.mark.sweep
def test_a_rows_figures_do_not_depend_on_the_other_rows(seed):
    """Each row leaves out another of the sample's own terms, or has another issue or age."""
    product = actuarial.read_product(generated.contract(seed, longest=12))
    given = as_row(product.policy())
    rows = [given, *(given | {key: None} for key in PolicyTerms.model_fields if key in given)]
    rows += [given | {key: given[key] - dt.timedelta(400)} for key in ("issue_date", "birth_date")]
    options = {
        "skip_invalid": True,
        "stress": "rates=0.01",
        "method": ("exact", "interpolated")[seed % 3 == 0],
    }
    together, alone = (
        value(product, closing_day(product, seed), *rows, chunk_size=n, **options) for n in (99, 1)
    )
    pd.testing.assert_frame_equal(together.policies, alone.policies, rtol=1e-10, atol=1e-7)
    assert together.stresses["provision"].tolist() == pytest.approx(
        alone.stresses["provision"].tolist(), 1e-10
    )


def test_added_lapses_leave_the_provision_and_forfeit_no_savings():
    scenarios = actuarial.Scenario("run", lapse_addition=0.1), actuarial.Scenario("mass", mass_lapse=0.4)
    products = {
        "risk": product("GKM-95", 0.02, ON_DEATH, lapses={"rates": [0]}),
        "savings": product("GKM-95", 0.02, {"on": "maturity"}),
    }
    policies = book(row("risk"), row("savings"))
    closing = actuarial.value(policies, date=DATE, products=products, scenarios=scenarios, by_scenario=True)
    assert "lapse under no scenario: savings." in " ".join(closing.notes)
    found = closing.by_scenario
    provision, best = (found.pivot(index="product", columns="scenario", values=name) for name in FIGURES[-2:])
    assert provision["run"].tolist() == provision["base"].tolist()
    assert best["run"]["risk"] < best["base"]["risk"] / 2
    assert best["run"]["savings"] == pytest.approx(best["base"]["savings"])
    assert (best["mass"] / best["base"]).tolist() == pytest.approx([0.6, 1])


@pytest.mark.parametrize("frequency", [12, 4])
def test_the_first_payment_after_a_start_date_has_not_been_revalued(frequency):
    keys = product("GRM-95", 0.02, PENSION | {"frequency": frequency, "extra_months": [], "guaranteed": 1})
    policy = row("p", 60, "2025-11-01", None, 1_000 * frequency, start_date=dt.date(2026, 1, 1))
    assert closing(keys, policy).monthly["survival"][0] == pytest.approx(1_000)


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        (row(term=None, maturity_date=dt.date(2031, 1, 1)), "last premium is due in full"),
        (row("annuity", 60, term=None, premium_years=5), "turns the annuity's single premium"),
        (row("term-renewable", term=None, premium=0), "below the inventory premium"),
    ],
)
def test_terms_that_are_valued_as_given_but_seldom_meant_get_a_warning(policy, words):
    assert words in " ".join(actuarial.value(book(policy), date=DATE).notes)


def written_in(keys):
    """The product with its sample policy's own terms as its keys, and the policy without them."""
    policy, basis = dict(keys["policy"]), dict(keys["basis"])
    changed = keys | {"policy": policy, "basis": basis}
    if "interest_until" not in policy:
        basis["interest"] = policy.pop("interest", basis["interest"])
    if "reserving" not in keys and (rating := policy.pop("mortality_scale", None)):
        for name in basis.keys() & {"death", "disabled_death"}:
            table = basis[name]
            basis[name] = table | {
                "scale": table.get("scale", 1) * rating,
                "extra": table.get("extra", 0) * rating,
            }
    for key in ("growth", "reversion"):
        if (own := policy.pop(key, None)) is not None:
            changed["benefit"] = [
                each | {key: own}
                if each["on"] == "survival" and (key == "growth" or "state" not in each)
                else each
                for each in changed["benefit"]
            ]
    for key in ("years", "frequency"):
        if own := policy.pop(f"premium_{key}", None):
            changed["premium"] = changed["premium"] | {key: own}
    return changed


@pytest.mark.parametrize("seed", range(200, 264))
@pytest.mark.sweep
def test_a_policy_with_its_own_terms_equals_one_whose_product_has_them(seed):
    keys = generated.contract(seed, longest=12)
    own, filed = (actuarial.read_product(some) for some in (keys, written_in(keys)))
    date, more = closing_day(own, seed), {"balance": 5_000} if own.account else {}
    one, other = (value(some, date, as_row(some.policy(), **more), stress="all") for some in (own, filed))
    assert one.policies[FIGURES].to_numpy() == pytest.approx(
        other.policies[FIGURES].to_numpy(), rel=1e-8, abs=1e-5
    )
    for name in ("provision", "best_estimate"):
        assert one.stresses[name].tolist() == pytest.approx(other.stresses[name].tolist(), rel=1e-8, abs=1e-5)


@pytest.mark.parametrize("seed", range(300, 340))
@pytest.mark.sweep
def test_on_an_anniversary_a_contracts_value_is_the_fund_of_price(seed):
    product = actuarial.read_product(generated.contract(seed, longest=12))
    pricing = actuarial.price(product)
    policy, year = pricing.contract.policy, pricing.schedule.iloc[1]
    found = value(product, add_months(policy.issue_date, 12), as_row(policy), skip_invalid=True)
    if not year["in_force"]:
        assert "run out" in found.not_valued["cause"][0]
    elif not product.premium.renewable and len(product.states) == 1:
        assert found.totals["provision_unfloored"] == pytest.approx(
            year.get("fund_inventory", year["fund"]), 1e-8, 1e-5
        )


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.sweep
def test_an_account_rolls_forward(seed):
    """With no cover beyond the balance and no charges, the balance is the premiums at the guaranteed rate."""
    pick = random.Random(seed)
    benefits = ({"on": on, "of": "account"} for on in ("death", "maturity", "surrender"))
    keys = product("GKM-95", 0.03, *benefits, account={"premium_charge": 0.05}, premium={"frequency": 4})
    issue, rate = DATE - dt.timedelta(pick.randrange(3000)), pick.uniform(0, 0.05)
    elapsed = years_between(issue, DATE)
    balance = sum(250 * 0.95 * (1 + rate) ** (elapsed - k / 4) for k in range(int(4 * elapsed + 1e-9) + 1))
    policy = row("p", 40, issue, 12, None, premium=1_000, interest=rate)
    rolled, given = closing(keys, policy, policy | {"balance": balance}).policies.itertuples()
    assert (rolled.balance, rolled.surrender_value, rolled.provision) == pytest.approx(
        [balance] * 3, rel=1e-11
    )
    assert rolled.best_estimate == pytest.approx(given.best_estimate, rel=1e-11)
    # The account is then a deposit: all that the insurer keeps is the charge on each premium to come.
    assert given.best_estimate == pytest.approx(balance - 0.05 * given.pv_premiums, rel=1e-8)


def test_an_account_with_charges_rolls_from_one_closing_to_the_next():
    q = actuarial.read_table("GKM-95").rates(55, [0])[0]
    balance = 20_000.0
    for month in (1, 2, 3):
        funded = balance * 1.015 ** (1 / 12) + 98
        balance = funded * (1 - 0.006 / 12) - 2 - 10_000 * q / (12 - month * q)
    start = row("p", 50, "2020-12-31", 15, 10_000, balance=20_000, premium=1_200)
    before, after = (
        closing(account(), start),
        closing(account(), start | {"balance": balance}, date="2026-03-31"),
    )
    assert after.monthly["maturity"].sum() * (1 - q / 4) == pytest.approx(
        before.monthly["maturity"].sum(), rel=1e-12
    )


@pytest.mark.parametrize(
    ("name", "columns", "cause"),
    [
        ("term", {"balance": 500}, "balance does not fit this product: it has no account"),
        ("term", {"start_date": dt.date(2030, 1, 1)}, "it pays no life annuity"),
        ("annuity", {"start_date": dt.date(2020, 1, 1), "term": None}, "is before the issue date"),
        ("annuity", {"current_amount": 900, "term": None}, "in place of amount"),
        ("annuity", {"premium_frequency": 12, "term": None}, "the premium is single"),
        ("term", {"interest_until": dt.date(2030, 1, 1)}, "needs both interest_until and interest_after"),
        ("term", {"maturity_date": dt.date(2019, 1, 1), "term": None}, "is not after the issue date"),
        ("term", {"premium_years": 25}, "go on after cover ends"),
        ("term", {"amount": None, "current_amount": None}, "neither amount nor current_amount"),
        ("pias", {"balance": 900}, "premium is given, never solved"),
        ("pias", {"paid_up": "yes"}, "Fill in balance"),
        ("term-renewable", {"paid_up": "yes"}, "its own premium"),
    ],
)
def test_a_column_that_does_not_fit_makes_a_bad_row_that_names_the_cause(name, columns, cause):
    with pytest.raises(InputError, match=f"row 2, policy 002: .*{cause}"):
        actuarial.value(book(row(), row(name, **columns)), date=DATE)
