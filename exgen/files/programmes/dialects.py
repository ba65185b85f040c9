"""Reading a programme from a file. Its content, not its name, tells the dialect."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path

from exgen.errors import InputError
from exgen.files.encodings import read_text
from exgen.files.programmes import cplex, lpsolve, mps
from exgen.files.programmes.board import parse_board
from exgen.files.programmes.draft import check_size
from exgen.lp.program import LinearProgram

MAX_BYTES = 1_000_000

_Reader = Callable[[str], LinearProgram]


def read_program(path: str | PathLike[str]) -> LinearProgram:
    """From JSON, CPLEX LP, lp_solve's LP, MPS, or a programme typed as on the board.

    >>> read_program("nowhere.lp")
    Traceback (most recent call last):
    exgen.errors.InputError: nowhere.lp: there is no such file. Check its name and folder.
    """
    try:
        return parse_program(read_text(Path(path), MAX_BYTES))
    except InputError as error:
        raise error.within(path) from None


def parse_program(text: str) -> LinearProgram:
    """As `read_program`, from the text itself.

    >>> program = parse_program("max z = 3x + 2,5y s.c. x + y ≤ 4 ; x ≥ 0, y libre")
    >>> program.names, program.signs, program.to_dict()["c"]
    (('x', 'y'), ('>=0', 'free'), ['3', '5/2'])
    """
    if len(text) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES / 1e6:g} MB", "Give a smaller programme")
    text = re.sub("\r\n?", "\n", text.lstrip("\ufeff"))
    text = re.sub(r"(?m)^```\w*$", "", text)  # as pasted from a chat or a forum
    if re.search("[\x00-\x08]", text):
        raise InputError("it is not a text file", "Unpack it if it is compressed, or save it as plain text")
    first, *others = _readers(text)
    try:
        return first(text)
    except InputError as error:
        for reader in others:
            with suppress(InputError):
                return reader(text)
        raise error from None


def _readers(text: str) -> list[_Reader]:
    """Those that may read it, the likeliest first. The board's assumes nothing, so it is safe to try."""
    if re.match(r'\s*(?:\{\s*["\'}]|\[\s*[{\[\]])', text) or '"sense":' in text:
        return [_parse_json]
    if mps.has_sections(text):
        return [mps.parse_mps]
    if lpsolve.has_layout(text):
        return [lpsolve.parse_lpsolve, parse_board]
    if cplex.has_sections(text):
        return [cplex.parse_cplex, parse_board]
    return [parse_board, cplex.parse_cplex] if cplex.has_layout(text) else [parse_board]


def _parse_json(text: str) -> LinearProgram:
    try:
        data = json.loads(text, parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        remedy = 'Check the commas and brackets, and write words and fractions in "straight quotes"'
        raise InputError(
            f"it is not valid JSON ({error.msg})", remedy, place=f"line {error.lineno}"
        ) from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply", "Give one programme") from None
    program = LinearProgram.from_dict(data)
    check_size(program.n, program.m)
    return program
