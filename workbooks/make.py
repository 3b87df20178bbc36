"""Write the two example workbooks: `python workbooks/make.py`.

With `--picture`, also draw docs/workbook.png, which needs LibreOffice and Poppler.
"""

from __future__ import annotations

import argparse
import subprocess
import tempfile
from pathlib import Path

import actuarial

HERE = Path(__file__).resolve().parent
EXAMPLES = ("savings-55", "risk-55")
CROP = {"-r": 170, "-x": 60, "-y": 85, "-W": 1745, "-H": 970}


def draw(workbook: Path, picture: Path) -> None:
    """The top of the printed Results sheet."""

    def run(*words: object) -> str:
        return subprocess.run(list(map(str, words)), check=True, capture_output=True, text=True).stdout

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, workbook)
        printed = folder / f"{workbook.stem}.pdf"
        pages = run("pdftotext", printed, "-").split("\f")
        page = next(number for number, text in enumerate(pages, 1) if text.startswith("Results"))
        crop = [word for option in CROP.items() for word in option]
        run("pdftoppm", "-png", "-singlefile", "-f", page, *crop, printed, picture.with_suffix(""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", action="store_true")
    wants_picture = parser.parse_args().picture
    for name in EXAMPLES:
        actuarial.save(actuarial.price(name), HERE / f"{name}.xlsx")
    if wants_picture:
        draw(HERE / f"{EXAMPLES[0]}.xlsx", HERE.parent / "docs" / "workbook.png")


if __name__ == "__main__":
    main()
