"""The ways of typing a value, for an LMS that can only compare text with a list.

The grader's own reader vets each spelling, so that no list accepts what `exgen grade` would not.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import permutations
from typing import Any

from exgen.answers import Choice, Exchange, IndexSet, Kind, Number, Unreadable
from exgen.document.style import Style
from exgen.lp.tableau import Pivot
from exgen.questions.parts import Part

ROUNDED_PLACES = (2, 3, 4)
MAX_EXACT_PLACES = 12
MAX_REORDERED = 3  # a larger set is accepted in increasing order only
MAX_COMMON_FACTOR = 4  # of a fraction that is not in lowest terms
MINUS_SIGNS = "-−–"

NONE = ("none", "aucun", "aucune", "néant", "neant")
_SEPARATORS = (", ", ",", " ", "; ", ";")


def of_none(style: Style) -> tuple[str, ...]:
    """The exam's own word comes first, since an LMS shows the first spelling as the key."""
    return tuple(dict.fromkeys((str(style.say("answer.none")), *NONE)))


def _reads_as(kind: Kind[Any], typed: str, value: object) -> bool:
    try:
        read = kind.read(typed)
    except Unreadable:
        return False
    return read == value or value in kind.unrounded(read, value)


def _vetted(kind: Kind[Any], value: object, spellings: Iterable[str]) -> tuple[str, ...]:
    return tuple(typed for typed in dict.fromkeys(spellings) if _reads_as(kind, typed, value))


@cache
def of_number(value: Fraction, rounded: bool) -> tuple[str, ...]:
    """
    >>> of_number(Fraction(3, 4), rounded=False)[:8]
    ('3/4', '3 / 4', '3/ 4', '3 /4', '0.75', '0,75', '.75', ',75')
    >>> {"-0.67", "−0,667"} < set(of_number(Fraction(-2, 3), rounded=True))
    True
    """
    size, decimals = abs(value), list(_decimals(abs(value), rounded))
    bare = [str(size).replace("/", slash) for slash in ("/", " / ", "/ ", " /")]
    for decimal in decimals:
        short = decimal.removeprefix("0") if size else decimal
        bare += [typed.replace(".", mark) for typed in (decimal, short) for mark in ".,"]
    signed = [sign + typed for sign in (MINUS_SIGNS if value < 0 else [""]) for typed in bare]
    # Each spelling lengthens the bank, so the rarer habits go with the commonest forms only.
    common = [str(size)]
    if size.denominator > 1:
        common += [decimal.replace(".", mark) for decimal in decimals[:1] for mark in ".,"]
        factors = range(2, MAX_COMMON_FACTOR + 1)
        signed += [f"{k * value.numerator}/{k * value.denominator}" for k in factors]
    signs = [f"{minus} " for minus in MINUS_SIGNS] if value < 0 else ["+" if size else "-"]
    return _vetted(Number(), value, [*signed, *(sign + typed for sign in signs for typed in common)])


def _decimals(size: Fraction, rounded: bool) -> Iterator[str]:
    exact = next((k for k in range(1, MAX_EXACT_PLACES + 1) if (size * 10**k).denominator == 1), None)
    wanted = {k for k in ROUNDED_PLACES if rounded or (exact and k >= exact)} | ({exact} if exact else set())
    for places in sorted(wanted):
        scaled, half = size * 10**places, Fraction(1, 2)
        for digits in (math.floor(scaled + half), math.ceil(scaled - half)):  # a tie may go either way
            if digits or not size:
                yield f"{digits // 10**places}.{digits % 10**places:0{places}}"


def of_infinity(sign: int) -> tuple[str, ...]:
    """
    >>> of_infinity(-1)[:3]
    ('-inf', '-∞', '-oo')
    """
    signs = MINUS_SIGNS if sign < 0 else ("+", "")
    return tuple(mark + word for mark in signs for word in ("inf", "∞", "oo", "infini", "infty"))


def of_set(kind: IndexSet, members: frozenset[int]) -> tuple[str, ...]:
    """
    >>> from exgen.document.notation import numbered
    >>> {"x1, x3", "x3,x1", "{1, 3}"} < set(of_set(IndexSet(numbered("x", 4)), frozenset([0, 2])))
    True
    """
    if not members:
        return _vetted(kind, members, ("{}", "{ }", "∅", "empty", "vide", *NONE))
    ordered = sorted(members)
    spellings = []
    for names in ([kind.names[j].typed for j in ordered], [str(j + 1) for j in ordered]):
        spellings += [separator.join(names) for separator in _SEPARATORS]
        spellings += [f"{{{separator.join(names)}}}" for separator in _SEPARATORS[:2]]
        orders = permutations(names) if len(names) <= MAX_REORDERED else ()
        spellings += [separator.join(order) for order in orders for separator in _SEPARATORS[:2]]
    return _vetted(kind, members, spellings)


def of_pivot(kind: Exchange, pivot: Pivot) -> tuple[str, ...]:
    names = [kind.names[j].typed for j in pivot]
    stated = replace(kind, leaving_first=False)  # the question says that the entering variable comes first
    return _vetted(stated, pivot, [*(separator.join(names) for separator in _SEPARATORS), kind.write(pivot)])


def of_option(kind: Choice, option: str) -> tuple[str, ...]:
    """Its label and synonyms, with and without accents and typographic apostrophes."""
    at = kind.options.index(option)
    phrases = [str(kind.labels[at]), option, *"".join(kind.spellings[at : at + 1]).split("|")]
    plain = [phrase.replace("’", "'") for phrase in phrases]
    bare = [unicodedata.normalize("NFKD", phrase).encode("ascii", "ignore").decode() for phrase in plain]
    return _vetted(kind, option, filter(None, [*phrases, *plain, *bare]))


def of_key(part: Part[Any], style: Style) -> str:
    """The key as a student would type it, in the exam's language wherever the grader reads that."""
    written = part.model_answer
    if not re.search("[a-z]{3}", written):
        return written
    shown = re.sub(r"\bfree\b", lambda _: str(style.say("bank.free")), written)
    if part.key is None:
        shown = of_none(style)[0]
    elif isinstance(part.kind, Choice | Exchange):
        shown = str(part.kind.show(part.key, style))
    return (*_vetted(part.kind, part.key, [shown]), written)[0]
