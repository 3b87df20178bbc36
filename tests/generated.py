"""Seeded products of every kind, as the keys of a product file."""

import random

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
        keys["expense"] = [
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
    if pick.random() < 0.5:
        keys["lapses"] = {"rates": [0.15, 0.1, 0.05]}
        basis["with_lapses"] = pick.random() < 0.5
    return keys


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
