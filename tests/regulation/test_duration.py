"""Art. 3.1 and its counterparts, against the review's portfolios and at each limit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial.errors import InputError
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import default_key_terms, lawful_key_terms
from actuarial.regulation.rules import ORDEN_2007
from actuarial.regulation.sensitivity import parameters
from tests import published
from tests.regulation.cases import EDGE, check, flows, run

KEY_TERM_RULES = ORDEN_2007.duration.key_terms


def review(name, **options):
    return run(published.portfolio(name), "duration", curve=published.curve("es-2004"), **options)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("max_duration", [24, 26, 22]),
        ("min_duration", [20, 25, 20]),
        ("limited_ria", [10, 16, 10]),
        ("max_ria", [15, 18, 15]),
    ],
)
@pytest.mark.parametrize("key_terms", [None, range(1, 30, 2)])
def test_the_reviews_portfolios_fail_the_recomputed_number_of_trials(name, counts, key_terms):
    trials = review(name, key_terms=key_terms).duration_matching.trials
    assert len(trials) == 30
    assert (~trials[["ratio_passed", "difference_passed", "passed"]]).sum().tolist() == counts


def test_the_reviews_proposal_takes_its_limited_ria_portfolio_only():
    results = {
        name: review(name, rules="review-2013", min_surplus=0.0).duration_matching.passed
        for name in ("max_duration", "min_duration", "limited_ria", "max_ria")
    }
    assert [name for name, passed in results.items() if passed] == ["limited_ria"]
    assert review("limited_ria", rules="review-2013").duration_matching.passed is None


@pytest.mark.parametrize(("step", "passes"), [*EDGE, (0, True)])
def test_value(step, passes):
    result = run(flows({1: 103, 5: 100}, {1: 103 - step * 0.00103, 5: 100}), "duration")
    assert check(result, "value").margin == pytest.approx(-step * 0.001)
    assert result.duration_matching.passed is passes


@pytest.mark.parametrize(("step", "passes"), [*EDGE, (0, True)])
@pytest.mark.parametrize(("rules", "band"), [("2007", 0.2), ("1998", 0.01), ("review-2013", 0.01)])
@pytest.mark.parametrize("side", [-1, 1])
def test_duration_band(step, passes, rules, band, side):
    term = 10 * (1 + side * (band + step * 1e-7))
    assert check(run(flows({10: 100}, {term: 200}), "duration", rules=rules), "duration").passed is passes


def at_year_five(result):
    return result.duration_matching.trials.query("term == 5")


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize("side", [-1, 1])
def test_ratio_at_a_key_term(step, passes, side):
    middle = 100 * (1 + side * (0.2 + step * 1e-6))
    case = flows({1: 100, 5: 100, 11: 100}, {1: 200 - middle, 5: middle, 11: 100})
    trials = at_year_five(run(case, "duration", curve=0, key_terms=[1, 5, 8, 11]))
    assert trials["ratio"].tolist() == pytest.approx([middle / 100] * 2)
    assert not trials["difference_passed"].any()
    assert trials["passed"].tolist() == [passes] * 2


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize(
    ("terms", "limit"), [([1, 3, 5, 7, 11], 0.0008), ([1, 3, 5, 7.5, 11], 0.0009), ([1, 5, 8, 11], 0.001)]
)
def test_difference_where_the_liabilities_do_not_move(step, passes, terms, limit):
    amount = 1000 * (limit + step * 1e-9) / (0.99**-5 - 1)
    case = flows({1: 500, 11: 500}, {1: 500 - amount, 5: amount, 11: 500})
    result = run(case, "duration", curve=0, key_terms=terms)
    fall = at_year_five(result).iloc[1]
    assert np.isnan(fall["ratio"]) and fall["difference"] == pytest.approx(limit + step * 1e-9, abs=1e-14)
    test = check(result, "sensitivity")
    assert (test.passed, test.margin > 0) == (passes, passes)
    assert passes or test.where == "key term 5, -100 bp"
    for interpretation, outcome in [
        ({"direction": "up"}, True),
        ({"difference": "signed"}, True),
        ({"unmoved-liabilities": "strict"}, False),
        ({"years-affected": "half"}, False),
    ]:
        other = run(case, "duration", curve=0, key_terms=terms, interpret=interpretation)
        assert other.duration_matching.passed is outcome


def test_the_parameter_follows_the_laws_table():
    rules = ORDEN_2007.duration.sensitivity
    found = [parameters([0, years], rules, Interpretations())[0] for years in (1, 2, 2.5, 3, 4, 5, 9)]
    assert found == pytest.approx([0.0001, 0.0001, 0.0002, 0.0003, 0.0008, 0.001, 0.001])


@pytest.mark.parametrize(("shape", "move"), [("triangle", 0.0075), ("step", 0.01)])
def test_the_change_fades_towards_the_next_key_term(shape, move):
    amounts = {1: 10, 3.5: 100, 5: 10}
    result = run(flows(amounts, amounts), "duration", curve=0, interpret={"shape": shape})
    rise = result.duration_matching.trials.query("term == 3").iloc[0]
    assert rise["liability_change"] == pytest.approx(100 * (1 - (1 + move) ** -3.5) / 120)


def test_premiums_stand_with_the_assets():
    case = flows({10: 1000}, {10: 500}, {2: 500})
    assert check(run(case, "duration", curve=0), "duration").figure == pytest.approx(0.6)
    netted = run(case, "duration", curve=0, interpret={"premiums": "netted"})
    assert check(netted, "duration").figure == pytest.approx(10 / 18)


def test_payments_with_no_positive_value_are_not_passed():
    result = run(flows({5: 100}, {5: 10}, {1: 200}), "duration", interpret={"premiums": "netted"})
    assert result.duration_matching.passed is None


@pytest.mark.parametrize(
    ("terms", "last", "rule"),
    [
        ([2, 4, 6, 9], 9, "start at the first flow"),
        ([1, 3, 5, 8], 9, "end at the last"),
        ([1, 2.99, 5, 9], 9, "at least 2 years apart"),
        ([1, 5, 9], 9, "at least 2 between"),
        ([1, 5], 5, "at least 1 between"),
        ([1, 5, 3, 9], 9, "must rise"),
        (["1", "x"], 9, "not a list of years"),
        ([1, "nan", 9], 9, "not a list of years"),
        ([], 9, "not a list of years"),
    ],
)
def test_unlawful_key_terms_are_refused_with_the_rule(terms, last, rule):
    with pytest.raises(InputError, match=rule):
        lawful_key_terms(terms, 1.0, last, KEY_TERM_RULES)


@pytest.mark.parametrize(("last", "between"), [(4, 0), (4.02, 1), (5.99, 1), (6.01, 2), (40, 2)])
def test_how_many_key_terms_a_remaining_term_needs(last, between):
    first = 0.005
    assert (
        len(lawful_key_terms(np.linspace(first, last, between + 2), first, last, KEY_TERM_RULES))
        == between + 2
    )
    if between:
        with pytest.raises(InputError, match="between the first and the last"):
            lawful_key_terms(np.linspace(first, last, between + 1), first, last, KEY_TERM_RULES)


def test_ends_may_be_named_or_typed_to_two_decimals():
    for first in ("first", 0.08):
        assert lawful_key_terms([first, 3, 5, "last"], 1 / 12, 9.5, KEY_TERM_RULES) == (1 / 12, 3, 5, 9.5)


def test_where_the_rules_cannot_all_be_met_the_report_says_so():
    amounts = {1: 100, 6: 100}
    result = run(flows(amounts, amounts), "duration")
    assert result.key_terms == (1, 3, 6) and "too few" in result.notes[0]


@given(st.floats(0.003, 30), st.just(0.0) | st.floats(0.01, 12) | st.floats(12, 90))
def test_default_key_terms_are_lawful(first, span):
    terms = default_key_terms(first, first + span, KEY_TERM_RULES)
    assert lawful_key_terms(terms, first, first + span, KEY_TERM_RULES) == terms


def spread(width):
    """Half at each side of year 10: at 0% the convexity is 110 + width^2."""
    return {10 - width: 50, 10 + width: 50}


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize(
    ("options", "ratio", "side"),
    [
        ({"rules": "1998"}, 1.01, 1),
        ({"rules": "1998"}, 0.99, -1),
        ({"rules": "1998", "interpret": {"convexity": "at-least"}}, 1, -1),
        ({"rules": "review-2013"}, 1, -1),
    ],
)
def test_convexity(step, passes, options, ratio, side):
    width = (119 * (ratio + side * step * 1e-7) - 110) ** 0.5
    assert (
        check(run(flows(spread(3), spread(width)), "duration", curve=0, **options), "convexity").passed
        is passes
    )


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_the_reviews_minimum_surplus(step, passes):
    case = flows({1: 98, 5: 98}, {1: 100, 5: 100})
    result = run(case, "duration", rules="review-2013", min_surplus=0.02 + step * 1e-8)
    assert result.duration_matching.passed is passes


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize("months", [3, 4])
def test_the_ria_limit_fails_the_review_and_warns_under_the_law(step, passes, months):
    case = flows({10: 100}, spread((months + step * 1e-4) / 12))
    options = {"curve": 0} if months == 4 else {"curve": 0, "ria_months": 3}
    assert (
        run(case, "duration", rules="review-2013", min_surplus=0, **options).duration_matching.passed
        is passes
    )
    lawful = run(case, "duration", **options)
    assert lawful.duration_matching.passed and lawful.ria_warning is not passes


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_the_reviews_initial_period(step, passes):
    early = 101 + step * 1e-5
    case = flows({2: 100, 3: 100}, {2: early, 3: 200 - early})
    test = check(run(case, "duration", curve=0, rules="review-2013"), "initial_period")
    assert (test.passed, test.where) == (passes, "month 24")
    assert check(
        run(case, "duration", curve=0, rules="review-2013", matched_years=1), "initial_period"
    ).passed


def test_the_initial_period_may_be_matched_by_year():
    case = flows({0.5: 100, 5: 100}, {1: 100, 5: 100})
    for interpretation, passes in (("month", False), ("year", True)):
        result = run(
            case, "duration", curve=0, rules="review-2013", interpret={"matched-period": interpretation}
        )
        assert check(result, "initial_period").passed is passes


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_surrender_values_against_the_assets_without_premiums(step, passes):
    case = flows({2: 300}, {1: 103}, {1: 500})
    result = run(case, "duration", business={"surrender_value": 100 + step * 1e-6})
    assert result.surrender.passed is passes
    assert run(case, "duration").surrender.passed is None


@pytest.mark.parametrize(
    ("rules", "ours"),
    [("2007", []), ("1998", ["convexity"]), ("review-2013", ["duration", "initial_period"])],
)
def test_a_figure_that_the_source_does_not_give_is_marked_as_ours(rules, ours):
    result = run(flows({1: 100, 9: 100}, {1: 100, 9: 100}), "duration", rules=rules)
    assert [test.key for _, test in result.verdicts if "our figure" in test.article] == ours


def test_unlawful_key_terms_are_explained_to_each_reader():
    with pytest.raises(InputError) as caught:
        lawful_key_terms([1, 2.5, 5, 9], 1, 9, ORDEN_2007.duration.key_terms)
    message = caught.value.message
    assert message.startswith("--key-terms 1,2.5,5,9: under art. 3.1.c")
    assert str(caught.value).startswith('`key_terms="1,2.5,5,9"`')
    assert "al menos 2 años, lo que no ocurre entre 1 y 2,5." in message.render("es")
