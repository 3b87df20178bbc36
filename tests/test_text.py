"""Joining and filling words in both languages."""

from actuarial.text import Text, filled, joined, listed, sentence

RATE = Text("rate", "tipo")
PARTS = {"id": "A.1,{b}", "what": RATE, "x": 0.025, "y": 1234.5}


def both(text):
    return str(text), text.es


def test_figures_take_each_languages_marks_and_the_users_words_stay():
    text = sentence("{id}: {what} {x:.1%} of {y:,.2f}", "{id}: {what} {x:.1%} de {y:,.2f}", **PARTS)
    assert both(text) == ("A.1,{b}: rate 2.5% of 1,234.50", "A.1,{b}: tipo 2,5 % de 1.234,50")
    assert both(filled("{} ({})", RATE, 2007)) == ("rate (2007)", "tipo (2007)")


def test_empty_parts_are_left_out_and_long_lists_cut():
    assert both(joined(RATE, None, "", "B1", by=": ")) == ("rate: B1", "tipo: B1")
    assert both(listed(list("abcd"), 2)) == ("a, b and 2 more", "a, b y 2 más")
    assert both(listed(list("ab"), 2)) == ("a, b", "a, b")
