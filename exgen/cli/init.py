"""`exgen init`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from exgen.cli.speech import language, tell


def register(app: typer.Typer) -> None:
    app.command()(init)


def init(
    preset: Annotated[str, typer.Argument(help="A preset or a type to start from.")] = "default",
    out: Annotated[Path, typer.Option(help="The file to write.")] = Path("exam.toml"),
    lang: Annotated[str | None, typer.Option(help="The language of the exam: en or fr.")] = None,
) -> None:
    """Write a commented exam.toml to edit."""
    from exgen.exam.starter import write_starter

    write_starter(preset, out, lang, language())
    tell(f"Wrote {out}. Edit it, then run: exgen make {out}")
