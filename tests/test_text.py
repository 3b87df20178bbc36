"""Joining and filling words in both languages, and naming options for each kind of reader."""

import pickle
from pathlib import Path

import pytest

from actuarial.errors import InputError, flag
from actuarial.text import Text, alternatives, filled, joined, listed

YEARS = Text("years")


def both(text):
    return str(text), text.render("es")


def test_figures_take_each_languages_marks_and_the_users_words_stay():
    text = filled(
        "{id}: {what} {x:.1%} {y:,.2f} {file}",
        id="A.1,{b}",
        what=YEARS,
        x=0.025,
        y=1234.5,
        file=Path("a.csv"),
    )
    assert both(text) == ("A.1,{b}: years 2.5% 1,234.50 a.csv", "A.1,{b}: años 2,5 % 1.234,50 a.csv")
    assert both(filled("{} ({})", YEARS, 2007)) == ("years (2007)", "años (2007)")
    assert both(joined("years")) == ("years", "years")


def test_empty_parts_are_left_out_and_long_lists_cut():
    assert both(joined(YEARS, None, "", "B1", by=": ")) == ("years: B1", "años: B1")
    assert both(listed(list("abcd"), 2)) == ("a, b and 2 more", "a, b y 2 más")
    assert both(listed(list("ab"), 2)) == ("a, b", "a, b")
    assert both(alternatives(list("abc"))) == ("a, b or c", "a, b o c")
    assert both(joined()) == both(Text("")) == ("", "")


def test_a_context_tells_two_meanings_apart():
    assert [Text("Term").render("es"), Text("Term", context="policy").render("es")] == ["Plazo", "Duración"]


def test_a_text_reaches_another_process_whole():
    text = joined(YEARS, "{`--x y`}", flag("max_ria"))
    assert both(pickle.loads(pickle.dumps(text))) == (
        "years, {`--x y`}, --max-ria",
        "años, {`--x y`}, --max-ria",
    )


@pytest.mark.parametrize(
    ("written", "typed", "in_python"),
    [
        ("--max-ria.", "--max-ria.", "`max_ria`."),
        ("`--period 12`", "--period 12", "`period=12`"),
        ("`--extrapolate flat-forward`", "--extrapolate flat-forward", '`extrapolate="flat-forward"`'),
        ("`--decimal comma`", "--decimal comma", '`reading=ReadOptions(decimal="comma")`'),
        ("--scenario", "--scenario", "`scenarios`"),
    ],
)
def test_an_error_names_the_flag_or_the_argument_and_leaves_the_users_text(written, typed, in_python):
    inner = InputError(filled("{} " + written, "my--file --date"))
    error = InputError(filled("({})", inner))
    assert (error.message, str(error)) == (f"(my--file --date {typed})", f"(my--file --date {in_python})")
