"""Linear expressions and comparisons, as the LP dialects and the board write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exgen.errors import InputError
from exgen.files.programmes.draft import INFINITY, Draft, Terms, at_line
from exgen.lp.numbers import ONE, ZERO, exact
from exgen.lp.program import Relation, Sense

MAX_NESTING = 20
MAX_BITS = 2000  # of a coefficient after its sums and products are worked out

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
NUMBER = DECIMAL + r"(?:[eE][-+]?[0-9]+)?"
SENSE = r"(?:max|min)(?:imi[sz](?:er?|ez|ation)|imum)?"
FLIPPED: dict[Relation, Relation] = {"<=": ">=", ">=": "<=", "=": "="}

_SYMBOLS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("×·⋅∙∗", "*"),
    **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", "^"),  # so that x² is refused, not read as x2
    **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\u2062\u00ad", ""),
    **dict.fromkeys("\t\f\v", " "),
    **{"⁄": "/", "÷": "/", "∞": "inf", "’": "'", "′": "'"},
}


def plain(text: str) -> str:
    """Typographic symbols, subscripts and mathematical letters as a keyboard has them.

    >>> plain("−𝑥₁ ≤ ½")
    '-x1 <=  1/2'
    """

    def typed(char: str) -> str:
        folded = _SYMBOLS.get(char, unicodedata.normalize("NFKC", char))
        return " " + folded.replace("⁄", "/") if "⁄" in folded else folded  # 1½ is not 11/2

    return text.translate({ord(char): typed(char) for char in set(text)})


def without(pattern: str, text: str) -> str:
    """The text with every match blanked, its lines keeping their numbers."""
    return re.sub(pattern, lambda found: " " + "\n" * found[0].count("\n"), text)


def sense_of(word: str) -> Sense:
    return "max" if word.lower().startswith("ma") else "min"


class Token(NamedTuple):
    kind: str  # "number", "name", "relation", or the one character itself
    text: str
    line: int


def tokens(text: str, line: int, name: str, number: str = NUMBER) -> list[Token]:
    """Split text that starts on this line, by a dialect's patterns for names and numbers."""
    pattern = rf"(?P<number>{number})|(?P<name>{name})|(?P<relation>=[<>=]?|[<>]=?)|\S"
    return [
        Token(found.lastgroup or found[0], found[0], at)
        for at, piece in enumerate(text.split("\n"), line)
        for found in re.finditer(pattern, piece)
    ]


def split(stream: Sequence[Token], kind: str) -> Iterator[list[Token]]:
    """The runs of tokens between those of one kind, empty ones too."""
    run: list[Token] = []
    for token in stream:
        if token.kind == kind:
            yield run
            run = []
        else:
            run.append(token)
    yield run


def unlabelled(statement: Sequence[Token]) -> tuple[str, Sequence[Token]]:
    """The name before a colon, or "", and the rest."""
    if len(statement) > 1 and statement[1].kind == ":":
        return statement[0].text, statement[2:]
    return "", statement


def unexpected(token: Token, remedy: str) -> InputError:
    return InputError(f'"{token.text[:30]}" is not expected here', remedy, place=f"line {token.line}")


@dataclass
class Linear:
    """Σ terms[name]·name + constant."""

    terms: dict[str, Fraction] = field(default_factory=dict)
    constant: Fraction = ZERO

    def add(self, other: Linear, factor: Fraction) -> Linear:
        for name, coefficient in other.terms.items():
            self.terms[name] = _bounded(self.terms.get(name, ZERO) + factor * coefficient)
        self.constant = _bounded(self.constant + factor * other.constant)
        return self


def _bounded(value: Fraction) -> Fraction:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise InputError(f"a coefficient is past the limit of {MAX_BITS} bits", "Use shorter numbers")
    return value


class _Parser:
    """sum = ± product ± product …; product = atom, then atoms after *, / or a coefficient."""

    def __init__(self, stream: Sequence[Token], draft: Draft) -> None:
        self.stream, self.draft, self.at = stream, draft, 0

    def peek(self) -> str:
        return self.stream[self.at].kind if self.at < len(self.stream) else ""

    def take(self) -> Token:
        if not self.peek():
            last = self.stream[-1]
            cause = f'nothing follows "{last.text[:30]}"'
            raise InputError(cause, "Complete the expression", place=f"line {last.line}")
        self.at += 1
        return self.stream[self.at - 1]

    def sum(self, depth: int) -> Linear:
        total = Linear()
        while True:
            sign = ONE
            while self.peek() in ("+", "-"):
                sign = -sign if self.take().kind == "-" else sign
            total.add(self.product(depth), sign)
            if self.peek() not in ("+", "-"):
                return total

    def product(self, depth: int) -> Linear:
        value = self.atom(depth)
        while self.peek() in ("*", "/") or (self.peek() in ("name", "(") and not value.terms):
            operator = self.take().kind if self.peek() in ("*", "/") else ""
            start, other = self.at, self.atom(depth)
            with at_line(self.stream[start].line):
                if not operator and not other.terms:
                    raise unexpected(self.stream[start], "Write * between two numbers, or remove one")
                value = _quotient(value, other) if operator == "/" else _product(value, other)
        return value

    def atom(self, depth: int) -> Linear:
        token = self.take()
        with at_line(token.line):
            if token.kind == "number":
                return Linear(constant=exact(token.text))
            if token.kind == "name":
                self.draft.mention(token.text, token.line)
                return Linear({token.text: ONE})
            if token.kind != "(":
                raise _stray(token, "Write a number or a variable")
            if depth == MAX_NESTING:
                raise InputError(f"brackets are nested past the limit of {MAX_NESTING}", "Expand them")
            inner = self.sum(depth + 1)
            if self.peek() != ")":
                raise InputError("a bracket is not closed", 'Add ")"')
        self.take()
        return inner


