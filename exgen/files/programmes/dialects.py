"""Reading a programme from a file. Its content, not its name, tells the dialect."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from os import PathLike
from pathlib import Path

from exgen.errors import InputError
from exgen.files.encodings import read_text
from exgen.files.programmes import cplex, lindo, lpsolve, mps
from exgen.files.programmes.board import parse_board
from exgen.files.programmes.draft import check_size
from exgen.lp.program import LinearProgram

MAX_BYTES = 1_000_000

_EXPORT = "Have it written out as an LP or MPS file{}, or type the programme as on the board"
_RETYPE = "Copy the programme into a plain text file"
# What is not read, with how it shows and what to do. It is asked only once every reader has failed.
_UNREAD = (
    (r"\A%PDF", "a PDF", _RETYPE),
    (r"\APK\x03\x04", "a zip, or an office document or workbook", _RETYPE),
    (r"\A\{\\rtf", "an RTF document", _RETYPE),
    (r"\A\s*<(?:\?xml|!doctype|html|osil)", "XML or a web page", _RETYPE),
    (r"\A[gb][0-9]+ [0-9]+ [0-9]+", "AMPL's compiled .nl format", _EXPORT.format("")),
    (r"\bdvar +(?:float|int|boolean)", "a model in OPL", _EXPORT.format("")),
    (r"^ *using +JuMP|@variable\(", "a JuMP model", _EXPORT.format(" (write_to_file)")),
    (r"^ *(?:import +\w|from +[\w.]+ +import )", "Python code", _EXPORT.format("")),
    (r"\b(?:linprog|glpk)\(|^ *library\(", "MATLAB, Octave or R code", _EXPORT.format("")),
    (r"^ *subto +\w+ *:", "a model in ZIMPL", _EXPORT.format(" (zimpl -t lp)")),
    (
        r"^ *solve +satisfy|^ *solve +m..imize |^ *var +[\w.]+ *: *\w+ *;",
        "a model in MiniZinc",
        _EXPORT.format(""),
    ),
    (r"\bmpvar\b", "a model in Mosel", _EXPORT.format("")),
    (r"=[leg]=|^ *solve +\w+ +using\b", "a model in GAMS", _EXPORT.format(" (its CONVERT solver)")),
    (
        r"^ *(?:var|param|set) +[^\W\d][^;]{0,300};",
        "a model in MathProg or AMPL",
        _EXPORT.format(" (glpsol -m FILE --wlp OUT.lp)"),
    ),
    (
        r"^ *(?:model|sets) *:|@(?:sum|for|free|bnd|gin)\("
        r"|^ *(?:\[\w+\] *)?m(?:ax|in) *=[^;]{0,2000}\*[^;]{0,2000};",
        "a model in LINGO",
        _EXPORT.format(""),
    ),
)

_NOT_WHOLE = re.compile(
    r"(?<![0-9])(?:([0-9]{1,15})(?: ?/ ?|\}\{)([1-9][0-9]{0,14})|(?:[0-9]{0,15}\.|[0-9]{1,15},)[0-9]{1,15})"
)

_Reader = Callable[[str], LinearProgram]


def read_program(path: str | PathLike[str]) -> LinearProgram:
    """From JSON, CPLEX LP, lp_solve's LP, LINDO, MPS, or a programme typed as on the board.

    >>> import tempfile
    >>> from exgen.lp.examples import paint
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "paint.lp").write_text("max: 5 x1 + 4 x2; 6 x1 + 4 x2 <= 24; x1 + 2 x2 <= 6;")
    ...     read_program(Path(folder, "paint.lp")).rows == paint.rows
    True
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

    >>> from exgen.lp.examples import paint
    >>> parse_program("max 5x1 + 4x2 s.t. 6x1 + 4x2 <= 24; x1 + 2x2 <= 6; x1, x2 >= 0").rows == paint.rows
    True
    >>> program = parse_program("max z = 3x + 2,5y s.c. x + y ≤ 4 ; x ≥ 0, y libre")
    >>> program.names, program.signs, program.to_dict()["c"]
    (('x', 'y'), ('>=0', 'free'), ['3', '5/2'])
    """
    if len(text) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES / 1e6:g} MB", "Give a smaller programme")
    text = re.sub("\r\n?", "\n", text.lstrip("\ufeff"))
    text = re.sub(r"(?m)^```\w*$", "", text)  # as pasted from a chat or a forum
    if re.search("[\x00-\x08]", text):
        remedy = "Unpack it if it is compressed, or save it as plain text"
        raise _unread(text) or InputError("it is not a text file", remedy)
    first, *others = _readers(text)
    try:
        return _with_spelling(first(text), text)
    except InputError as error:
        for reader in others:
            with suppress(InputError):
                return _with_spelling(reader(text), text)
        raise _unread(text) or error from None


def parse_region(text: str) -> LinearProgram:
    """As `parse_program`, but constraints alone will do: the objective is then 0.

    >>> region = parse_region("x + y <= 4; x, y >= 0")
    >>> region.m, any(region.c)
    (1, False)
    """
    try:
        return parse_program(text)
    except InputError:
        if re.search(r"(?i)\b(?:max|min)", text) or len(text) > MAX_BYTES:
            raise
    # On the line of the first constraint, so that faults are still told with their own lines.
    return _with_spelling(parse_board(re.sub(r"(?m)^(?=[^#\n]*[<>=≤≥])", "max 0; ", text, count=1)), text)


def _with_spelling(program: LinearProgram, text: str) -> LinearProgram:
    """Which numbers were typed as decimals, and which as fractions. Equal ones are told by their order."""
    places = [(k, abs(entry)) for k, entry in enumerate(program.entries) if entry.denominator > 1]
    typed: dict[Fraction, list[bool]] = {}
    for found in _NOT_WHOLE.finditer(re.sub(r"(?m)(?:#|//).*", "", text)) if places else ():
        value = Fraction(int(found[1]), int(found[2])) if found[1] else Fraction(found[0].replace(",", "."))
        typed.setdefault(value, []).append(not found[1])
    ways = {value: cycle(each) for value, each in typed.items()}
    is_decimal = {k: value in ways and next(ways[value]) for k, value in places}
    fractions = tuple(k for k in is_decimal if not is_decimal[k])
    written = replace(program.written, decimals=any(is_decimal.values()), fractions=fractions)
    return replace(program, written=written) if places else program


def _unread(text: str) -> InputError | None:
    for sign, what, remedy in _UNREAD:
        if re.search(sign, re.sub(r"[ \t]+", " ", text[:20_000]), re.IGNORECASE | re.MULTILINE):
            return InputError(f"it looks like {what}, which exgen does not read", remedy)
    return None


def _readers(text: str) -> list[_Reader]:
    """Those that may read it, the likeliest first. The board's assumes nothing, so it is safe to try."""
    if re.match(r'\s*(?:\{\s*["\'}]|\[\s*[{\[\]])', text) or '"sense":' in text:
        return [_parse_json]
    if mps.has_sections(text):
        return [mps.parse_mps]
    if lindo.has_layout(text):
        return [lindo.parse_lindo, parse_board]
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
