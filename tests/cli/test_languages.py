"""Each command in Python and on the command line, in English and in Spanish."""

import json
import re
import shutil

import pytest

import actuarial
from actuarial.cli.app import COMMANDS
from actuarial.readers.shipped import shipped

MARKET = {"curve": "curve.csv", "date": "2025-12-31"}
CALLS = [
    ("price", "endowment-pasem2020", {}),
    ("price", "annuity-reversionary", {}),
    ("tariff", "term", {"ages": [40]}),
    ("tables", "GRM-95", {}),
    ("curve", "es-2004", {"fit": "nelson-siegel"}),
    ("value", "policies.csv", {**MARKET, "stress": "rates"}),
    ("risk", "backed-flows.csv", MARKET),
    ("immunize", "flows.csv", {**MARKET, "bonds": "bonds.csv", "strategy": "duration", "budget": 1}),
    ("comply", "flows.csv", {**MARKET, "holdings": "holdings.csv", "reinvest": 0.02}),
    ("backtest", "simulated", {"years": 2, "horizons": [1]}),
]
ENGLISH = re.compile(
    r"(?<![\w=-])(the|of|is|are|and|with|for|from|not|give|write|years|must|warning|usage|options|default)(?![\w=-])",
    re.I,
)
FAULTS = {
    "price term --age 200": None,
    "price nothing": None,
    "price term --interest es-2010-06 --term 40": None,
    "price bad.toml": "name = 'x'\n[policy]\nage = -1\n",
    "tables t.csv": "age,qx\n20,1.2\n21,abc\n",
    "curve c.csv": "term,rate\n1,3.5\n1,x\n",
    "risk f.csv --curve 0.03": "time,liabs\n1,2\n",
    "risk missing.csv --curve 0.03": None,
    "value p.csv --date 2025-12-31": "policy_id,product,birth_date,sex,issue_date,term,amount\n"
    "1,term,1863-10-30,M,2020-12-18,10,100\n1,nope,1963-13-30,X,2020-12-18,10,abc\n",
    "immunize flows.csv --bonds bonds.csv --curve 0.03 --date 2025-12-31": None,
    "comply flows.csv --curve 0.03 --interpret direction=sideways": None,
    "backtest history.csv --seed 1": None,
    "price term -o out.pdf": None,
    "price term --age": None,
    "prise": None,
}


@pytest.fixture(autouse=True)
def among_samples(tmp_path, monkeypatch):
    shutil.copytree(shipped("samples"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def english_in(text):
    return [line for line in text.splitlines() if ENGLISH.search(line)]


@pytest.mark.parametrize(
    ("name", "first", "named"), CALLS, ids=[f"{name} {first}" for name, first, _ in CALLS]
)
def test_the_json_is_to_dict_in_either_language_and_the_summary_is_spanish(name, first, named, cli):
    result = getattr(actuarial, name)(first, **named)
    assert type(result) is getattr(actuarial, type(result).__name__)
    words = [f"--{key}={value[0] if isinstance(value, list) else value}" for key, value in named.items()]
    printed = cli(name, first, *words, "--json", "--lang", "es")
    assert printed.json == result.to_dict() == json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert printed.code == result.failed
    spanish = cli(name, first, *words, "--lang", "es")
    own = getattr(getattr(getattr(result, "contract", result), "product", None), "name", "\0")
    assert english_in((spanish.out + spanish.err).replace(own, "").replace("Society of", "")) == []
    assert spanish.err.count("aviso: ") == len(result.warnings)


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_the_help_is_spanish(name, cli, monkeypatch):
    by_flag = cli(*name.split(), "--help", "--lang", "es").out
    monkeypatch.setenv("ACTUARIAL_LANG", "es")
    assert by_flag == cli(*name.split(), "-h").out
    assert by_flag.startswith("Uso: actuarial")
    assert english_in(by_flag) == []
    assert cli(*name.split(), "--help", "--lang=en").out.startswith("Usage")


@pytest.mark.parametrize("words", FAULTS)
def test_errors_are_spanish(words, cli, tmp_path):
    if FAULTS[words]:
        (tmp_path / words.split()[1]).write_text(FAULTS[words], encoding="utf-8")
    english, spanish = cli(*words.split()), cli("--lang", "es", *words.split())
    assert english.code == spanish.code == 2
    assert english.err != spanish.err
    assert english_in(spanish.err) == []


def test_the_environment_sets_pythons_language_too(monkeypatch, cli):
    monkeypatch.setenv("ACTUARIAL_LANG", "es_ES")
    with pytest.raises(actuarial.InputError, match="`shift` 3 está fuera de rango"):
        actuarial.price("term", shift=3)
    monkeypatch.setenv("ACTUARIAL_LANG", "fr")
    assert "Set it to en or es" in cli("tables").err
