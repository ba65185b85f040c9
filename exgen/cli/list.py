"""`exgen list`."""

from __future__ import annotations

from typing import Annotated

import typer

from exgen.cli.speech import language


def register(app: typer.Typer) -> None:
    app.command("list")(list_all)


def list_all(
    name: Annotated[
        str | None, typer.Argument(metavar="[TYPE]", help="Show this type's options and parts.")
    ] = None,
) -> None:
    """List the exercise types, presets, notations and languages."""
    from exgen.exam.starter import describe_all, describe_type

    typer.echo(describe_type(name, language()) if name else describe_all(language()))
