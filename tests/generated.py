"""Seeded products of every kind, as the keys of a product file."""

import datetime as dt
import random

from actuarial.core.calendar import add_months

HEAVY = {"law": "makeham", "a": 0.01, "b": 1e-4, "c": 1.1}
INCIDENCE = {"law": "makeham", "a": 0.03, "b": 1e-4, "c": 1.08}


def product(seed, longest=25):
    """A valid product with its sample policy. Rates are heavy, so that a slip in any state shows."""
    pick = random.Random(seed)
    term = pick.randint(3, longest)
    kind = ("one life", "disability exit", "disabled state", "joint", "last-survivor")[seed % 5]
    basis = {
        "death": pick.choice(
            [HEAVY, {"M": "GKM-95", "F": "GKF-95", "scale": 4}, {"table": "PER2020-ind-1", "unisex": 0.4}]
        ),
        "interest": pick.choice([0.0, -0.005, 0.04, "es-2004"]),
        "fractional": pick.choice(["uniform", "constant-force"]),
    }
    policy = {
        "age": pick.randint(30, 70),
        "sex": pick.choice("MF"),
        "term": term,
        "amount": 10_000,
        "issue_year": 2020,
    }
    keys = {"policy": policy, "basis": basis, "benefit": [], "premium": _premium(pick, term)}
    benefits = keys["benefit"]
    if kind in ("joint", "last-survivor"):
        keys["lives"] = kind
        policy |= {"second_age": pick.randint(30, 80), "second_sex": pick.choice("MF")}
    elif kind != "one life":
        basis["disability"] = INCIDENCE
        benefits.append({"on": "disability", "share": 0.7, **_claim(pick)})
    if kind == "disabled state":
        benefits[0]["accelerated"] = False
        basis["disabled_death"] = {**HEAVY, "scale": 2, "extra": 0.05}
        benefits.append({"on": "survival", "state": "disabled", "share": 0.2, **_payments(pick)})
    if kind in ("disabled state", "last-survivor") and not keys["premium"].get("single"):
        keys["premium"]["waiver"] = pick.random() < 0.5

    benefits.append({"on": "death", **_claim(pick)})
    if pick.random() < 0.3:
        benefits.append({"on": "death", "of": "premiums", "share": 0.5, "years": 2})
    if pick.random() < 0.5:
        benefits.append({"on": "maturity", "share": 1.5})
    if pick.random() < 0.5:
        benefits.append(_annuity(pick, term, kind))
    if pick.random() < 0.4:
        benefits.append(
            {
                "on": "surrender",
                "of": pick.choice(["amount", "premiums", "reserve"]),
                "share": [0.1, 0.2, 0.4],
                "deferred": pick.randint(0, 2),
            }
        )
    if pick.random() < 0.6:
        keys["expense"] = _expenses(pick)
    if pick.random() < 0.5:
        keys["lapses"] = {"rates": [0.15, 0.1, 0.05]}
        basis["with_lapses"] = pick.random() < 0.5
    return keys


def _expenses(pick):
    return [
        {"kind": "acquisition", "fixed": 30, "per_amount": 0.01, "per_premium": 0.02},
        {"kind": "commission", "per_premium": [0.1, 0.02]},
        {"kind": "collection", "fixed": 3, "per_premium": 0.01, "inflation": 0.01},
        {
            "kind": "administration",
            "fixed": 10,
            "per_amount": 0.002,
            "per_premium": 0.01,
            "inflation": 0.03,
            "frequency": pick.choice([1, 4]),
        },
    ]


def _premium(pick, term):
    if pick.random() < 0.2:
        return {"single": True}
    return {
        "frequency": pick.choice([1, 1, 2, 4, 12]),
        "years": pick.randint(1, term),
        "growth": pick.choice([0, 0.03]),
    }


def _claim(pick):
    shape = pick.choice(
        [{}, {"growth": 0.04}, {"increase": 250}, {"decreasing": True}, {"loan_rate": 0.05, "frequency": 4}]
    )
    return {"timing": pick.choice(["end-of-year", "mid-year", "end-of-month"]), **shape}


