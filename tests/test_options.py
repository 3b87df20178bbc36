"""An option is declared once: its flag, help and check follow, for every command and for a new one."""

import inspect
import math
import pickle
import re
import sys
import types
from collections import deque
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
import pytest

import actuarial
from actuarial import errors, options
from actuarial.cli import app
from actuarial.cli.flags import all_flags, declaration, spellings
from actuarial.options import Option, Range, command
from actuarial.readers.options import READ_OPTIONS
from actuarial.text import OPTION, Text
from tools import translations

DECLARED = [(name, found) for name in app.COMMANDS for found in declaration(name).parameters]
RANGED = [
    pytest.param(name, found, id=f"{name}-{found.name}") for name, found in DECLARED if found.option.within
]
CHOSEN = [pytest.param(name, found, id=f"{name}-{found.name}") for name, found in DECLARED if found.choices]


def required(name):
    """Stand-ins, which are never read: options are checked first."""
    return {found.name: "1" for found in declaration(name).parameters if found.required}


def typed(name):
    needed = (found for found in declaration(name).parameters if found.required)
    return [word for found in needed for word in (["1"] if found.positional else [found.flag, "1"])]


@pytest.mark.parametrize("name", app.COMMANDS)
def test_every_argument_is_an_option_but_for_pythons_own(name):
    declared = {found.name for found in declaration(name).parameters}
    taken = set(inspect.signature(getattr(actuarial, name)).parameters)
    assert taken - declared <= {"reading", "progress", "per_policy", "by_scenario"}


@pytest.mark.parametrize(("name", "parameter"), RANGED)
def test_a_value_out_of_range_is_refused_by_argument_and_by_flag(name, parameter, cli):
    outside = math.floor(parameter.option.within.low) - 1
    for value in (outside, math.nan, math.inf, "2"):
        with pytest.raises(actuarial.InputError, match=f"^`{parameter.name}` .* is out of range") as refusal:
            getattr(actuarial, name)(**required(name), **{parameter.name: value})
        assert "--" not in str(refusal.value)
    word = f"5={outside}" if "=" in parameter.option.metavar else outside
    run = cli(name, *typed(name), parameter.flag, word)
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith(f"error: {parameter.flag} ") and "out of range" in run.err


@pytest.mark.parametrize(("name", "parameter"), CHOSEN)
def test_an_unknown_choice_is_refused_with_the_choices(name, parameter, cli):
    with pytest.raises(actuarial.InputError, match=f"`{parameter.name}` 'zzz'.*{parameter.choices[-1]}"):
        getattr(actuarial, name)(**required(name), **{parameter.name: "zzz"})
    assert f"{parameter.flag} 'zzz' is not known" in cli(name, *typed(name), parameter.flag, "zzz").err


def test_a_range_holds_its_ends_as_declared():
    assert [value in Range(0, 1) for value in (-1e-9, 0, np.float32(1), np.int64(2))] == [
        False,
        True,
        True,
        False,
    ]
    assert [value in Range(0, 1, above=True, below=True) for value in (0, 0.5, 1)] == [False, True, False]


def test_every_option_that_a_message_names_exists():
    flags = {
        flag for name in app.COMMANDS for found in all_flags(declaration(name)) for flag in spellings(found)
    }
    named = {found[1] or found[3] for use in translations.uses() for found in OPTION.finditer(use.message)}
    assert named <= flags
    for _, parameter in DECLARED:
        assert errors.as_argument(parameter.flag, None) == f"`{parameter.name}`"
    for parameter in READ_OPTIONS:
        named = (
            f"reading=ReadOptions({parameter.name}=True)"
            if parameter.kind is bool
            else f"reading.{parameter.name}"
        )
        assert errors.as_argument(parameter.flag, None) == f"`{named}`"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("prise term", "no command 'prise'. Did you mean 'price'?"),
        ("price term --agee 40", "no option --agee. Did you mean '--age'?"),
        ("price term --close", "Did you mean '--close-table'?"),
        ("price term --age 40.5", "Write a whole number"),
        ("price term --sex=", "--sex ' ' is not known"),
        ("tariff term --ages 65-20", "--ages: '65-20' is not a number of years or a rising range"),
        ("price term --age", "--age needs a value"),
        ("price term --age forty", "--age 'forty' cannot be read. Write a whole number."),
        ("price term --json=yes", "--json takes no value"),
        ("price term extra", "'extra' is one argument too many"),
        ("price", "PRODUCT is missing"),
        ("tariff term", "--ages is missing"),
        ("price term --lang fr", "--lang 'fr' is not known"),
        ("price term --assets 0=1,0=2", "--assets: '0' is given twice"),
    ],
)
def test_a_slip_in_typing_gets_its_cure(words, said, cli):
    run = cli(*words.split())
    assert (run.code, run.out) == (2, "")
    assert said in run.err


