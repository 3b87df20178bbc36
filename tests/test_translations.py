"""The Spanish catalogue is complete, current and sound, and no message goes round it."""

import ast
import gettext
import io
import re
from string import Formatter

import pytest

from actuarial.text import OPTION
from tools import translations

RUN = "Run: python tools/translations.py"
SAYS = ("Error", "BadKey", "BadTerm", "Refusal", "reject", "say", "complain")
"""The endings of the names of calls whose words reach a user."""
FOR_PROGRAMMERS = ("AttributeError", "FormulaError", "KeyError", "SyntaxError", "TypeError", "ValueError")


@pytest.fixture(scope="module")
def catalogue():
    return translations.updated(translations.read_catalogue())


def entries(catalogue):
    return [entry for entry in catalogue if entry.id]


def test_every_message_has_its_spanish(catalogue):
    assert [entry.id for entry in entries(catalogue) if not entry.string] == [], RUN


def test_the_catalogue_holds_nothing_else_and_is_compiled(catalogue):
    stored = entries(translations.read_catalogue())
    assert {(entry.context, entry.id) for entry in stored} == {
        (e.context, e.id) for e in entries(catalogue)
    }, RUN
    compiled = gettext.GNUTranslations(io.BytesIO(translations.MO.read_bytes()))
    for entry in stored:
        found = compiled.pgettext(entry.context, entry.id) if entry.context else compiled.gettext(entry.id)
        assert found == (entry.string or entry.id), RUN


def fields_and_flags(message):
    fields = {(name, spec) for _, name, spec, _ in Formatter().parse(message) if name is not None}
    return fields, {found[1] or found[3] for found in OPTION.finditer(message)}


def test_the_spanish_keeps_every_placeholder_and_option(catalogue):
    translated = (entry for entry in entries(catalogue) if entry.string)
    assert [e.id for e in translated if fields_and_flags(e.id) != fields_and_flags(e.string)] == []


def test_every_message_is_a_literal_that_gets_just_its_values():
    faults = []
    for file, tree in translations.source_files():
        for call in translations.text_calls(tree):
            if len(call.args) != 1 or not isinstance(call.args[0], ast.Constant):
                faults.append(f"{file}:{call.lineno}")
            elif (given := {word.arg for word in call.keywords} - {"context"}) and None not in given:
                asked = {re.split(r"[.\[]", name)[0] for name, _ in fields_and_flags(call.args[0].value)[0]}
                faults += [f"{file}:{call.lineno}"] * (asked != given)
    assert faults == []


def bare_prose(node):
    """The strings of several words in an expression, but for those that are a Text's own message."""
    if isinstance(node, ast.Constant):
        return (
            [node.value]
            if isinstance(node.value, str) and re.search(r"[a-z]{2} [a-z]{2}", node.value)
            else []
        )
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call) and node in translations.text_calls(node):
        children = [word.value for word in node.keywords if word.arg != "context"]
    return [prose for child in children for prose in bare_prose(child)]


def test_no_error_or_summary_is_written_as_a_plain_string():
    faults = []
    for file, tree in translations.source_files():
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", getattr(call.func, "attr", ""))
            if name == "Text" or (name.endswith(SAYS) and name not in FOR_PROGRAMMERS):
                faults += [f"{file}:{call.lineno}: {prose}" for prose in bare_prose(call)]
    assert faults == []
