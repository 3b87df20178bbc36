"""The `actuarial` command."""

from __future__ import annotations

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import typer

import actuarial
from actuarial.cli.execution import execute
from actuarial.cli.flags import all_flags, declaration, spellings, typer_function
from actuarial.cli.help import command_help, main_help
from actuarial.cli.terminal import LANGUAGE, complain
from actuarial.errors import InputError, suggestion
from actuarial.text import LANGUAGE_VARIABLE, Language, Text, default_language

COMMANDS = actuarial._COMMANDS

_HELP = ("-h", "--help")


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """The application with these commands, each a thin call of the public function of its name."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(lambda: None)  # With it, even one command is asked for by name.
    for name in names:
        function = typer_function(declaration(name), partial(execute, name))
        settings = {"ignore_unknown_options": True, "allow_extra_args": True}  # `flags` sorts them out.
        app.command(name, context_settings=settings)(function)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit with its code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        _tune_process(words)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Windows code page lacks some letters.
    try:
        LANGUAGE.set(default_language())
        LANGUAGE.set(_language(words))
        sys.exit(_dispatch(words))
    except InputError as error:
        complain(Text("error"), error.message)
        sys.exit(2)
    except BrokenPipeError:  # As after `actuarial --help | head`. Python would complain again on flushing.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _dispatch(words: list[str]) -> int:
    before = 2 if words[:1] == ["--lang"] else 1 if words and words[0].startswith("--lang=") else 0
    name, *rest = [*words[before:], *words[:before]] if words[before:] else [""]
    if name == "--version":
        print(f"actuarial {actuarial.__version__}")
    elif name in ("", *_HELP):
        print(main_help(COMMANDS), file=sys.stdout if name else sys.stderr, flush=True)
        return 0 if name else 2
    elif name not in COMMANDS:
        raise InputError("There is no command '{name}'. {hint}", name=name, hint=suggestion(name, COMMANDS))
    elif any(word in _HELP for word in rest):
        print(command_help(name), flush=True)
    else:
        _refuse_misplaced_values(name, rest)
        build_app([name])([name, *rest], prog_name="actuarial")
    return 0


def _refuse_misplaced_values(name: str, words: Sequence[str]) -> None:
    """The two faults for which Typer would print its own English."""
    for parameter in all_flags(declaration(name)):
        if parameter.kind is bool and any(word.startswith(f"{parameter.flag}=") for word in words):
            raise InputError("{option} takes no value. Give it alone.", option=parameter.flag)
        if parameter.kind is not bool and words and words[-1] in spellings(parameter):
            raise InputError("{option} needs a value. {help}", option=words[-1], help=parameter.option.help)


def _language(words: Sequence[str]) -> Language:
    """That of the last --lang, or else of the environment. It is needed before the flags can be read."""
    asked = [after for word, after in pairwise(words) if word == "--lang"]
    asked += [word.removeprefix("--lang=") for word in words if word.startswith("--lang=")]
    if asked and asked[-1].lower() in ("en", "es"):
        return "es" if asked[-1].lower() == "es" else "en"
    if (given := os.environ.get(LANGUAGE_VARIABLE, "").strip()).lower()[:2] not in ("", "en", "es"):
        raise InputError("{name} is '{given}'. Set it to en or es.", name=LANGUAGE_VARIABLE, given=given)
    return default_language()


def _tune_process(words: Sequence[str]) -> None:
    # Searching the libraries' own objects for garbage, on import and on exit, takes a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    sys.setswitchinterval(1e-4)  # A thread back from compiled code would wait 5 ms for its turn.
    if "value" in words[:3]:
        os.environ.setdefault(
            "OPENBLAS_NUM_THREADS", "1"
        )  # Its threads are not needed, and spin on starting.
        # Its files take long to write, and unwinding removes their drafts.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