@pytest.mark.parametrize(
    "terms", [range(1, 3), deque([1, 2]), np.array([1, 2]), pd.Series([1, 2]), ["1", "2"]]
)
def test_any_kind_of_list_is_a_list(terms):
    assert actuarial.curve(0.03, terms=terms).points["term"].tolist() == [1, 2]


def test_none_is_the_default_and_a_whole_number_may_be_a_float(cli):
    usual = actuarial.price("term", age=41).to_dict()
    assert actuarial.price("term", age=41, shift=None, extrapolate=False).to_dict() == usual
    assert cli("price", "term", "--age", "41.0", "--json").json == usual
    assert actuarial.tables("PER2020-ind-1", birth_year=1960.0).to_dict()["birth_year"] == 1960
    with pytest.raises(actuarial.InputError, match="`chunk_size` 2.5 is not a whole number"):
        actuarial.value("sample:policies", date="2025-12-31", chunk_size=2.5)


def test_an_amount_that_looks_like_spanish_thousands_is_not_read_in_silence(cli):
    assert "For thousands, write 30000." in cli("price", "term", "--amount", "30.000").err
    assert "thousands" not in cli("price", "term", "--amount", "30000.50").err


@pytest.mark.parametrize(
    "call", [lambda: actuarial.price("term", shift=9), lambda: actuarial.Bond("B", 0.03, "soon")]
)
def test_an_error_is_the_same_in_its_args_and_after_pickling(call):
    with pytest.raises(actuarial.InputError) as refusal:
        call()
    error, copy = refusal.value, pickle.loads(pickle.dumps(refusal.value))
    assert "--" not in repr(error) and error.args == (str(error),)
    assert (type(copy), copy.args, copy.message) == (type(error), error.args, error.message)


def test_negative_numbers_and_equals_signs_are_values(cli):
    assert cli("curve", "-0.01", "--to=2", "--spread", "-0.002", "--json").json["points"][0][
        "rate"
    ] == pytest.approx(-0.012)


@pytest.mark.parametrize("name", app.COMMANDS)
def test_the_help_and_the_docstring_list_every_option(name, cli):
    shown = cli(name, "--help").out
    assert all(re.search(rf"^  (-o, )?{found.flag}\b", shown, re.M) for found in all_flags(declaration(name)))
    assert all(
        f"\n{found.name}: " in getattr(actuarial, name).__doc__ for found in declaration(name).parameters
    )


def test_a_new_command_needs_only_its_function_and_its_export(cli, monkeypatch, tmp_path):
    """The recipe of docs/architecture.md."""

    @dataclass(frozen=True)
    class Accumulation(actuarial.Result):
        kind = "accumulate"
        value: float
        sources: tuple = ()
        notes: tuple = ()

        def content(self):
            return {"value": self.value}

        def to_frame(self):
            return pd.DataFrame([self.content()])

    monkeypatch.setattr(options, "DECLARED", dict(options.DECLARED))
    monkeypatch.setattr("actuarial.cli.flags.DECLARED", options.DECLARED)

    @command(Text("Accumulate 1."))
    def accumulate(
        *,
        years: Annotated[int, Option(Text("The term."), "years", Range(1, 99))] = 1,
    ):
        return Accumulation(1.5**years)

    monkeypatch.setitem(sys.modules, "actuarial.api.accumulate", types.SimpleNamespace(accumulate=accumulate))
    monkeypatch.setitem(actuarial._HOMES, "accumulate", "api.accumulate")
    monkeypatch.setattr(app, "COMMANDS", (*app.COMMANDS, "accumulate"))
    assert cli("accumulate", "--years", 2, "--json").json == {"value": 2.25, "warnings": []}
    assert "2.25" in cli("accumulate", "--years", 2, "-o", tmp_path / "a.xlsx").out
    assert pd.read_excel(tmp_path / "a.xlsx", engine="openpyxl")["value"].tolist() == [2.25]
    assert cli("accumulate", "--years", 100).code == 2
