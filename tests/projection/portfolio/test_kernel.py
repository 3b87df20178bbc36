"""The kernel against the plain single-policy engine, on products of every kind."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest

import actuarial
from actuarial.core.calendar import add_months, date_after, whole_months, years_between
from actuarial.core.cash_flows import CashFlows
from actuarial.products.policy import PolicyTerms
from actuarial.projection.contract import Contract
from actuarial.projection.portfolio.kernel.records import DEAD
from actuarial.projection.portfolio.one_policy import Standing, remaining_payments
from actuarial.projection.projection import BENEFITS, OUTGO
from actuarial.rates.curve import SpotCurve
from actuarial.readers.shipped import shipped
from tests import generated
from tests.books import DATE, book, row

SAMPLES = sorted(path.stem for path in shipped("products").glob("*.toml"))
CURVE = SpotCurve([1, 5, 20, 130], [0.01, 0.025, 0.035, 0.03])

# Nobody lasts a whole policy year, so the months after the closing cannot be scaled from the year's start.
SUDDEN = {
    f"{fractional}-{rate}": {
        "name": "sudden",
        "policy": {"age": 60, "term": 3, "amount": 1000},
        "basis": {"death": "GRM-95", "interest": 0.02, "fractional": fractional},
        "lapses": {"rates": [rate]},
        "premium": {"frequency": 4},
        "benefit": [{"on": "death", "timing": "end-of-month"}, {"on": "maturity"}],
    }
    for fractional in ("uniform", "constant-force")
    for rate in (0.999999999, 1.0)
}


def product_of(name):
    """A sample's name, a seed of a plain product, or one of a contract with terms of its own, as `own-7`."""
    name = SUDDEN.get(name, name)
    if isinstance(name, dict):
        return actuarial.read_product(name)
    if str(name).startswith("own-"):
        return actuarial.read_product(generated.contract(int(name[4:]), longest=12))
    return actuarial.read_product(name if isinstance(name, str) else generated.product(name, longest=12))


def as_row(policy, issue=None, **more):
    """Born on the day of issue, or where the policy gives an earlier year, on that year's last."""
    issue = policy.issue_date or issue
    second = {"second_age": policy.second_age, "second_sex": policy.second_sex} if policy.second_age else {}
    given = row("p", policy.age, issue, policy.term, policy.amount, sex=policy.sex or "M", **second)
    for prefix, year in (("", policy.birth_year), ("second_", policy.second_birth_year)):
        given |= {f"{prefix}birth_date": dt.date(year, 12, 31)} if year else {}
    own = policy.model_dump(include={*PolicyTerms.model_fields, "premium"}, exclude_none=True)
    return given | own | ({"paid_up": "yes"} if policy.paid_up else {}) | more


def value(product, date, *rows, **options):
    return actuarial.value(book(*rows), date=date, products={"p": product}, age_basis="last", **options)


def closing_day(product, seed):
    """Some day within the sample's cover: often a month's end, a monthly anniversary or in its last month."""
    if not product.sample.issue_date:
        return DATE
    pick, policy = random.Random(seed), product.policy()
    issue, term = policy.issue_date, min(Contract(product, policy).timeline.term, 30)
    day = date_after(issue, term * pick.random())
    month_end = add_months(dt.date(day.year, 1, 31), day.month - 1)
    last = date_after(issue, term) - dt.timedelta(pick.randint(1, 20))
    return min(
        pick.choice([day, day, month_end, month_end, add_months(issue, whole_months(issue, day)), last]), last
    )


def scattered(product, seed, date, rows=5):
    """Policies in every state, with their contracts; on odd dates, unless the sample has its own."""
    pick = random.Random(seed)
    for _ in range(rows):
        sample = product.policy()
        changes = {
            "sex": pick.choice("MF"),
            "amount": sample.amount * pick.uniform(0.5, 1 if product.account else 2),
        }
        if not (issue := sample.issue_date):
            changes["issue_date"] = issue = date - dt.timedelta(
                pick.randrange(365 * min(Contract(product, sample).term, 30))
            )
        contract = Contract(product, product.policy(**changes))
        elapsed, state = years_between(issue, date), pick.randrange(len(product.states))
        dates = contract.timeline.annuity
        starts = [(dates.opens / 12 if dates else b.deferred, b.guaranteed) for b in product.life_annuities]
        running = any(start <= elapsed < start + years for start, years in starts)
        if (running or any(b.certain for b in product.benefits)) and pick.random() < 0.3:
            state = DEAD
        more = {
            "state": "dead" if state == DEAD else product.states[state],
            "count": pick.choice([1, 3, 0.5]),
        }
        standing = Standing(elapsed, state)
        if product.account:
            standing = replace(standing, balance=pick.uniform(0, 9_000))
            more["balance"] = standing.balance
        elif not sample.paid_up:
            tariff = contract.renewals[int(elapsed)] if product.premium.renewable else contract.premiums
            more["premium"] = tariff.gross * pick.uniform(1, 1.2)
            contract = replace(contract, charged=None if product.premium.renewable else more["premium"])
        yield contract, by_dates(contract, standing, date), as_row(contract.policy, **more)


