"""The command line: arguments in, one library call, output out.

Each command's module imports the library inside the command, so that `--help` starts at once.
"""

from __future__ import annotations

import io
import os
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from exgen import __version__
from exgen.errors import ExgenError, InputError

app = typer.Typer(
    help="Set and mark linear programming exams.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name in ("make", "grade", "solve", "check", "export", "serve", "init", "list"):
    import_module(f"exgen.cli.{_name}").register(app)


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"exgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Exit 2 for bad input and 1 for any other known failure, with one message and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console must not stop at "≤"
    for number in (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)):
        if signal.getsignal(number) is not signal.SIG_IGN:  # as it is under nohup
            signal.signal(number, signal.default_int_handler)  # so that it cleans up as after Ctrl-C
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy only draws here, and idle threads would spin
    try:
        app(prog_name="exgen")
    except ExgenError as error:
        typer.echo(f"exgen: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        told = ExgenError(error.strerror or str(error), "Check the path, its rights and the free space")
        typer.echo(f"exgen: {error.filename}: {told}" if error.filename else f"exgen: {told}", err=True)
        sys.exit(1)
