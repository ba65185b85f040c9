"""LINDO's format, which is CPLEX's but for its comments, its labels and what follows END."""

from __future__ import annotations

import re
from dataclasses import replace

from exgen.errors import InputError
from exgen.files.programmes import expression_parser
from exgen.files.programmes.cplex import parse_cplex
from exgen.files.programmes.draft import at_line, not_continuous
from exgen.lp.as_written import AsWritten
from exgen.lp.program import LinearProgram

_ROWS = r"(?i)(?<!\S)(?:subject +to|such +that|s\.t\.|st)(?!\S)"
_END = r"(?i)(?<!\S)end(?!\S)"
_LABEL = r"(?<![\w(.])\w+ ?\)"
_NAME = r"[^\W\d][\w.]*"
_RIGHT_SIDE = rf"[<>=]\s*(?:[-+]\s*)?(?:{expression_parser.NUMBER})"
_COMMANDS = ("go", "leave", "bat", "batch", "quit")  # of the program, which a saved file may hold


def _uncommented(text: str) -> str:
    return expression_parser.plain(expression_parser.without(r"(?im)!.*|^[ \t]*(?:title\b.*|bat *$)", text))


def has_layout(text: str) -> bool:
    """Whether it has something that only this format has. A plainer file is read as CPLEX's."""
    bare = _uncommented(text)
    rows, end = re.search(_ROWS, bare), re.search(_END, bare)
    if not rows or not re.match(rf"(?i)\s*{expression_parser.SENSE}\s", bare) or re.search("[:(;]", bare):
        return False
    commented = re.search(r"(?im)(?<!\S)!|^[ \t]*title\b", text)
    if end is None:
        return bool(commented)
    return bool(commented or re.search(_LABEL, bare) or bare[end.end() :].strip() or "!" in text)


def parse_lindo(text: str) -> LinearProgram:
    r"""
    >>> parse_lindo("MAX X + 2 Y ! profit\nST\nWOOD) x + y < 4\nEND\nFREE Y").signs
    ('>=0', 'free')
    """
    spellings: dict[str, str] = {}  # case does not tell names apart
    labels = tuple(label.rstrip(" )") for label in re.findall(_LABEL, _uncommented(text)))
    text = re.sub(_LABEL, " ", _uncommented(text))
    text = re.sub(_NAME, lambda name: spellings.setdefault(name[0].upper(), name[0]), text)
    model, *after = re.split(_END, text, maxsplit=1)
    model = re.sub(_ROWS, " subject to ", model, count=1).rstrip(" ")
    # A row ends with its right-hand side, wherever the line does.
    model = re.sub(rf"({_RIGHT_SIDE})(\s+)(?=\S)", r"\1\2row: ", model)
    names, bounds = set(re.findall(_NAME, model)), []
    for line, statement in enumerate("".join(after).split("\n"), model.count("\n") + 1):
        with at_line(line):
            bounds.append(_bound(statement.split(), names))
    program = parse_cplex("\n".join([model.rstrip(), "bounds", *bounds, "end"]))
    return replace(program, written=AsWritten(rows=labels if len(labels) == program.m else ()))


def _bound(words: list[str], names: set[str]) -> str:
    """A statement after END, as CPLEX writes it."""
    if not words or words[0].lower() in _COMMANDS:
        return ""
    word, size = words[0].lower(), len(words)
    if word in ("gin", "int", "inte", "integer"):
        raise not_continuous("integer")
    if (word, size) not in (("free", 2), ("slb", 3), ("sub", 3)) or words[1] not in names:
        remedy = 'After END, write only "FREE X", "SLB X 1" or "SUB X 9", where X is one of the variables'
        raise InputError(f'"{" ".join(words)[:30]}" is not expected here', remedy)
    return (
        f"{words[1]} free" if word == "free" else f"{words[1]} {'>=' if word == 'slb' else '<='} {words[2]}"
    )