def _payments(pick):
    return {"frequency": pick.choice([1, 2, 4, 12]), "timing": pick.choice(["advance", "arrears"])}


def _annuity(pick, term, kind):
    deferred = pick.randint(0, term - 1)
    annuity = {"on": "survival", "share": 0.1, "deferred": deferred, **_payments(pick)}
    annuity |= pick.choice([{}, {"growth": 0.02}, {"increase": 40}])
    annuity |= pick.choice([{}, {"guaranteed": pick.randint(1, term - deferred)}])
    if kind == "last-survivor":
        annuity |= {"reversion": 0.6, "reversion_on": pick.choice(["first-life", "either-life"])}
    return annuity


def contract(seed, longest=25):
    """A valid product of the kind `CONTRACTS[seed % 8]`, whose sample policy has dates and terms of its own.

    The policy has `issue_date`, and no `balance` or `current_amount`, which belong to a valuation day.
    """
    pick = random.Random(seed)
    issue = add_months(dt.date(2019, 1, pick.choice([1, 15, 30, 31])), pick.randint(0, 23))
    term = pick.randint(4, longest)
    policy = {"age": pick.randint(30, 70), "sex": pick.choice("MF"), "amount": 10_000, "issue_date": issue}
    if pick.random() < 0.5:
        policy["term"] = term
    else:
        policy["maturity_date"] = _day(pick, issue, 12 * term - 12, 12 * term - 1)
    by_birth = {"table": "PER2020-ind-1", "unisex": 0.4, "generation": "birth"}
    basis = {
        "death": pick.choice([HEAVY, {"M": "GKM-95", "F": "GKF-95", "scale": 4}, by_birth]),
        "interest": pick.choice([0.0, 0.03, [0.04, 0.04, 0.01], [0.02, -0.005, 0.03, 0.01], "es-2004"]),
        "fractional": pick.choice(["uniform", "constant-force"]),
    }
    if basis["death"] is by_birth and pick.random() < 0.7:
        policy["birth_year"] = issue.year - policy["age"] - 1
    keys = {"policy": policy, "basis": basis}
    _KINDS[CONTRACTS[seed % len(CONTRACTS)]](pick, keys, term)
    _own_rates(pick, keys)
    if pick.random() < 0.6:
        keys["expense"] = _expenses(pick)
        keys["expense"][3]["fixed"] = pick.choice([10, [30, 20, 10]])
    if pick.random() < 0.6:
        keys.setdefault("lapses", {})
    if "lapses" in keys:
        keys["lapses"]["rates"] = [0.15, 0.1, 0.05]
        basis["with_lapses"] = pick.random() < 0.5
    if pick.random() < 0.3:
        keys["reserving"] = pick.choice([{"interest": [0.02, 0.01]}, {"death": {**HEAVY, "scale": 1.2}}])
    if pick.random() < 0.4:
        keys["best_estimate"] = {"interest": pick.choice([0.05, "es-2004"]), "risk_discount": 0.08}
    return keys


def _day(pick, issue, first, last):
    """A day in one of those policy months, often its first."""
    return add_months(issue, pick.randint(first, last)) + dt.timedelta(pick.choice([0, 0, 1, 17, 27]))


def _own_rates(pick, keys):
    policy = keys["policy"]
    if pick.random() < 0.5:
        policy["interest"] = 0.025
        if pick.random() < 0.6:
            policy |= {"interest_until": _day(pick, policy["issue_date"], 3, 40), "interest_after": 0.005}
    if pick.random() < 0.3:
        policy["mortality_scale"] = 1.5


def _instalments(pick, keys):
    premium = keys["premium"] = {"frequency": pick.choice([1, 2, 4, 12])}
    premium |= pick.choice([{}, {"growth": 0.03}, {"share": [1, 1.5, 0.8]}])
    if "account" not in keys and pick.random() < 0.5:
        premium["frequency_loading"] = 0.03
    if pick.random() < 0.3:
        keys["policy"]["premium_frequency"] = pick.choice([1, 4, 12])
    return premium


