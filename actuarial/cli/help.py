"""The text of `--help`, from the commands' declarations."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Iterable, Sequence

from actuarial.cli.flags import all_flags, argument_name, declaration, spellings
from actuarial.cli.terminal import literal
from actuarial.options import Parameter, described
from actuarial.text import Text, joined

_WIDEST_PAGE, _WIDEST_NAME = 110, 30
_HELP = ("-h, --help", Text("Show this help."))


def main_help(commands: Sequence[str]) -> str:
    """The list of commands."""
    about = Text(
        "Life insurance premiums and reserves, the bonds that immunize them, and the legal proof.\n"
        "Exit codes: 0 done, 1 a legal test failed or no portfolio is feasible, 2 bad input."
    )
    options = [
        ("--lang en|es", Text("The language of messages and workbooks.")),
        ("--version", Text("Show the version.")),
        _HELP,
    ]
    listed = [(name, literal(declaration(name).help).splitlines()[0]) for name in commands]
    usage = Text("Usage: actuarial COMMAND [OPTIONS]")
    return _page(usage, about, _section(Text("Commands"), listed), _section(Text("Options"), options))


def command_help(name: str) -> str:
    """One command's arguments and flags."""
    command = declaration(name)
    positional = [parameter for parameter in command.parameters if parameter.positional]
    names = [argument_name(found) if found.required else f"[{argument_name(found)}]" for found in positional]
    return _page(
        Text("Usage: actuarial {command} [OPTIONS]", command=" ".join([name, *names])),
        command.help,
        _section(Text("Arguments"), ((argument_name(found), described(found)) for found in positional)),
        _section(
            Text("Options"), [*((as_typed(found), flag_help(found)) for found in all_flags(command)), _HELP]
        ),
    )


def as_typed(parameter: Parameter) -> str:
    """The flag, with a stand-in for its value."""
    number = {int: "N", float: "X"}.get(parameter.kind)
    value = "|".join(parameter.choices) or parameter.option.metavar or number or "TEXT"
    return ", ".join(spellings(parameter)) + ("" if parameter.kind is bool else f" {value}")


def flag_help(parameter: Parameter) -> Text:
    """What the flag is for, and how it is typed."""
    option = parameter.option
    return joined(
        described(parameter),
        option.example and Text("For example: {example}.", example=option.example),
        Text("May be repeated.") if option.repeated else None,
        Text("Required.") if parameter.required else None,
        by=" ",
    )


def _width() -> int:
    return max(min(shutil.get_terminal_size().columns - 1, _WIDEST_PAGE), 2 * _WIDEST_NAME)


def _page(usage: Text, about: Text, *sections: str) -> str:
    paragraphs = (
        textwrap.fill(line, _width(), break_on_hyphens=False) for line in literal(about).splitlines()
    )
    return "\n\n".join([literal(usage), *paragraphs, *sections])


def _section(title: Text, entries: Iterable[tuple[str, str]]) -> str:
    rows = list(entries)
    indent = " " * (min(max((len(name) for name, _ in rows), default=0), _WIDEST_NAME) + 4)
    lines = [f"{literal(title)}:"]
    for name, text in rows:
        first = f"  {name}  ".ljust(len(indent))
        if len(first) > len(indent):
            lines.append(first.rstrip())
            first = indent
        lines += textwrap.wrap(
            literal(text), _width(), initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
        )
    return "\n".join(lines)
