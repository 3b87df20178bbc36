"""`init`: editable samples and an input workbook."""

from __future__ import annotations

from pathlib import Path

from actuarial.api.input_template import sample_input_workbook
from actuarial.errors import InputError, check_language
from actuarial.readers.files import FilePath
from actuarial.readers.shipped import shipped
from actuarial.reports.files import staged
from actuarial.text import Language

BOOK = "inputs.xlsx"


def init(folder: FilePath, *, lang: Language = "en") -> tuple[Path, ...]:
    """Copy the sample files and products into the folder, with an input workbook for `run`. Returns the files.

    Nothing is written if any of them is there already.
    """
    check_language(lang)
    root = Path(folder)
    copies = {root / path.name: path for path in sorted(shipped("samples").glob("*.*"))}
    copies |= {root / "products" / path.name: path for path in sorted(shipped("products").glob("*.toml"))}
    targets = (root / BOOK, *copies)
    try:
        for path in filter(Path.exists, targets):
            raise InputError(
                "{path} is there already, and may hold your work. Choose an empty folder.", path=path
            )
        (root / "products").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            "{root}: the folder cannot be made ({strerror}). Choose another.",
            root=root,
            strerror=error.strerror,
        ) from None
    with staged(targets) as stage:
        stage.write(root / BOOK, sample_input_workbook(lang))
        for target, source in copies.items():
            stage.write(target, source.read_bytes())
    return targets
