"""Answers made of names: a set, a family of sets, and the two variables of a pivot."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import ClassVar

from exgen.answers.cleaning import quoted
from exgen.answers.kind import Unreadable
from exgen.answers.number_lists import LABEL, TRANSPOSE, listed, pieces, unlabelled, unwrapped
from exgen.answers.reading_steps import Spelt, members_overlap
from exgen.answers.variable_names import Lexicon, lexicon
from exgen.answers.vectors import EMPTY_SET
from exgen.document import formulas
from exgen.document.blocks import Block, Box, Boxes
from exgen.document.notation import Names
from exgen.document.style import Style
from exgen.document.text import Text, math
from exgen.lp.numbers import ZERO
from exgen.lp.tableau import Pivot

Positions = frozenset[int]

_FILLER = re.compile(
    r"[][(){} ,;&|\n#]+|(?<![^\n])- |n°|(?:and|et|the|les?|la|only|variables?|colonnes?|columns?)\b"
)
_ROW_WORD = re.compile(r"(?:constraints?|contraintes?|rows?|lignes?|eq)(?![a-z])|[crl](?= ?[0-9])")
# A label for the members that are not asked for: the non-basic variables, or the loose constraints.
_OPPOSITE = re.compile(
    r"^(?:(?:x ?)?(?:n|h|hb|nb)[0-9]?|slack) ?[=:]|\b(?:inactives?|loose)\b"
    r"|\b(?:not|non|pas|hors)[- ]?(?:in the |de |en )?(?:bas[ie]|tight|acti|binding|satur|serre)"
)
_SECOND_SET = re.compile(r"(.*?[])}])[,; \n]+(?:(?:and|et) )?([a-z][^=:]{0,30}[=:].*)", re.DOTALL)
_SENTENCE = re.compile(r"^(?:(?:the|an?|la|une) )?(?:optimal )?bas(?:is|e)(?: optimale)? (?:is|est) ")
_TOKEN = re.compile(r"[a-z0-9.]+|.", re.DOTALL)
_ENTERS = r"in|enters?|entering|entre|rentre|entrante?|entree|incoming"
_LEAVES = r"out|leaves?|leaving|exits?|exiting|sort|sortante?|sortie|outgoing|departs?|departing|quitte"
_ROLE = re.compile(rf"\b(?:({_ENTERS})|{_LEAVES})\b")
_REPLACES = re.compile(r"\b(?:replaces|remplace)\b")
_PIVOT_ENTRY = re.compile(
    r"[,;] ?(?:the |le )?pivot(?: element| entry)? ?(?:[=:]|is|est|vaut) ?-?[0-9/]+\.?$"
)
_IDLE = re.compile(
    r"\b(?:(?:in(?:to)?|of|from|dans|de|en) )?(?:the |la )?bas(?:is|e)\b"
    r"|\b(?:variable|var|the|la|and|et|is|est|goes|comes|then|puis|pivot|qui|en)\b|[][(){},;:=&|./\n]| - "
)


def _member(text: str, at: int, known: Lexicon) -> tuple[int, int]:
    """The position that the name or number at this place stands for, and where it ends."""
    if found := known.pattern.match(text, at):
        return known.position(found[0]), found.end()
    token = _TOKEN.findall(text[at : at + 50])[0]
    if token.isdecimal() and 1 <= int(token) <= len(known.names):
        return int(token) - 1, at + len(token)
    raise known.unknown(token)


def _positions(text: str, known: Lexicon) -> Positions:
    numbers_rows = any(spelling.isdigit() for spelling in known.spellings)
    text = re.sub(r"\b([a-z]) ([0-9]+)", lambda found: _closed_up(found, known), text)
    text, at, members = TRANSPOSE.sub("", text.strip()), 0, set()
    while at < len(text):
        filler = _FILLER.match(text, at) or (_ROW_WORD.match(text, at) if numbers_rows else None)
        if filler and not known.pattern.match(text, at):
            at = filler.end()
        else:
            member, at = _member(text, at, known)
            members.add(member)
    if not members and not EMPTY_SET.fullmatch(text or "∅"):
        raise known.unknown(text)
    return frozenset(members)


def _closed_up(found: re.Match[str], known: Lexicon) -> str:
    """A PDF's text layer gives a subscript as "x 2"."""
    name = found[1] + found[2]
    return name if name in known.spellings and found[1] not in known.spellings else found[0]