def by_dates(contract, standing, date):
    """A pension is paid if its day has come. The next one keeps its own day if its place in the month has passed."""
    if not (dates := contract.timeline.annuity):
        return standing
    annuity, start, issue = (
        contract.product.life_annuities[0],
        contract.policy.start_date,
        contract.policy.issue_date,
    )
    paid = sum(add_months(start, n) <= date for n in range(1300))
    unpaid = dates.opens + (annuity.timing == "arrears") * (12 // annuity.frequency - 1) + paid
    if unpaid + dates.position > 12 * standing.elapsed + 1e-9:
        return replace(standing, unpaid=unpaid)
    return replace(
        standing, unpaid=unpaid, position=12 * years_between(issue, add_months(start, paid)) - unpaid
    )


def probable(left, causes, amount, premium):
    left = left[left["cause"].isin(causes)]
    due = left["fixed"] + amount * left["per_amount"] + premium * left["per_premium"]
    return left.assign(flow=due * left["probability"], value=due * left["probability"] * left["discount"])


def worth(left, causes, amount, premium):
    return probable(left, causes, amount, premium)["value"].sum()


def provided(left, amount, charged, premiums):
    return {
        "pv_benefits": worth(left, BENEFITS, amount, charged),
        "pv_administration": worth(left, ["administration"], amount, premiums.gross),
        "pv_premiums": worth(left, ["premium"], amount, premiums.inventory),
    }


OWN = [f"own-{seed}" for seed in range(96)]


@pytest.mark.parametrize("name", [*SAMPLES, *SUDDEN, *range(40), *OWN])
@pytest.mark.sweep
def test_between_anniversaries_every_figure_is_the_plain_engines(name):
    product, seed = product_of(name), sum(str(name).encode()) + len(OWN) * (name in OWN and OWN.index(name))
    curve, best, date = CURVE if seed % 3 == 0 else None, bool(seed % 2), closing_day(product, seed)
    cases = list(scattered(product, seed, date, rows=3 if name in OWN else 5))
    closing = value(product, date, *(case[-1] for case in cases), curve=curve, best_estimate=best)
    monthly, moments, run_off = {}, np.zeros(2), np.zeros(3)
    # A curve's factors for a day of a policy's own lie on a line between those of two days.
    close = 2e-9 if product.sample.issue_date else 1e-10
    for (contract, standing, given), found in zip(cases, closing.policies.itertuples(), strict=True):
        own, amount, count, elapsed = contract.product, given["amount"], given["count"], standing.elapsed
        premiums = contract.renewals[int(elapsed)] if own.premium.renewable else contract.premiums
        charged = given.get("premium", 0.0)
        left = whole = remaining_payments(contract, own.reserving, standing, curve)
        if own.premium.renewable:
            period = 12 // own.premium.frequency
            left = left[left["month"] // period == int(12 * elapsed + 1e-9) // period]
        real_basis = own.best_estimate or own.reserving
        real = remaining_payments(contract, real_basis, standing, curve)
        expected = provided(left, amount, charged, premiums)
        expected["best_estimate"] = worth(real, OUTGO, amount, charged) - worth(
            real, ["premium"], amount, charged
        )
        for key, figure in expected.items():
            assert getattr(found, key) == pytest.approx(count * figure, rel=close, abs=1e4 * close), key
        tariff = (0, 0) if contract.policy.paid_up else (premiums.gross, premiums.inventory)
        assert (found.gross_premium, found.inventory_premium) == pytest.approx(tariff, close / 10 + close)

        basis, paid = (real_basis, real) if best else (own.reserving, whole)
        paid = probable(paid, ("premium", *OUTGO), amount, charged)
        for cause, time, flow in zip(paid["cause"], paid["time"], paid["flow"], strict=True):
            key = cause, int(np.ceil(12 * time - 1e-9))
            monthly[key] = monthly.get(key, 0) + count * flow
        net = CashFlows(paid["time"], count * paid["flow"] * np.where(paid["cause"] == "premium", -1, 1))
        seen = curve or basis.interest.seen_from(elapsed)
        moments += net.money_duration(seen), net.money_convexity(seen)
        for year in range(min(3, int(np.ceil(contract.timeline.term - elapsed)))):
            owed = np.dot(
                [*provided(left[left["time"] > year + 1e-9], amount, charged, premiums).values()], (1, 1, -1)
            )
            run_off[year] += (
                count * owed / (curve or own.reserving.interest.seen_from(elapsed)).discount(year)
            )

    table = closing.monthly.set_index("month").rename(columns={"premiums": "premium"}).drop(columns="time")
    ours = {(cause, month): flow for (month, cause), flow in table.stack().items() if flow}
    keys = sorted({*ours, *monthly})
    np.testing.assert_allclose(
        *([some.get(key, 0) for key in keys] for some in (ours, monthly)), 10 * close, 1e-8
    )
    totals = closing.totals
    assert (totals["money_duration"], totals["money_convexity"]) == pytest.approx(
        moments, rel=1e3 * close, abs=1e-2
    )
    assert np.append(closing.run_off["provision_unfloored"], [0, 0])[:3] == pytest.approx(
        run_off, 10 * close, 1e-4
    )


@pytest.mark.parametrize("name", [*(name for name in SAMPLES if "55" not in name), *range(40, 60)])
def test_policies_that_differ_only_in_amount_get_the_plain_engines_premiums(name):
    product = product_of(name)
    amount, age = product.policy().amount, product.policy().age
    policies = [
        product.policy(age=age - younger, sex=sex, amount=amount * times, issue_year=DATE.year)
        for times in ((0.5, 0.7, 0.9) if product.account else (0.9, 7, 1e6))
        for younger, sex in ((0, "M"), (1, "M"), (0, "F"))
    ]
    found = value(
        product, policies[0].issue_date or DATE, *(as_row(policy, DATE) for policy in policies)
    ).policies
    premiums = [Contract(product, policy).premiums for policy in policies]
    np.testing.assert_allclose(found["gross_premium"], [each.gross for each in premiums], 1e-11)
    np.testing.assert_allclose(found["inventory_premium"], [each.inventory for each in premiums], 1e-11)


@pytest.mark.parametrize("name", [*SAMPLES, *range(60, 75)])
@pytest.mark.sweep
def test_on_an_anniversary_the_value_is_the_fund_of_price(name):
    product = product_of(name)
    pricing = actuarial.price(product, issue_year=2000)
    policy, schedule = pricing.contract.policy, pricing.schedule
    issue = policy.issue_date or dt.date(2000, 2, 29)
    for t in sorted({0, 1, min(7, pricing.contract.term - 1)}):
        shares = {
            state: schedule.get(f"in_force_{state.replace('-', '_')}", schedule["in_force"])[t]
            for state in product.states
        }
        rows = [
            as_row(policy, issue, state=state, count=share / schedule["in_force"][t])
            for state, share in shares.items()
        ]
        date = add_months(issue, 12 * t)
        closing = actuarial.value(book(*rows), date=date, products={"p": product}, stress="rates=0.01")
        year, totals = schedule.iloc[t], closing.totals
        assert totals["provision_unfloored"] == pytest.approx(
            year.get("fund_inventory", year["fund"]), 1e-9, 1e-7
        )
        for key in (
            "fund",
            "pv_benefits",
            "benefit_duration",
            "premium_convexity",
            "target_duration",
            "target_convexity",
        ):
            assert totals[key] == pytest.approx(year[key], rel=1e-7, abs=1e-7, nan_ok=True), key
        if not product.best_estimate:
            assert closing.stresses["best_estimate"][1] == pytest.approx(year["fund_shifted"], 1e-9, 1e-7)
        if not t:
            assert np.abs((closing.flows.liabilities - pricing.flows.liabilities).amounts).sum() < 1e-6


@pytest.mark.parametrize("seed", range(100, 115))
@pytest.mark.sweep
def test_a_surrender_value_follows_the_zillmer_reserve_of_the_day(seed):
    keys = generated.product(seed, longest=12)
    keys["benefit"] = [b for b in keys["benefit"] if b["on"] != "surrender"]
    keys["benefit"].append({"on": "surrender", "of": "reserve", "share": 0.9})
    keys["lapses"] = {"rates": [0.1]}
    product = actuarial.read_product(keys)
    cases = list(scattered(product, seed, DATE))
    found = actuarial.value(book(*(case[-1] for case in cases)), date=DATE, products={"p": product}).policies
    for (contract, standing, given), one in zip(cases, found.itertuples(), strict=True):
        premiums, amount, charged = contract.without_lapses[1], given["amount"], given["premium"]
        left = remaining_payments(contract, replace(product.pricing, lapses=()), standing)
        parts = provided(left, amount, charged, replace(premiums, inventory=premiums.zillmer))
        reserve = np.dot([*parts.values()], (1, 1, -1)) * (standing.state != DEAD)
        assert one.surrender_value == pytest.approx(given["count"] * 0.9 * max(reserve, 0), 1e-9, 1e-7)
        real = remaining_payments(contract, product.best_estimate, standing)
        net = worth(real, OUTGO, amount, charged) - worth(real, ["premium"], amount, charged)
        assert one.best_estimate == pytest.approx(given["count"] * net, 1e-9, 1e-7)


@pytest.mark.parametrize("seed", range(120, 130))
@pytest.mark.sweep
def test_interpolation_meets_the_exact_value_at_both_ends_of_the_year(seed):
    product = product_of(seed)
    policy = product.policy()
    rows = [as_row(policy, "2022-12-31", state=state) for state in product.states]
    last_year = add_months(dt.date(2022, 12, 31), 12 * policy.term) - dt.timedelta(1)
    for date, slack in ((dt.date(2023, 12, 31), 1e-7), (dt.date(2024, 1, 1), 40), (last_year, 40)):
        exact, line = (
            actuarial.value(book(*rows), date=date, products={"p": product}, method=method).policies
            for method in ("exact", "interpolated")
        )
        for key in ("pv_benefits", "pv_administration", "pv_premiums"):
            assert line[key].tolist() == pytest.approx(exact[key].tolist(), abs=slack), key
