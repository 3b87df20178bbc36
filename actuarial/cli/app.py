"""The `actuarial` command."""

from __future__ import annotations

import atexit
import gc
import io
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from actuarial.cli.terminal import complain
from actuarial.errors import InputError
from actuarial.version import __version__

COMMANDS = (
    "price",
    "tariff",
    "tables",
    "curve",
    "value",
    "lifelib",
    "risk",
    "immunize",
    "comply",
    "backtest",
    "init",
    "run",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"actuarial {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Life insurance premiums and reserves, the bonds that immunize them, and the legal proof.

    Exit codes: 0 done, 1 a legal test failed or no portfolio is feasible, 2 bad input.
    """


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """The application with these commands, each the function `command` of the module of its name."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in names:
        # A flat curve may be a negative rate, which looks like an option.
        settings = {"ignore_unknown_options": name == "curve"}
        app.command(name, context_settings=settings)(import_module(f"actuarial.cli.{name}").command)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit with its code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # Searching the libraries' own objects for garbage, on import and on exit, takes a fifth of a short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        sys.setswitchinterval(1e-4)  # A thread back from compiled code would wait 5 ms for its turn.
        if words[:1] == ["value"]:  # Its files take long to write, and unwinding removes their drafts.
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Windows code page lacks some letters.
    names = words[:1] if words and words[0] in COMMANDS else COMMANDS
    try:
        build_app(names)(words, prog_name="actuarial")
    except InputError as error:
        complain("error", error.message)
        sys.exit(2)