def _without_label(text: str, known: Lexicon) -> str:
    """ "B = {x1}" loses its label, but "x1 = 0" has none."""
    label = LABEL.match(text)
    if label and known.pattern.search(label[0]) and not text[label.end() :].startswith(("{", "(", "[")):
        return text
    return unlabelled(text)


def _is_opposite(text: str) -> bool:
    label = LABEL.match(text)
    return bool(label and _OPPOSITE.search(label[0]))


def _braced(members: Positions, names: Names, indices: bool) -> str:
    return formulas.braces(str(j + 1) if indices else names[j].latex for j in sorted(members))


def _typed(members: Positions, names: Names) -> str:
    return ", ".join(names[j].typed for j in sorted(members))


def _plain_set(typed: str, names: Names) -> Positions | None:
    spellings = lexicon(names).spellings
    try:
        return frozenset([spellings[name] for name in typed.split(", ")])
    except KeyError:
        return None


@dataclass(frozen=True)
class IndexSet(Spelt[Positions]):
    """Some of the names, as positions from 0. A bare number is a position from 1.

    >>> from exgen.document.notation import numbered
    >>> sorted(IndexSet(numbered("x", 5)).read("B = (X_2; x_{3})"))
    [1, 2]
    """

    name: ClassVar[str] = "set"
    names: Names
    indices: bool = False
    any_label: bool = False  # "N = ..." or "not tight: ..." may be just what is asked

    def _plain(self, typed: str) -> Positions | None:
        return _plain_set(typed, self.names)

    def _read(self, text: str) -> Positions:
        if self.any_label:
            return self._members(text)
        if _is_opposite(text):
            raise Unreadable("unreadable.other_set", typed=quoted(text))
        if (both := _SECOND_SET.fullmatch(text)) and _is_opposite(both[2]):  # "B = {x1}, N = {x2}"
            members = self._members(both[1])
            if self._members(both[2]) == set(range(len(self.names))) - members:
                return members
        return self._members(text)

    def _members(self, text: str) -> Positions:
        known = lexicon(self.names)
        bare = _without_label(_SENTENCE.sub("", text), known)
        if not bare:
            raise Unreadable("unreadable.empty")
        return frozenset() if EMPTY_SET.fullmatch(bare) else _positions(bare, known)

    def _write(self, value: Positions) -> str:
        return _typed(value, self.names) or "{}"

    def _show(self, value: Positions, style: Style) -> Text:
        return math(_braced(value, self.names, self.indices))

    def _overlap(self, value: Positions, right: Positions) -> Fraction:
        return ZERO if len(value) == len(self.names) else members_overlap(value, right)

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        return (Boxes((Box(label, 4.5),)),)

    def _hint(self, style: Style) -> Text:
        return style.say("hint.set", names=_span(self.names))


def _span(names: Names) -> str:
    """All the names, since an example of some might be taken for a clue."""
    typed = [name.typed for name in names]
    return ", ".join(typed if len(typed) <= 8 else [*typed[:2], "...", typed[-1]])


