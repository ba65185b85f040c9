"""Linear expressions in cleaned text, whose coefficients may hold M. Nothing is ever evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from exgen.answers.cleaning import MAX_NESTING, quoted
from exgen.answers.kind import Unreadable
from exgen.answers.numerals import NotANumber, number, plain_number
from exgen.answers.variable_names import Lexicon, lexicon
from exgen.lp.numbers import MAX_DIGITS, ONE, ZERO, BigM, Entry, with_m

CONSTANT = -1
Terms = dict[tuple[int, bool], Fraction]  # by (variable or CONSTANT, whether it multiplies M)

_PURE, _M = (CONSTANT, False), (CONSTANT, True)
_MAX_BITS = 10 * MAX_DIGITS  # of any number on the way, so that products cannot run away
_TOKEN = re.compile(r"[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])|[0-9]+(?:[.,][0-9]+)?|\.[0-9]+|[a-z]+[0-9]*|\S")
_PLAIN_TERM = re.compile(r"(-?)([0-9/]*|\([0-9/]+\))([a-z][a-z0-9]*)?")


def linear(text: str, names: Lexicon, *, big_m: bool = False) -> Terms:
    """
    >>> from exgen.document.notation import numbered
    >>> terms = linear("2(x1 - 3) + x2/2", lexicon(numbered("x", 2)))
    >>> [str(coefficient(terms, j)) for j in (0, 1, CONSTANT)]
    ['2', '1/2', '-6']
    """
    return _plain(text.strip(), names) or _Parser(text, names, big_m).whole()


def coefficient(terms: Terms, variable: int) -> Entry:
    plain = terms.get((variable, False), ZERO)
    return with_m(plain, terms[variable, True]) if (variable, True) in terms else plain


def number_with_m(text: str) -> Entry:
    """
    >>> print(number_with_m("(3 - m)/2"))
    3/2-(1/2)M
    """
    if "m" not in text:
        return number(text)
    try:
        return coefficient(linear(text, lexicon(()), big_m=True), CONSTANT)
    except Unreadable:
        raise NotANumber(text) from None


def written(coefficients: Sequence[Entry], names: Sequence[str]) -> str:
    """As a student would type it; the name "" marks the constant.

    >>> written([Fraction(4), Fraction(-1, 2), Fraction(0), Fraction(1)], ["", "x", "y", "t"])
    '4 - (1/2)x + t'
    """
    pieces = []
    for value, name in zip(coefficients, names, strict=True):
        if isinstance(value, BigM):
            pieces.append(f"+ ({value}){name}")
        elif value:
            size = str(abs(value))
            size = size if not name else "" if size == "1" else f"({size})" if "/" in size else size
            pieces.append(f"{'-' if value < 0 else '+'} {size}{name}")
    text = " ".join(pieces) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _plain(text: str, names: Lexicon) -> Terms:
    """A sum such as "4 - 2x1 + x3" without a parse; empty for anything else."""
    terms: Terms = {}
    for piece in text.replace(" - ", " + -").split(" + "):
        found = _PLAIN_TERM.fullmatch(piece)
        if found is None or not (found[2] or found[3]):
            return {}
        variable = names.spellings.get(found[3]) if found[3] else CONSTANT
        value = plain_number(found[1] + (found[2].strip("()") or "1"))
        if variable is None or value is None or (variable, False) in terms:
            return {}
        terms[variable, False] = value
    return terms


class _Parser:
    """Recursive descent. Factors side by side multiply, so 1/2x is half of x: 1/(2x) is not linear."""

    def __init__(self, text: str, names: Lexicon, big_m: bool) -> None:
        self.text, self.has_variables = text, bool(names.names)
        self.tokens: list[str | Terms] = []
        at = 0
        while found := _TOKEN.search(text, at):
            token, at = found[0], found.end()
            if name := names.pattern.match(text, found.start()):
                self.tokens.append({(names.position(name[0]), False): ONE})
                at = name.end()
            elif big_m and token[0] == "m" and (token == "m" or token[1:] in names.spellings):
                self.tokens.append({_M: ONE})
                self.tokens += [{(names.spellings[token[1:]], False): ONE}] if token[1:] else []
            elif token[0].isalpha():
                raise names.unknown(token + "'" * text.startswith("'", at))
            else:
                self.tokens.append({"[": "(", "]": ")"}.get(token, token))
        self.tokens.reverse()

    def whole(self) -> Terms:
        terms = self._sum(0)
        if self.tokens:
            raise self._refusal()
        return terms

    def _refusal(self) -> Unreadable:
        return Unreadable("unreadable.expression", typed=quoted(self.text))

    def _take(self, *wanted: str) -> str:
        return str(self.tokens.pop()) if self.tokens and self.tokens[-1] in wanted else ""

    def _sum(self, depth: int) -> Terms:
        total: Terms = {}
        sign = self._take("+", "-") or "+"
        while sign:
            for key, value in self._product(depth).items():
                signed = -value if sign == "-" else value
                total[key] = _bounded(total[key] + signed) if key in total else signed
            sign = self._take("+", "-")
        return total

    def _product(self, depth: int) -> Terms:
        terms = self._factor(depth)
        while self.tokens:
            operator = self._take("*", "/")
            # Two numbers side by side are never multiplied: "1 1/2" and "x1 2" mean something else.
            if not operator and isinstance(self.tokens[-1], str) and self.tokens[-1] != "(":
                break
            bracketed = not operator and self.tokens[-1] == "("
            factor = self._factor(depth)
            if bracketed and self.has_variables and set(factor) == {_PURE}:
                raise self._refusal()  # the "(2)" of "x1 (2)" may number the equation
            terms = self._times(terms, self._inverse(factor) if operator == "/" else factor)
        return terms

    def _factor(self, depth: int) -> Terms:
        if self._take("-"):
            return {key: -value for key, value in self._atom(depth).items()}
        return self._atom(depth)

    def _atom(self, depth: int) -> Terms:
        token = self.tokens.pop() if self.tokens else ""
        if not isinstance(token, str):
            return token
        if token[-1:].isdecimal():
            return {_PURE: number(token)}
        if token == "(" and depth < MAX_NESTING:
            terms = self._sum(depth + 1)
            if self._take(")"):
                return terms
        raise self._refusal()

    def _inverse(self, terms: Terms) -> Terms:
        if set(terms) != {_PURE}:
            raise self._refusal()
        if not terms[_PURE]:
            raise Unreadable("unreadable.zero", typed=quoted(self.text))
        return {_PURE: 1 / terms[_PURE]}

    def _times(self, left: Terms, right: Terms) -> Terms:
        product: Terms = {}
        for (i, m), a in left.items():
            for (j, n), b in right.items():
                if (m and n) or CONSTANT not in (i, j):
                    raise self._refusal()
                key, value = (max(i, j), m or n), a if b == 1 else a * b  # 0.33x stays a typed decimal
                product[key] = _bounded(product[key] + value if key in product else value)
        return product


def _bounded(value: Fraction) -> Fraction:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MAX_BITS:
        raise Unreadable("unreadable.digits", limit=MAX_DIGITS)
    return value
