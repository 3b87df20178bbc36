"""The docs' examples run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from actuarial.readers.shipped import shipped

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=() if page.name == "README.md" else pytest.mark.slow)
        for page in PAGES
        if EXAMPLE.search(text_of(page))
    ],
)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    """A page's examples run in order among the samples. `# exits 1` after a command says that it should."""
    shutil.copytree(shipped("samples"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in EXAMPLE.findall(text_of(page)):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            Path("example.toml").write_text(code, encoding="utf-8")
            assert cli("price", "example.toml").code == 0
        else:
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line, cli, monkeypatch)


def run_line(line, cli, monkeypatch):
    for command in line.split("&&"):
        program, *words = shlex.split(command, comments=True) or ["pip"]
        if program == "cd":
            monkeypatch.chdir(*words)
        elif program not in ("pip", "pytest"):  # .ci/run does these itself.
            assert program == "actuarial", f"only actuarial's own commands go in an sh block: {line}"
            run = cli(*words)
            assert run.code == (1 if "# exits 1" in line else 0), f"{line}\n{run.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