def _pension(pick, keys, term):
    """A life annuity, with its start and its premiums."""
    policy = keys["policy"]
    annuity = {"on": "survival", "share": 0.1, **_payments(pick)}
    annuity |= pick.choice([{}, {"growth": 0.02}, {"increase": 40}])
    if pick.random() < 0.5:
        annuity |= {"frequency": 12, "extra_months": pick.choice([[6, 12], [7]])}
    if annuity.keys() & {"growth", "increase"} and pick.random() < 0.6:
        annuity["growth_month"] = pick.choice([1, 1, 7])
    if "increase" not in annuity and pick.random() < 0.3:
        policy["growth"] = 0.015
    annuity |= pick.choice([{}, {}, {"guaranteed": 1}, {"years": 2}])
    keys["benefit"] = [annuity]
    deferred = pick.random() < 0.6
    if deferred:
        annuity["deferred"] = pick.randint(1, term - 2)
        _instalments(pick, keys)
    if pick.random() < 0.6:
        months = (13, 12 * term - 25) if deferred else (0, 11)
        policy["start_date"] = _day(pick, policy["issue_date"], *months)
    return annuity


def _surrender(pick, keys, **terms):
    of = pick.choice(["amount", "premiums", "reserve"])
    keys["benefit"].append({"on": "surrender", "of": of, "share": [0.1, 0.2, 0.4], **terms})


def _dated_annuity(pick, keys, term):
    deferred = "deferred" in _pension(pick, keys, term)
    if pick.random() < 0.5:
        keys["benefit"].append({"on": "death", "of": "lump_sum", **_claim(pick)})
        keys["policy"]["lump_sum"] = 4_000
    if deferred and pick.random() < 0.6:
        keys["benefit"].append({"on": "death", "of": "premiums", "share": 0.8, "until_start": True})
    if pick.random() < 0.5:
        in_payment = pick.random() < 0.6
        _surrender(pick, keys, until_start=deferred and not in_payment)
        keys["lapses"] = {"in_payment": in_payment}


def _refund_annuity(pick, keys, term):
    _pension(pick, keys, term)
    refund = pick.choice([{"of": "premiums", "share": 0.8}, {"share": 0.15}, {"of": "lump_sum"}])
    if refund.get("of") == "lump_sum":
        keys["policy"]["lump_sum"] = 1_800
    timing = pick.choice(["end-of-year", "mid-year", "end-of-month"])
    keys["benefit"].append({"on": "death", "less_paid": True, "timing": timing, **refund})
    if pick.random() < 0.3:
        keys["benefit"].append({"on": "maturity", "less_paid": True, "share": 0.5})
    if pick.random() < 0.5:
        keys["benefit"].append(
            {"on": "surrender", **pick.choice([{"less_paid": True, **refund}, {"of": "reserve"}])}
        )
        keys["lapses"] = {"in_payment": True}


def _two_life_annuity(pick, keys, term):
    annuity, policy = _pension(pick, keys, term), keys["policy"]
    keys["lives"] = "last-survivor"
    policy |= {"second_age": pick.randint(30, 80), "second_sex": pick.choice("MF")}
    if "birth_year" in policy:
        policy["second_birth_year"] = policy["issue_date"].year - policy["second_age"] - 1
    annuity |= {"reversion": 0.6, "reversion_on": pick.choice(["first-life", "either-life"])}
    if pick.random() < 0.4:
        policy["reversion"] = 0.45
    if "premium" in keys:
        keys["premium"]["waiver"] = pick.random() < 0.5
    if pick.random() < 0.5:
        pension = {"on": "survival", "state": "second-only", "share": 0.05, "growth": 0.03, **_payments(pick)}
        keys["benefit"].append(pension | pick.choice([{}, {"growth_month": 1}]))
    if pick.random() < 0.6:
        _surrender(pick, keys, **pick.choice([{}, {}, {"state": "both"}, {"state": "first-only"}]))
        keys["lapses"] = {"in_payment": pick.random() < 0.6}


