"""`init`: editable samples and an input workbook."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from actuarial.api.common_options import LanguageOption
from actuarial.errors import InputError
from actuarial.options import Option, command
from actuarial.readers.shipped import shipped
from actuarial.text import Text, default_language

if TYPE_CHECKING:
    from actuarial.results import FilePath

BOOK = "inputs.xlsx"


@command(Text("Copy editable samples, and write an input workbook for run."))
def init(
    folder: Annotated["FilePath", Option(Text("A new or empty folder."), metavar="DIR")],
    *,
    lang: LanguageOption = None,
) -> tuple[Path, ...]:
    """Copy the sample files and products into the folder, with an input workbook for `run`. Returns the files.

    Nothing is written if any of them is there already.
    """
    from actuarial.api.input_template import sample_input_workbook
    from actuarial.reports.files import staged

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
            "{root}: the folder cannot be made ({reason}). Choose another.",
            root=root,
            reason=error.strerror,
        ) from None
    with staged(targets) as stage:
        stage.write(root / BOOK, sample_input_workbook(lang or default_language()))
        for target, source in copies.items():
            stage.write(target, source.read_bytes())
    return targets
