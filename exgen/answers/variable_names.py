"""Finding variables in cleaned text, by any of their spellings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from exgen.answers.cleaning import cleaned, quoted
from exgen.answers.kind import Unreadable
from exgen.answers.own_names import is_word
from exgen.document.notation import GREEK, Name, Names, latex_of, numbered
from exgen.document.text import joined, math

_NUMBERED = re.compile(rf"({'|'.join(GREEK)}|[a-z])([0-9]+)")
_SLACK_LETTERS = ("s", "e", "t")


@dataclass(frozen=True)
class Lexicon:
    names: Names
    spellings: Mapping[str, int]  # cleaned and without spaces, to positions from 0
    pattern: re.Pattern[str]  # any of them, as a whole word

    def position(self, spelling: str) -> int:
        """Of a match of `pattern`."""
        return self.spellings[spelling.replace(" ", "")]

    def unknown(self, token: str) -> Unreadable:
        if not self.names:
            return Unreadable("unreadable.number", typed=quoted(token))
        known = joined(map(math, latex_of(self.names)), ", ")
        return Unreadable("unreadable.name", typed=quoted(token), names=known)

    def relettered(self, used: Iterable[str], count: int) -> Lexicon:
        """The first `count` names in another letter, if the student uses that one throughout."""
        used = list(used)
        if any(token in self.spellings for token in used):
            return self
        theirs = {found[1] if (found := _NUMBERED.fullmatch(token)) else "" for token in used}
        own = _NUMBERED.fullmatch(self.names[0].typed.lower()) if self.names else None
        if own is None or len(theirs) != 1 or "" in theirs:
            return self
        (letter,) = theirs
        in_order = all(self.spellings.get(f"{own[1]}{j + 1}") == j for j in range(count))
        if not in_order or (own[1] == "x" and letter in _SLACK_LETTERS):
            return self
        spelt = lexicon(numbered(letter, count))
        return Lexicon(self.names, spelt.spellings, spelt.pattern)


@lru_cache(maxsize=512)
def lexicon(names: Names) -> Lexicon:
    """What is printed wins over an alias of another name.

    >>> lexicon(numbered("lambda", 2)).spellings
    {'lambda1': 0, 'lambda2': 1}
    """
    spellings: dict[str, int] = {}
    printed: list[tuple[str, ...]] = [(name.typed,) for name in names]
    # Printed words have stand-ins among the aliases.
    others = [(*[name.latex] * (not is_word(name.latex)), *name.aliases) for name in names]
    for tier in (printed, others, list(map(_slack_spellings, names))):
        for position, spelt in enumerate(tier):
            for spelling in filter(None, (cleaned(one).replace(" ", "") for one in spelt)):
                spellings.setdefault(spelling, position)
    longest_first = sorted(spellings, key=len, reverse=True)
    return Lexicon(names, spellings, re.compile("|".join(map(_whole_word, longest_first)) or "(?!)"))


def _slack_spellings(name: Name) -> tuple[str, ...]:
    """The slack of row 2 is s2, e2 or t2, as the student's textbook has it."""
    rows = [alias[1:] for alias in (name.typed, *name.aliases) if re.fullmatch("s[0-9]+", alias)]
    numbered_column = any(re.fullmatch("x[0-9]+", spelling) for spelling in (name.typed, *name.aliases))
    return tuple(letter + row for row in rows[-1:] for letter in _SLACK_LETTERS if numbered_column)


def _whole_word(spelling: str) -> str:
    body = " ?".join(map(re.escape, re.findall(r"[a-z0-9]+[-+']*|[<>]?=|.", spelling)))
    before = "(?<![a-z])" if spelling[0].isalpha() else "(?<![a-z0-9])" if spelling[0].isdigit() else ""
    if spelling[-1] in "+-":  # in "x3+x4" the plus is no part of a name
        return rf"{before}{body}(?! ?[0-9(])(?![a-z])"
    return before + body + ("(?![0-9'])" if spelling[-1].isdigit() else "(?![a-z0-9'])")
