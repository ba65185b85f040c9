"""`--help` and usage errors in the teacher's language.

Recent Typers carry a Click of their own, whose words no longer pass through gettext. So its classes are
reached through the commands, and its words are translated as they are laid out.
"""

from __future__ import annotations

import io
import re
import sys
from collections.abc import Iterable
from typing import Any

import typer

from exgen.cli.speech import translate

_UsageError: Any = typer.BadParameter.__base__


def run_translated(app: typer.Typer) -> None:
    """As `app()`, with the same exit codes."""
    group: Any = typer.main.get_command(app)
    context = _translating(group.context_class)
    for command in (group, *group.commands.values()):
        command.context_class = context
        command.short_help = command.help  # or it would be cut before it is translated
        for parameter in command.params:
            parameter.metavar = parameter.metavar and _capitals(parameter.metavar)
    group.subcommand_metavar = _capitals(group.subcommand_metavar)
    try:
        sys.exit(group.main(prog_name="exgen", standalone_mode=False))
    except typer.Abort:
        sys.exit(translate("Aborted!"))
    except _UsageError as error:
        error.show(shown := io.StringIO())
        typer.echo(
            "\n".join(map(translate, shown.getvalue().splitlines())), err=True, nl=bool(shown.getvalue())
        )
        sys.exit(error.exit_code)


def _translating(context: Any) -> Any:
    class Formatter(context.formatter_class):  # type: ignore[misc]
        def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
            super().write_usage(prog, args, translate("Usage: "))

        def write_heading(self, heading: str) -> None:
            super().write_heading(translate(heading) + "\u00a0")

        def write_text(self, text: str) -> None:
            super().write_text(translate(text))

        def write_dl(self, rows: Iterable[tuple[str, str]], *more: Any, **named: Any) -> None:
            super().write_dl([(term, _described(text)) for term, text in rows], *more, **named)

    return type("Context", (context,), {"formatter_class": Formatter})


def _described(text: str) -> str:
    """A parameter's help, and what follows it in brackets: [default: auto; required]."""
    own, opening, extras = text.partition("  [")
    return (
        translate(own)
        + opening
        + ("\u00a0; ".join(map(translate, extras[:-1].split("; "))) + "]") * bool(extras)
    )


def _capitals(metavar: str) -> str:
    return re.sub(r"[A-Z]+", lambda word: translate(word[0]), metavar)
