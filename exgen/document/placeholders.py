"""Placeholders such as {{ 100 * c[1] }}: their reading, their value, and how that is written."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from exgen.document.math_symbols import GREEK, OPERATIONS, RELATIONS
from exgen.errors import InputError
from exgen.lp.program import LinearProgram

MAX_LENGTH = 200
MAX_PLACES = 6  # a number that needs more is written as a fraction

Mention = tuple[str, int] | tuple[str, int, int]  # ("c", j), ("b", i) or ("a", i, j), from 0

_FORMS = "Write c[j], a[i,j] or b[i], counted from 1, with + - * / and numbers, or else {{ programme }}"
_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_DIMENSIONS = {"a": 2, "b": 1, "c": 1}
_VARIABLE = re.compile(
    rf"\s*(?:[A-Za-z]|\\(?:math..|bar|hat|{'|'.join(name[1:] for name in GREEK)})(?![a-z]))"
)
_LAST = re.compile(r"(?:\\begin\{\w+\}(?:\{[lcr|]+\})?|\\[A-Za-z]+|\\?.)?\Z")
_OPENERS = {*RELATIONS, *"=<>([{,;:&", "", "\\\\", r"\{", r"\min", r"\max", r"\hline"}
_SPACING = re.compile(r"(?:\s|\\q?quad|(?<!\\)\\[,;: ])+\Z")


@dataclass(frozen=True)
class Placeholder:
    """Its arithmetic is parsed, and never run as code.

    >>> sorted(Placeholder("100 * c[1] / a[2,1]", line=7).mentions)
    [('a', 1, 0), ('c', 0)]
    """

    source: str
    line: int

    @property
    def mentions(self) -> frozenset[Mention]:
        """Raises InputError if it is badly formed."""
        found: list[Mention] = []
        self._value(self._tree(), found.append)
        return frozenset(found)

    def value(self, programme: LinearProgram | None) -> Fraction:
        value = self._value(self._tree(), lambda mention: self._entry(mention, programme))
        assert value is not None
        return value

    def is_fraction(self, programme: LinearProgram | None) -> bool:
        """Whether it holds a number that the teacher typed as p/q, and so is written that way."""
        if programme is None or not programme.written.fractions:
            return False
        n = programme.n
        places = (
            at[1] if at[0] == "c" else (at[1] + 1) * (n + 1) + (n if at[0] == "b" else at[-1])
            for at in self.mentions
        )
        return any(place in programme.written.fractions for place in places)

    def _error(self, cause: str, remedy: str) -> InputError:
        return InputError(f"{{{{ {self.source[:60]} }}}} {cause}", remedy, place=f"line {self.line}")

    def _tree(self) -> ast.expr:
        try:
            if len(self.source) <= MAX_LENGTH and re.fullmatch(r"[-+*/()\[\], .0-9abc]+", self.source):
                return ast.parse(re.sub(r"(?<=\d)(?=[abc])", "*", self.source), mode="eval").body
        except SyntaxError:
            pass
        raise self._error("is not a placeholder", _FORMS)

    def _value(self, node: ast.expr, entry: Callable[[Mention], Fraction | None]) -> Fraction | None:
        match node:
            case ast.Constant(int() | float() as number):
                return Fraction(str(number))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                value = self._value(operand, entry)
                return -value if value and isinstance(sign, ast.USub) else value
            case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
                first, second = self._value(left, entry), self._value(right, entry)
                if second == 0 and isinstance(sign, ast.Div):
                    raise self._error("divides by zero", "Divide only by numbers that are never zero")
                return None if first is None or second is None else _ARITHMETIC[type(sign)](first, second)
            case ast.Subscript(ast.Name(letter), index):
                written = index.elts if isinstance(index, ast.Tuple) else [index]
                places = [k.value for k in written if isinstance(k, ast.Constant) and type(k.value) is int]
                if len(places) == len(written) == _DIMENSIONS.get(letter) and all(places):
                    i, j = places[0] - 1, places[-1] - 1
                    return entry((letter, i, j) if letter == "a" else (letter, i))
        raise self._error("is not a placeholder", _FORMS)

    def _entry(self, mention: Mention, programme: LinearProgram | None) -> Fraction:
        if programme is None:
            raise self._error(
                "has no programme to take its number from", "Use it in an exercise that has one"
            )
        letter, i, j = mention[0], mention[1], mention[-1]
        rows, columns = len(programme.rows), len(programme.c)
        if (letter != "c" and i >= rows) or (letter != "b" and j >= columns):
            size = f"{columns} variable{'s' * (columns != 1)} and {rows} constraint{'s' * (rows != 1)}"
            raise self._error(
                f"is outside the programme, which has {size}", "Sign conditions are not counted"
            )
        return (
            programme.c[j]
            if letter == "c"
            else programme.rows[i].b
            if letter == "b"
            else programme.rows[i].a[j]
        )


def in_words(value: Fraction, decimal: str) -> str | None:
    """The number for running text, if it has a short decimal form. With no `decimal` mark, if it is whole.

    >>> in_words(Fraction(-1, 2), ","), in_words(Fraction(120000), "."), in_words(Fraction(1, 3), ".")
    ('−0,5', '120,000', None)
    """
    scaled = abs(value) * 10**MAX_PLACES
    if scaled.denominator != 1 or (not decimal and value.denominator != 1):
        return None
    whole, rest = divmod(scaled.numerator, 10**MAX_PLACES)
    digits = f"{whole:,}".replace(",", "," if decimal == "." else "\u202f") if whole > 9999 else str(whole)
    return "−" * (value < 0) + digits + (decimal + f"{rest:0{MAX_PLACES}}".rstrip("0") if rest else "")


def in_latex(value: Fraction, decimal: str) -> str:
    """Thousands are set apart by a space in every language, since a comma would read as a list."""
    if (written := in_words(value, decimal and ",")) is None:
        return "-" * (value < 0) + rf"\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
    return (
        written.replace(",", "{,}" if decimal == "," else decimal).replace("\u202f", r"\,").replace("−", "-")
    )


def continued(before: str, value: Fraction, after: str, decimal: str) -> str:
    r"""The formula `before` with the number at its end, as a person would write it there.

    >>> continued("2x + ", Fraction(-3), "y", "."), continued("2x - ", Fraction(-1), "y", ".")
    ('2x - 3', '2x + ')
    >>> continued(r"2\cdot ", Fraction(-3), "", "."), continued("z=", Fraction(-3), "^{2}", ".")
    ('2\\cdot (-3)', 'z=(-3)')
    """
    last, size = _last(before), in_latex(abs(value), decimal)
    factor = last in OPERATIONS or last == "/" or (not _opens(last) and last not in ("+", "-", "}"))
    if (value < 0 and factor) or (after.startswith("^") and (value < 0 or "frac" in size)):
        return f"{before}({in_latex(value, decimal)})"
    if last.isdigit() and before.endswith(last):
        return rf"{before}\cdot {size}"
    size = "" if size == "1" and not factor and _VARIABLE.match(after) else size
    if value >= 0 or last not in ("+", "-"):
        return before + "-" * (value < 0) + size
    start, _, gap = before.rpartition(last)
    binary = not _opens(_last(start)) or _last(start) == "&"
    return start + ("-" if last == "+" else "+" * binary) + gap + size


def _last(latex: str) -> str:
    """Its last token. A sign in a column of its own still belongs to the number after it."""
    bare = _SPACING.sub("", latex[-60:])
    found = re.search(r"[-+](?=\s*&\Z)", bare) or _LAST.search(bare)
    return found[0] if found else ""


def _opens(token: str) -> bool:
    return token in _OPENERS or token.startswith(r"\begin")
