"""Fixtures that every test may use."""

import json
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from actuarial.cli.app import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

os.environ.pop("ACTUARIAL_LANG", None)

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "outside"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a sweep's cases the first, sixth and so on stay quick. Marks must be set before `-m` selects."""
    seen = Counter()
    for item in (item for item in items if item.get_closest_marker("sweep")):
        if seen[item.function] % 5:
            item.add_marker(pytest.mark.slow)
        seen[item.function] += 1


@pytest.fixture(scope="session")
def outside():
    """The folder of other people's real files, which is read in place and never copied."""
    if not OUTSIDE.is_dir():
        pytest.skip("other people's files (../shared/outside) are not beside this checkout")
    return OUTSIDE


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: `cli("price", "savings-55", "--json").json`."""

    def run(*words):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
