"""A formula as a tree, and the one way in which that tree is written as LaTeX."""

from __future__ import annotations

import re
from dataclasses import dataclass

from exgen.document.math_symbols import ENVIRONMENTS, LARGE, LIMITS, OPERATIONS, RELATIONS, SIZES


@dataclass(frozen=True)
class Group:
    nodes: Row


@dataclass(frozen=True)
class Applied:
    r"""A command with its arguments. `index` is the 3 of \sqrt[3]{x}."""

    command: str
    arguments: tuple[Row, ...]
    index: Row = ()


@dataclass(frozen=True)
class Words:
    r"""Literal characters in a face such as \text, none of which means anything to TeX."""

    face: str
    value: str


@dataclass(frozen=True)
class Scripted:
    base: Node
    below: Row | None = None
    above: Row | None = None
    limits: bool = False


@dataclass(frozen=True)
class Fenced:
    r"""\left and \right, where "." is no delimiter."""

    left: str
    nodes: Row
    right: str


@dataclass(frozen=True)
class Array:
    """An environment, whose rows are equally long. Only "array" has `columns` ("rl|c") and rules."""

    name: str
    rows: tuple[tuple[Row, ...], ...]
    columns: str = ""
    rules_above: tuple[int, ...] = ()

    @property
    def aligns(self) -> str:
        """A letter for each column: l, c or r."""
        count = len(self.rows[0])
        pattern = self.columns.replace("|", "") or {"aligned": "rl", "cases": "l"}.get(self.name, "c")
        return (pattern * count)[:count]

    @property
    def brackets(self) -> tuple[str, str]:
        return ENVIRONMENTS.get(self.name, ("", ""))


Node = str | Group | Applied | Words | Scripted | Fenced | Array  # a str is a character or a command
Row = tuple[Node, ...]

_BETWEEN = {*RELATIONS, *OPERATIONS, *"=<>+-"}
_OPERATORS = {*LARGE, *LIMITS}
_COMMAND_END = re.compile(r"\\[A-Za-z]+\Z")


def to_latex(nodes: Row) -> str:
    """Every argument is in braces, so that TeX, MathJax and latex2mathml all read it alike."""
    written = ""
    for k, node in enumerate(nodes):
        # TeX ignores these spaces, but plain text keeps them.
        unary = node in ("+", "-") and (not k or nodes[k - 1] in _BETWEEN or nodes[k - 1] in tuple("([,;"))
        apart = len(nodes) > 1 and node in _BETWEEN and not unary
        piece = _latex(node)
        ends_word = _COMMAND_END.search(piece) or (isinstance(node, Scripted) and node.base in _OPERATORS)
        written += (
            " " * (apart and written[-1:] not in ("", " "))
            + piece
            + " " * bool(apart or ends_word or node == ",")
        )
    return written if written.endswith("\\ ") else written.rstrip()


def _latex(node: Node) -> str:
    match node:
        case str():
            return node
        case Group((",",)):
            return "{,}"
        case Group(nodes):
            return f"{{{to_latex(nodes)}}}"
        case Applied(command, (argument,)) if command in SIZES or command == r"\not":
            return command + to_latex(argument)
        case Applied(command, arguments, index):
            option = f"[{{{to_latex(index)}}}]" if index else ""
            return command + option + "".join(f"{{{to_latex(each)}}}" for each in arguments)
        case Words(face, value):
            return f"{face}{{{value}}}"
        case Scripted(base, below, above, limits):
            scripts = (
                f"{k}{{{to_latex(row)}}}" for k, row in (("_", below), ("^", above)) if row is not None
            )
            return _latex(base) + r"\limits" * limits + "".join(scripts)
        case Fenced(left, nodes, right):
            return rf"\left{left} {to_latex(nodes)} \right{right}"
        case Array():
            return _environment(node)


def _environment(array: Array) -> str:
    lines = []
    for i, row in enumerate(array.rows):
        line = " & ".join(map(to_latex, row))
        # After \\ or \begin, TeX would take a bracket or a star for an option.
        lines.append(r"\hline " * (i in array.rules_above) + "{}" * line.startswith(("[", "*")) + line)
    body = r" \\ ".join(lines + [r"\hline"] * (len(array.rows) in array.rules_above))
    if array.name == "substack":
        return rf"\substack{{{body}}}"
    columns = f"{{{array.columns}}}" if array.columns else ""
    return rf"\begin{{{array.name}}}{columns} {body} \end{{{array.name}}}"
