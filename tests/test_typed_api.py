"""What a program sees of the package: its types, its results as plain data, and a quick start."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import actuarial

ROOT = Path(__file__).resolve().parents[1]

PROGRAM = """
import actuarial
from actuarial import Pricing

policy: Pricing = actuarial.price("term", age=40, sex="F", interest=0.03)
premium: float = policy.net_premium
closing: actuarial.Valuation = actuarial.value("policies.csv", date="2025-12-31", stress="all")
bonds = actuarial.immunize(closing.flows, bonds="bonds.csv", curve=0.03, strategy="duration", rules=2007)
cost: float = bonds.cost + closing.provision + actuarial.risk(bonds.flows, curve="es-2004").ria
curve = actuarial.SpotCurve([1, 5], [0.02, 0.025])
value: float = actuarial.CashFlows([2, 4.5], [1000, 4000]).present_value(curve)
accrued: float = actuarial.Bond("ES", coupon=0.035, maturity="2035-07-30").accrued("2025-12-31")
actuarial.save(policy, "term.xlsx", lang="es")
names: list[str] = actuarial.__all__
version: str = actuarial.__version__

actuarial.prise("term")  # attr-defined
actuarial.price("term", agee=40)  # call-arg
actuarial.price("term", age="40")  # arg-type
actuarial.price("term", sex="X")  # arg-type
actuarial.value("policies.csv")  # call-arg
actuarial.immunize("f.csv", bonds="b.csv", curve=0.03, strategy="cheapest")  # arg-type
policy.net_premum  # attr-defined
closing.provison  # attr-defined
actuarial.run("inputs.xlsx").prices["term"].net_premum  # attr-defined
actuarial.run("inputs.xlsx").steps["value"].provison  # attr-defined
words: str = policy.gross_premium  # assignment
"""


@pytest.mark.slow
def test_mypy_accepts_a_right_program_and_rejects_each_slip(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM, encoding="utf-8")
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--follow-imports=silent",
        "--ignore-missing-imports",
        "program.py",
    ]
    run = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"MYPYPATH": str(ROOT)}, capture_output=True, text=True
    )
    found = set(re.findall(r"program.py:(\d+): error: .*\[([\w-]+)\]", run.stdout))
    lines = enumerate(PROGRAM.split("\n"), 1)
    assert found == {(str(number), line.partition("  # ")[2]) for number, line in lines if "  # " in line}, (
        run.stdout
    )


def test_type_checkers_see_the_names_that_programs_get():
    tree = ast.parse(Path(actuarial.__file__).read_text("utf-8"))
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    exported = {name.asname: node.module for node in imports for name in node.names if name.asname}
    assert set(exported) == set(actuarial.__all__)
    assert all(
        getattr(actuarial, name) is getattr(sys.modules[home], name) for name, home in exported.items()
    )


def test_help_loads_no_heavy_library():
    program = (
        "import sys; from actuarial.cli.app import main\ntry: main(['--help'])\nfinally: print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert "actuarial.api.value" in run.stdout.split()
    assert not {"numpy", "pandas", "pydantic", "numba", "scipy", "openpyxl"} & set(run.stdout.split())


def test_help_into_a_closed_pipe_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "actuarial", "price", "--help"]
    run = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (1, b"")


def test_no_class_name_means_two_things():
    trees = (ast.parse(path.read_text("utf-8")) for path in (ROOT / "actuarial").rglob("*.py"))
    names = [
        node.name.lstrip("_") for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)
    ]
    assert {name for name in names if names.count(name) > 1} == set()
