"""`--encoding`, for the commands that read users' text."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Annotated

import typer

from exgen.cli.speech import tell

Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Of files that are not Unicode, such as windows-1250. Default: a guess."
    ),
]


def reading(encoding: str | None) -> AbstractContextManager[None]:
    from exgen.files.encodings import reading_as

    return reading_as(encoding, lambda note: tell(f"Note: {note}", err=True))