@dataclass(frozen=True)
class IndexSets(Spelt[frozenset[Positions]]):
    """
    >>> from exgen.document.notation import numbered
    >>> bases = IndexSets(numbered("x", 4))
    >>> bases.write(bases.read("1 3 | 2 1"))
    '{x1, x2}, {x1, x3}'
    """

    name: ClassVar[str] = "sets"
    names: Names
    indices: bool = False

    def _plain(self, typed: str) -> frozenset[Positions] | None:
        if typed[:1] + typed[-1:] != "{}":
            return None
        members = [_plain_set(member, self.names) for member in typed[1:-1].split("}, {")]
        return None if None in members else frozenset(filter(None, members))

    def _read(self, text: str) -> frozenset[Positions]:
        known = lexicon(self.names)
        text = _without_label(text, known)
        if EMPTY_SET.fullmatch(text):
            return frozenset()
        lines = re.compile(r"[|\n]" if re.search(r"[|\n]", text) else ";")
        members = listed(text)
        # "(1), (2) | (1), (3)" numbers constraints in brackets; and in "x1, {x2}" no name is a label.
        numbering = all(member.isdigit() for member in members) and "{" not in text
        if not members or (numbering and lines.search(text)) or known.pattern.match(text):
            members = [_without_label(line, known) for line in pieces(unwrapped(text), lines)]
            if not members or any(re.search(r"[]}].*[{\[]|, ?\{|\} ?,", member) for member in members):
                raise Unreadable("unreadable.sets", typed=quoted(text))
        return frozenset(_positions(member, known) for member in members)

    def _write(self, value: frozenset[Positions]) -> str:
        text = ", ".join(f"{{{_typed(member, self.names)}}}" for member in sorted(value, key=sorted))
        return f"{{{text}}}" if text in ("", "{}") else text

    def _show(self, value: frozenset[Positions], style: Style) -> Text:
        members = [_braced(member, self.names, self.indices) for member in sorted(value, key=sorted)]
        return math(", ".join(members) or formulas.braces(()))

    def _overlap(self, value: frozenset[Positions], right: frozenset[Positions]) -> Fraction:
        sizes = {len(member) for member in right}
        everything = sum(len(member) in sizes for member in value) == sum(
            comb(len(self.names), k) for k in sizes
        )
        return ZERO if everything else members_overlap(value, right)

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        return (Boxes((Box(label, 0, 2),)),)

    def _hint(self, style: Style) -> Text:
        return style.say("hint.sets", names=_span(self.names))


@dataclass(frozen=True)
class Exchange(Spelt[Pivot]):
    """With `leaving_first`, as in the dual simplex method, two bare names may be in either order.

    >>> from exgen.document.notation import numbered
    >>> Exchange(numbered("x", 5)).read("x5 sort et x2 entre en base")
    Pivot(entering=1, leaving=4)
    """

    name: ClassVar[str] = "pivot"
    meaningful: ClassVar[re.Pattern[str] | None] = _ROLE
    names: Names
    leaving_first: bool = False

    def _plain(self, typed: str) -> Pivot | None:
        if not typed.endswith(" leaves"):
            return None
        first, _, second = typed.removesuffix(" leaves").partition(" enters, ")
        spellings = lexicon(self.names).spellings
        return (
            Pivot(spellings[first], spellings[second]) if first in spellings and second in spellings else None
        )

    def _read(self, text: str) -> Pivot:
        known = lexicon(self.names)
        shape, variables = "", []  # a letter a word: v for a variable, e enters, l leaves, r replaces
        for word in _IDLE.sub(" ", _PIVOT_ENTRY.sub("", text)).split():
            if role := _ROLE.fullmatch(word) or _REPLACES.fullmatch(word):
                shape += "r" if role.re is _REPLACES else "e" if role[1] else "l"
            elif word.isalnum() or word in known.spellings:
                position, end = _member(word, 0, known)
                shape += "v" if end == len(word) else "?"
                variables.append(position)
            else:
                shape += "?"
        # Bare numbers might be the pivot's row and column, and one role alone may bind either way.
        bare = shape == "vv" and len(known.pattern.findall(text)) == 2 and not self.leaving_first
        if bare or shape in ("vevl", "evlv", "velv", "evvl", "vrv", "verv"):
            return Pivot(*variables)
        if shape in ("vlve", "lvev", "vlev", "lvve"):
            return Pivot(*reversed(variables))
        raise Unreadable("unreadable.pivot", typed=quoted(text))

    def _write(self, value: Pivot) -> str:
        return f"{self.names[value.entering].typed} enters, {self.names[value.leaving].typed} leaves"

    def _show(self, value: Pivot, style: Style) -> Text:
        entering, leaving = (self.names[j].latex for j in value)
        return style.say("answer.pivot", entering=entering, leaving=leaving)

    def _overlap(self, value: Pivot, right: Pivot) -> Fraction:
        return Fraction(value.entering == right.entering != value.leaving, 2)

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        roles = ("leaving", "entering") if self.leaving_first else ("entering", "leaving")
        return (Boxes(tuple(Box(style.say(f"answer.{role}"), 1.6) for role in roles)),)

    def _hint(self, style: Style) -> Text:
        return style.say("hint.dual_pivot" if self.leaving_first else "hint.pivot")
