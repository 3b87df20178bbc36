"""What programs may rely on. A line of public_surface.txt is never removed; one is added on purpose."""

import inspect
import shutil
from pathlib import Path

import pytest
import typer.main

import actuarial
from actuarial.cli.app import COMMANDS, build_app
from actuarial.readers.shipped import shipped

PINNED = {
    label: set(words.split())
    for line in Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8").split("\n\n")
    for label, words in [line.split(":\n")]
}
MARKET = "--curve curve.csv --date 2025-12-31"
RUNS = {
    "price": "endowment-pasem2020 --returns 0.03",
    "tariff": "term --ages 40",
    "tables": "",
    "curve": "curve.csv",
    "value": f"policies.csv {MARKET}",
    "risk": f"backed-flows.csv {MARKET}",
    "immunize": f"flows.csv --bonds bonds.csv {MARKET} --strategy duration",
    "comply": f"flows.csv --holdings holdings.csv {MARKET} --reinvest 0.02",
    "backtest": "history.csv",
    "init": "new",
}


def arguments(function):
    """Positional arguments carry their place, and required ones a star."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return {
        f"{'' if p.kind is p.KEYWORD_ONLY else f'{place}='}{p.name}{'*' * (p.default is p.empty)}"
        for place, p in enumerate(parameters, 1)
    }


def python_surface():
    found = {"names": set(actuarial.__all__)}
    for name in found["names"] - {"__version__", "InputError"}:
        item = getattr(actuarial, name)
        if inspect.isclass(item) and issubclass(item, actuarial.Result):
            continue  # Only the commands build a result.
        found[f"actuarial.{name}"] = arguments(item)
        if inspect.isclass(item) and (members := {member for member in vars(item) if member[0] != "_"}):
            found[f"actuarial.{name} members"] = members
    return found


def flags():
    commands = typer.main.get_command(build_app()).commands
    return {
        f"flags of {name}": {
            flag for option in commands[name].params for flag in option.opts if flag[0] == "-"
        }
        for name in COMMANDS
    }


def keys(content, path=""):
    if isinstance(content, list):
        return {key for item in content for key in keys(item, path)}
    if not isinstance(content, dict):
        return set()
    return {found for key, item in content.items() for found in (path + key, *keys(item, f"{path}{key}."))}


def test_functions_classes_and_flags():
    assert python_surface() | flags() == {
        label: words for label, words in PINNED.items() if "JSON" not in label
    }


@pytest.mark.parametrize("command", RUNS)
def test_json_keys(command, cli, tmp_path, monkeypatch):
    shutil.copytree(shipped("samples"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    assert keys(cli(command, *RUNS[command].split(), "--json").json) == PINNED[f"JSON of {command}"]
