"""Whether a folder holds one of lifelib's models as published. Nothing in it is run or unpickled."""

from __future__ import annotations

import ast
import hashlib
import pickletools
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from actuarial.errors import InputError
from actuarial.readers.files import guarded, read_text, source_of
from actuarial.results import Source
from actuarial.text import Text, filled, listed

SAVINGS = "CashValue_ME"
KNOWN = {
    "ebad6544a9103dcf02f16b67abadd369": "BasicTerm_M",
    "88c434f79e0baa4af62d7cfa9cf37625": "BasicTerm_ME",
    "0506962dd4facbfabe32a925b345766f": SAVINGS,
}
"""The digests of the formulas of lifelib 0.17.6, whatever their comments, docstrings, layout and order.

The term models are the same from 0.17.2. That version's CashValue_ME credits premiums before issue, and is refused.
"""

_CODE = ("__init__.py", "Projection/__init__.py")
_FILE_REFERENCES = ("DataClient", "DataSpec", "IOSpec")
_SAVINGS_POINTS = ("model_point_samples.xlsx", "model_point_10000.xlsx")


class Inspection(NamedTuple):
    """`model` is lifelib's name for it, or None if it has been edited; `changes` then says how."""

    model: str | None
    changes: str
    sources: tuple[Source, ...]
    points: str = ""
    """The file that its `model_point_table` is read from."""
    scenario: int = 0
    """A savings model's `scen_id`."""


def inspect_model(folder: Path) -> Inspection:
    """Compare the formulas, the files that they read and any values typed into cells with lifelib's."""
    with guarded(folder):
        if not all((folder / name).is_file() for name in _CODE):
            raise InputError(
                "{folder} is not a lifelib model: it has no Projection/__init__.py. "
                "Name the folder BasicTerm_M, BasicTerm_ME or CashValue_ME, or your copy of it.",
                folder=folder,
            )
        extra = [
            path.relative_to(folder).as_posix()
            for path in sorted((folder / "Projection").rglob("*"))
            if path.is_file() and ("_data" in path.relative_to(folder).parts or path.suffix == ".py")
        ]
    sources = tuple(replace(source_of(folder / name), name=name) for name in _CODE)
    formulas, references = _formulas(folder)
    if (model := KNOWN.get(digest(formulas))) is None:
        return Inspection(None, _edits(formulas), sources)
    if extra := [name for name in extra if name not in _CODE]:
        return Inspection(
            None, Text("it has values or spaces of its own ({files})", files=listed(extra, 5)), sources
        )
    files = _input_files(folder)
    scenario = references.pop("scen_id", 0)
    if moved := [name for name, key in references.items() if files.get(key) not in _usual_files(model, name)]:
        changes = Text("it does not read {tables} from the usual file", tables=listed(moved))
        return Inspection(None, changes, sources)
    return Inspection(model, "", sources, files[references["model_point_table"]], scenario)


def _usual_files(model: str, table: str) -> tuple[str, ...]:
    if model == SAVINGS and table == "model_point_table":
        return _SAVINGS_POINTS
    return (f"{table}.csv" if table == "std_norm_rand" else f"{table}.xlsx",)


def digest(formulas: dict[str, str]) -> str:
    return hashlib.sha256(repr(sorted(formulas.items())).encode()).hexdigest()[:32]


def _formulas(folder: Path) -> tuple[dict[str, str], dict[str, Any]]:
    """Each definition in a normal form, by name; and the key of each table that is kept in a file, and `scen_id`."""
    formulas: dict[str, str] = {}
    references = {}
    for name in _CODE:
        code = read_text(folder / name)[0]
        try:
            for node in (node for node in ast.parse(code).body if not _is_text(node)):
                label, form = _label(node), _normal(node)
                match node:
                    case ast.Assign(value=ast.Tuple([ast.Constant(kind), *_, ast.Constant(key)])) if (
                        kind in _FILE_REFERENCES
                    ):
                        references[label], form = key, "file"
                    case ast.Assign(value=ast.Constant(int(number))) if label == "scen_id":
                        references[label], form = number, "number"
                if label != "_name":
                    formulas[label] = formulas.get(label, "") + form
        except (SyntaxError, ValueError, RecursionError) as error:
            raise InputError(
                "{file} is not valid Python ({error}). Correct or restore it.",
                file=folder / name,
                error=error,
            ) from None
    return formulas, references


def _is_text(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _label(node: ast.stmt) -> str:
    match node:
        case ast.FunctionDef(name=name) | ast.Assign(targets=[ast.Name(id=name)]):
            return name
    return Text("its other statements")  # The English is part of the digests.


def _normal(node: Any) -> str:
    """Like `ast.dump`, without docstrings or the empty fields that come and go between versions of Python."""
    if isinstance(node, list):
        return f"[{','.join(_normal(item) for item in node if not _is_text(item))}]"
    if not isinstance(node, ast.AST):
        return repr(node)
    parts = (
        f"{key}={_normal(part)}" for key, part in sorted(ast.iter_fields(node)) if part not in (None, [])
    )
    return f"{type(node).__name__}({','.join(parts)})"


def _edits(formulas: dict[str, str]) -> Text:
    """Names the formulas that differ from the nearest of the installed lifelib's models, if there is one."""
    spec, differences = find_spec("lifelib"), []
    for model in KNOWN.values() if spec and spec.origin else ():
        library = "savings" if model == SAVINGS else "basiclife"
        original = Path(str(spec and spec.origin)).parent / "libraries" / library / model
        if original.is_dir():
            theirs = _formulas(original)[0]
            differences.append(
                sorted(name for name in {*formulas, *theirs} if formulas.get(name) != theirs.get(name))
            )
    edited = Text("its formulas are edited, or are another model's")
    names = min(differences, key=len, default=[])
    return filled("{} ({})", edited, listed(names, 8)) if names else edited


def _input_files(folder: Path) -> dict[Any, str]:
    """The file that modelx reads for each key, where it reads that file's first sheet."""
    files: dict[Any, str] = {}
    with guarded(folder):
        try:
            for path in sorted((folder / "_data").glob("*.pickle")):
                files.update(_pickled_files(path.read_bytes()))
            if (listing := folder / "_data" / "iospecs.py").is_file():
                for node in ast.parse(read_text(listing)[0]).body:
                    key, _, _, name, _, options = ast.literal_eval(ast.unparse(node))
                    files[key] = "" if options["sheet"] else name
        except (SyntaxError, ValueError, TypeError, KeyError, RecursionError):
            return {}
    return files


def _pickled_files(content: bytes) -> Iterator[tuple[Any, str]]:
    key = None
    for operation, argument, _ in pickletools.genops(content):
        if operation.name.startswith("LONG") and "BIN" not in operation.name:
            key = argument
        elif isinstance(argument, str) and (argument.endswith((".xlsx", ".csv")) or "sheet" in argument):
            yield key, argument