def _product(left: Linear, right: Linear) -> Linear:
    if left.terms and right.terms:
        raise InputError("a product of variables is not linear", "Multiply variables only by numbers")
    return Linear().add(left, right.constant) if left.terms else Linear().add(right, left.constant)


def _quotient(left: Linear, right: Linear) -> Linear:
    if right.terms:
        raise InputError("a division by a variable is not linear", "Multiply through")
    if not right.constant:
        raise InputError("it divides by zero", "Correct the denominator")
    return Linear().add(left, 1 / right.constant)


def _stray(token: Token, remedy: str) -> InputError:
    remedies = {
        "^": "Powers are not linear; remove them",
        "[": "Quadratic terms are not linear; remove them",
        ",": "Write decimals with a point, and no separator between thousands",
        "relation": 'End the objective before the constraints begin, and name it with a colon: "z: 3 x"',
        "?": "If a symbol such as ≤ was lost when the file was saved, save it as UTF-8 or write <=",
    }
    return unexpected(token, remedies.get(token.kind, remedy))


def expression(stream: Sequence[Token], draft: Draft) -> Linear:
    """What the tokens add up to; 0 if there are none. Their variables join the draft."""
    if not stream:
        return Linear()
    parser = _Parser(stream, draft)
    with at_line(stream[0].line):
        value = parser.sum(0)
    if parser.peek():
        raise _stray(parser.take(), "Put + or - between terms, and each constraint on a line of its own")
    return value


def check_exponents(text: str, draft: Draft) -> None:
    """The LP formats read 2e1 as 20, which is not what someone with a variable e1 means."""
    for found in re.finditer(r"(?<![\w.])([0-9.]+)([eE][0-9]+)\b", text):
        if found[2] in draft.names:
            remedy = f'Write "{found[1][:30]} {found[2]}" for the variable, or the number in full'
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f'"{found[0][:30]}" can be read in two ways', remedy, place=f"line {line}")


def set_objective(stream: Sequence[Token], draft: Draft) -> None:
    objective = expression(stream, draft)
    draft.objective, draft.constant = objective.terms, objective.constant


class Comparison(NamedTuple):
    terms: Terms
    rel: Relation
    b: Fraction


def relation_of(token: Token) -> Relation:
    return "<=" if "<" in token.text else ">=" if ">" in token.text else "="


def side(stream: Sequence[Token], draft: Draft) -> Linear:
    """An expression, or ±infinity."""
    if found := re.fullmatch(r"(?i)([-+]?)inf(?:inity)?", "".join(token.text for token in stream)):
        return Linear(constant=-INFINITY if found[1] == "-" else INFINITY)
    return expression(stream, draft)


def comparisons(statement: Sequence[Token], draft: Draft) -> list[Comparison]:
    """One for `left rel right` and two for a range, each with its variables on the left."""
    marks = [token for token in statement if token.kind == "relation"]
    pieces = list(split(statement, "relation"))
    sides, rels = [side(piece, draft) for piece in pieces], [relation_of(mark) for mark in marks]
    if not marks:
        raise InputError("a constraint has no <=, >= or =", "Complete it, or make it a comment")
    if not all(pieces):
        raise InputError("one side of a constraint is empty", "Complete it")
    if len(marks) > 1 and (rels not in (["<=", "<="], [">=", ">="]) or sides[0].terms or sides[2].terms):
        remedy = "Put each constraint on a line of its own, and write a range as 1 <= x + y <= 4"
        raise InputError("several comparisons run together", remedy, place=f"line {marks[1].line}")
    return [_compared(sides[k], rel, sides[k + 1]) for k, rel in enumerate(rels)]


def _compared(left: Linear, rel: Relation, right: Linear) -> Comparison:
    if right.terms and not left.terms:
        left, rel, right = right, FLIPPED[rel], left
    gap = Linear().add(left, ONE).add(right, -ONE)
    return Comparison(gap.terms, rel, -gap.constant)


def as_bound(comparison: Comparison) -> tuple[str, Relation, Fraction] | None:
    """The variable, relation and value, where only one variable is compared."""
    if len(comparison.terms) != 1 or not all(comparison.terms.values()):
        return None
    ((name, factor),) = comparison.terms.items()
    size = abs(factor) if abs(comparison.b) < INFINITY else ONE
    if factor > 0:
        return name, comparison.rel, comparison.b / size
    return name, FLIPPED[comparison.rel], -comparison.b / size
