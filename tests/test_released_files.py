"""Files stored with the first release open whole, and give the figures that it gave."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import actuarial
from actuarial.input_template.pages import PAGES

FOLDER = Path(__file__).parent / "data" / "format-1"
RELEASED = json.loads((FOLDER / "figures.json").read_text("utf-8"))
HEADINGS = 4

REWORDED = """
import runpy, sys, actuarial.text
actuarial.text._spanish = lambda message, context: "otra redacción de " + message
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def assert_as_released(name, found):
    """Later versions may give more figures."""
    assert {key: found.get(key) for key in RELEASED[name]} == pytest.approx(
        RELEASED[name], rel=1e-7, abs=1e-7
    )


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name.startswith(("init", "filled")) else ())
        for name in RELEASED
    ],
)
def test_a_file_gives_the_released_figures(name):
    assert_as_released(name, runpy.run_path(str(FOLDER / "figures.py"))["figures"](name))


@pytest.mark.slow
def test_spanish_files_open_whatever_the_catalogue_says():
    names = ["filled-es.xlsx", "holdings-es.csv"]
    command = [sys.executable, "-c", REWORDED, FOLDER / "figures.py", *names]
    run = subprocess.run(command, cwd=FOLDER.parents[2], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    for name in names:
        assert_as_released(name, json.loads(run.stdout)[name])


def layout(path):
    """For each sheet of entries, its headings with the words that each offers."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        lists = (rule.formula1 or "" for rule in sheet.data_validations.dataValidation)
        words = [text.strip('"').split(",") if text.startswith('"') else [] for text in lists]
        found[sheet.title] = [
            (cell.value, offered) for cell, offered in zip(sheet[HEADINGS], words, strict=False)
        ]
    return found


@pytest.mark.parametrize("lang", ["en", "es"])
def test_init_keeps_the_sheets_the_columns_in_order_and_the_words(lang, tmp_path):
    released, now = layout(FOLDER / f"init-{lang}.xlsx"), layout(actuarial.init(tmp_path, lang=lang)[0])
    assert [name for name in now if name in released] == list(released)
    for name, columns in released.items():
        kept = now[name][: len(columns)]
        for (heading, words), (heading_now, words_now) in zip(columns, kept, strict=True):
            assert (heading_now, [word for word in words_now if word in words]) == (heading, words)


def test_each_spanish_word_means_what_its_english_one_did():
    english, spanish = layout(FOLDER / "init-en.xlsx"), layout(FOLDER / "init-es.xlsx")
    for page in PAGES:
        pairs = zip(page.columns, english[page.name("en")], spanish[page.name("es")], strict=False)
        for column, (_, words), (_, palabras) in pairs:
            meanings = [{"yes": "True", "no": "False"}.get(word, word) for word in words]
            assert [str(column.meaning(word)) for word in words + palabras] == meanings * 2