def _savings(pick, keys, term):
    """An endowment, or a certain capital."""
    certain = pick.random() < 0.5
    keys["benefit"] = [{"on": "maturity", "certain": certain}]
    if not certain or pick.random() < 0.3:
        keys["benefit"].append({"on": "death", **_claim(pick)})
    _instalments(pick, keys)
    keys["policy"] |= pick.choice([{}, {"premium_years": pick.randint(1, term - 1)}])
    if pick.random() < 0.6:
        _surrender(pick, keys, deferred=pick.randint(0, 2))
    if pick.random() < 0.2 and keys["benefit"][-1].get("of") != "premiums":
        keys["policy"]["paid_up"] = True


def _disability_pension(pick, keys, term):
    keys["basis"] |= {"disability": INCIDENCE, "disabled_death": {**HEAVY, "scale": 2, "extra": 0.05}}
    pension = {"on": "survival", "state": "disabled", "share": 0.2, "growth": 0.03, **_payments(pick)}
    pension |= pick.choice([{}, {"frequency": 12, "extra_months": [6, 12], "growth_month": 1}])
    keys["benefit"] = [pension, {"on": "death", **_claim(pick)}, {"on": "maturity", "share": 0.5}]
    _instalments(pick, keys)["waiver"] = pick.random() < 0.5
    if pick.random() < 0.6:
        _surrender(pick, keys, **pick.choice([{}, {"state": "active"}, {"state": "disabled"}]))


def _account(pick, keys, term):
    """Savings, with little cover."""
    keys["account"] = {"premium_charge": 0.02, "fund_charge": 0.006, "fixed_charge": pick.choice([0, 24])}
    keys["account"]["profit_share"] = pick.choice([0, 0.9])
    keys["policy"]["premium"] = 2_400
    keys["benefit"] = [{"on": "death", "of": "account", "share": 1.1}, {"on": "maturity", "of": "account"}]
    if pick.random() < 0.3:
        keys["benefit"][1]["at_least"] = "amount"
    if pick.random() < 0.3:
        keys["benefit"].append({"on": "death", "of": "premiums", "share": 0.1})
    if pick.random() < 0.7:
        keys["benefit"].append({"on": "surrender", "of": "account", "share": [0.9, 0.95, 1]})
    if pick.random() < 0.3:
        keys["premium"] = {"single": True}
    else:
        _instalments(pick, keys)


def _universal_life(pick, keys, term):
    """An account with heavy cover, whose charges may use it up."""
    _account(pick, keys, term)
    keys["policy"] |= {"amount": 20_000, "premium": 1_500}
    if pick.random() < 0.5:
        keys["benefit"][0]["at_least"] = "amount"
    else:
        keys["benefit"].append({"on": "death", **_claim(pick)})
    keys["policy"]["age"] = min(keys["policy"]["age"], 55)
    keys["policy"].pop("birth_year", None)
    if pick.random() < 0.6 and not keys["premium"].get("single"):
        keys["premium"]["years"] = 1
        keys["account"]["fixed_charge"] = 400


def _renewable(pick, keys, term):
    policy = keys["policy"]
    premium = keys["premium"] = {"renewable": True, "guaranteed_renewal": pick.random() < 0.5}
    premium |= {"frequency": pick.choice([1, 2, 12]), "frequency_loading": pick.choice([0, 0.04])}
    if pick.random() < 0.5:
        premium["until_age"] = policy["age"] + term + pick.choice([-2, 0, 3])
        if pick.random() < 0.5:
            policy.pop("term", None)
    keys["benefit"] = [{"on": "death", **_claim(pick)}]
    if pick.random() < 0.4:
        keys["basis"]["disability"] = INCIDENCE
        keys["benefit"].append({"on": "disability", "share": 0.7, **_claim(pick)})


_KINDS = {
    "annuity": _dated_annuity,
    "refund annuity": _refund_annuity,
    "two-life annuity": _two_life_annuity,
    "savings": _savings,
    "disability pension": _disability_pension,
    "account": _account,
    "universal life": _universal_life,
    "renewable": _renewable,
}
CONTRACTS = tuple(_KINDS)
