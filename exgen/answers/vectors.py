"""Numbers, vectors and sets of points."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from exgen.answers.cleaning import quoted
from exgen.answers.expressions import CONSTANT, linear
from exgen.answers.kind import Unreadable
from exgen.answers.number_lists import LABEL, entries, listed, pieces, unlabelled, unwrapped
from exgen.answers.numerals import NotANumber, number, plain_number, plain_numbers
from exgen.answers.reading_steps import NONE, Spelt, members_overlap, two_readings
from exgen.answers.rounding import Move, Rounded
from exgen.answers.variable_names import Lexicon, lexicon
from exgen.document import formulas
from exgen.document.blocks import Block, Box, Boxes
from exgen.document.notation import Names
from exgen.document.style import Style
from exgen.document.text import Text, math
from exgen.lp.numbers import ZERO, Vector

_IS = re.compile(r" (?:is|est|vaut|equals)(?: de)? |(?<=^ran[kg]) (?=[0-9])")
_BOUND = {
    "<=": re.compile(r"^(?:[a-z][a-z0-9* ]{0,20})?(?:<=?|=<|at most|au plus) ?"),
    ">=": re.compile(r"^(?:[a-z][a-z0-9* ]{0,20})?(?:>=?|=>|at least|above|au moins|plus de) ?"),
}
_POINT_NAME = re.compile(r"^[a-z]'? ?(?=\([^()]*\)\.?$)")
_UNIT = re.compile(r"^[€£] ?| ?(?:[€£]|euros?|eur|dollars?|pounds?|units?|unites?)$")
_FALL = (
    r"(?:(?:an?|une?|it|en|il|z|(?:the|le) [a-z]+) )?(?:decreas(?:es?|ing)|falls?|drops?|loss"
    r"|baisse|diminu[a-z]*|perte)(?: (?:of|de|by) [a-z0-9/ ]+)?"
)
_FALLING = re.compile(rf"([^()]*?) ?\({_FALL}\)\.?")
_REASON = re.compile(r", (?:by|par|because|since|car|d'apres) [a-z' ]+\.?$| (?:vertices|sommets|bases)\.?$")
_BINOMIAL = re.compile(r"^(?:\\[dt]?binom ?\{[0-9]+\} ?\{[0-9]+\}|[0-9]+! ?/ ?\([0-9!* ]+\)) ?= ?")
_WITH_VALUE = re.compile(r"(?<=[])])[,;]? (?:(?:and|et|with|avec) )?[zw] ?= ?-?[0-9][0-9/.]*$")
_FACTOR = re.compile(r"(-?[0-9]+/[0-9]+) ?\*? ?[(\[]([^][()]*[,; ][^][()]*)[])](?:\^?t)?")
_NAME = r"[a-z][a-z0-9]{0,20}[-+']{0,2}"
_ASSIGNED = re.compile(rf"(?<![a-z0-9])({_NAME}) ?(?::?=|:)")
_TUPLE = re.compile(rf"[(\[]? ?({_NAME}(?: ?[,; ] ?{_NAME})+) ?(?:[)\]](?:\^?t)?)? ?=([^=]*)")
_JOINT = re.compile(r"(?:[ ,;|&\n]|\b(?:and|et|so|hence|then|donc|puis|d'ou)\b|(?<=\n)-){1,12}$")
_OTHERS = re.compile(
    r"[,; \n](?:and |et )?(?:all |the |les |le )?(?:others?|rest|reste|autres)"
    r" (?:are |is |sont |a |= ?)?(?:0|zero|nul(?:le)?s?)\.?$"
)
EMPTY_SET = re.compile(rf"∅|\{{ ?\}}|\( ?\)|\[ ?\]|empty(?: set)?|(?:ensemble )?vide|{NONE.pattern}")


def stated(text: str) -> Fraction:
    """A number with its label and working, every step of which must agree.

    >>> print(stated("z = 5*3 + 4*1.5 = 21"), stated("1/3 ~ 0.33"))
    21 1/3
    """
    steps = pieces(unlabelled(_IS.sub(" = ", text)), re.compile("[=~]"))
    if not steps:
        raise NotANumber(text)
    value = number(_UNIT.sub("", steps[-1]))
    for step in reversed(steps[:-1]):
        earlier = _worked(step)
        exact, other = sorted((earlier, value), key=_margin)
        if abs(exact - other) > _margin(other):
            raise two_readings(text, formulas.number(earlier), formulas.number(value))
        value = exact
    return value


def _margin(value: Fraction) -> Fraction:
    return value.margin if isinstance(value, Rounded) else ZERO


def _worked(step: str) -> Fraction:
    with suppress(NotANumber):
        return number(step)
    try:
        return linear(step, lexicon(()))[CONSTANT, False]
    except Unreadable:
        raise NotANumber(step) from None


@dataclass(frozen=True)
class Number(Spelt[Fraction]):
    """Where a `bound` is asked for, "<=" or ">=", the number may come with that relation.

    >>> print(Number().read("z* = −1 1/2"), Number("<=").read("z ≤ 126"))
    -3/2 126
    """

    name: ClassVar[str] = "number"
    meaningful: ClassVar[re.Pattern[str] | None] = re.compile(rf"^{_FALL}$")
    bound: str = ""
    scaled: bool = False  # it counts hundreds of euros, say, so that "600 euros" may mean 6 or 600

    def _plain(self, typed: str) -> Fraction | None:
        return plain_number(typed)

    def _read(self, text: str) -> Fraction:
        if falling := _FALLING.fullmatch(text):
            if (value := self._read(falling[1])) > 0:
                raise two_readings(text, formulas.number(value), formulas.number(-value))
            return value
        if self.scaled and _UNIT.search(text.rstrip(".")):
            raise Unreadable("unreadable.unit", typed=quoted(text))
        text = _BOUND[self.bound].sub("", text) if self.bound else text
        return stated(_BINOMIAL.sub("", _REASON.sub("", text)).replace("\n=", " ="))

    def _write(self, value: Fraction) -> str:
        return str(value)

    def _show(self, value: Fraction, style: Style) -> Text:
        return math(formulas.number(value))

    def _moved(self, value: Fraction, move: Move) -> Fraction:
        return move(value)


@dataclass(frozen=True)
class Numbers(Spelt[Vector]):
    """A value for each name, and for each of `extra` (the slacks) if the student gives those too.

    >>> from exgen.document.notation import numbered
    >>> y = Numbers(numbered("y", 3))
    >>> y.write(y.read("y₁ = y₂ = 0,5 et y₃ = 4"))
    '1/2; 1/2; 4'
    """

    name: ClassVar[str] = "vector"
    names: Names
    extra: Names = ()

    @property
    def _lengths(self) -> tuple[int, int]:
        return len(self.names), len(self.names) + len(self.extra)

    def _plain(self, typed: str) -> Vector | None:
        values = plain_numbers(typed.split("; "))
        return values if values and len(values) in self._lengths else None

    def _read(self, text: str) -> Vector:
        known, whole, text = lexicon(self.names + self.extra), text, _WITH_VALUE.sub("", text)
        text = unwrapped(_OTHERS.sub("", text).removeprefix("- ") if "=" in text else text)
        while True:
            if found := _TUPLE.fullmatch(text):
                names = re.findall(_NAME, found[1])
                spelt = known.relettered(names, len(self.names))
                if any(name in spelt.spellings for name in names):
                    values = entries(unwrapped(unlabelled(found[2].strip())), [len(names)], number)
                    return self._placed(list(zip(names, values, strict=True)), spelt)
            label = LABEL.match(text)
            if label is None or _names_an_entry(text, known):
                break
            text = unwrapped(text[label.end() :])
        if _ASSIGNED.match(text):
            return self._named(text, known)
        if self.extra and re.match("xb ?=", whole):
            raise Unreadable("unreadable.basic_only", typed=quoted(whole))
        if factor := _FACTOR.fullmatch(text):
            return tuple(number(factor[1]) * entry for entry in entries(factor[2], self._lengths, number))
        return self._listed(text)

    def _listed(self, text: str) -> Vector:
        bare = _POINT_NAME.sub("", unlabelled(text))  # "B(4; 2)"
        forms = [unwrapped(form) for form in pieces(bare, re.compile("[=~]"))] or [text]
        first, *others = (entries(form, self._lengths, number) for form in forms)
        for other in others:
            if len(other) != len(first) or any(
                abs(a - b) > _margin(b) for a, b in zip(first, other, strict=True)
            ):
                raise two_readings(text, formulas.vector(first), formulas.vector(other))
        return first

    def _named(self, text: str, known: Lexicon) -> Vector:
        _, *split = _ASSIGNED.split(text)
        pairs: list[tuple[str, Fraction]] = []
        waiting: list[str] = []  # y1 = y2 = 0
        for name, said in zip(split[::2], split[1::2], strict=True):
            waiting.append(name)
            if said.strip(" "):
                value = stated(_JOINT.sub("", said).strip())
                pairs += [(each, value) for each in waiting]
                waiting = []
        if waiting:
            raise NotANumber(f"{waiting[-1]} =")
        # The objective's value often comes along, and is asked for elsewhere.
        pairs = [pair for pair in pairs if pair[0] in known.spellings or pair[0] not in ("z", "w")] or pairs
        return self._placed(pairs, known.relettered((name for name, _ in pairs), len(self.names)))

    def _placed(self, pairs: list[tuple[str, Fraction]], known: Lexicon) -> Vector:
        values: dict[int, Fraction] = {}
        for name, value in pairs:
            if name not in known.spellings:
                raise known.unknown(name)
            if (earlier := values.setdefault(known.spellings[name], value)) != value:
                raise two_readings(name, formulas.number(earlier), formulas.number(value))
        short, long = self._lengths
        return tuple(values.get(j, ZERO) for j in range(short if max(values) < short else long))

    def _write(self, value: Vector) -> str:
        return "; ".join(map(str, value))

    def _show(self, value: Vector, style: Style) -> Text:
        return math(formulas.vector(value))

    def _moved(self, value: Vector, move: Move) -> Vector:
        return tuple(map(move, value))

    def _overlap(self, value: Vector, right: Vector) -> Fraction:
        pairs = zip(value[: len(self.names)], right, strict=False)  # slacks are not asked for
        agree = [a == b for a, b in pairs if a or b]
        return Fraction(sum(agree), len(agree) or 1)

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        return (Boxes(tuple(Box(math(f"{name.latex} ="), 1.6) for name in self.names)),)

    def _hint(self, style: Style) -> Text:
        return style.say(
            "hint.vector", names="; ".join(name.typed for name in self.names), count=len(self.names)
        )


def _names_an_entry(text: str, known: Lexicon) -> bool:
    """Whether the text starts as "x1 = 3" does, and not as "x = (3, 4)" or "x1 = (3, 4)"."""
    start = _ASSIGNED.match(text)
    if start is None or not (start[1] in known.spellings or start[1][-1].isdigit()):
        return False
    rest = text[start.end() :].strip(" .")
    return _ASSIGNED.search(rest) is not None or not re.search(r"[,; ]", unwrapped(rest)) or _is_number(rest)


def _is_number(text: str) -> bool:
    try:
        stated(text)
    except NotANumber:
        return False
    return not text.startswith("(") or "," not in text


@dataclass(frozen=True)
class Points(Spelt[frozenset[Vector]]):
    """
    >>> Points(2).write(Points(2).read("A(4, 0), B(3 ; 1,5)"))
    '(3; 3/2), (4; 0)'
    """

    name: ClassVar[str] = "points"
    dimension: int
    letter: str = "x"  # of the coordinates, in LaTeX

    def _plain(self, typed: str) -> frozenset[Vector] | None:
        if typed[:1] + typed[-1:] != "()":
            return None
        points = frozenset(plain_numbers(point.split("; ")) for point in typed[1:-1].split("), ("))
        return points if all(len(point) == self.dimension for point in points) else None

    def _read(self, text: str) -> frozenset[Vector]:
        if EMPTY_SET.fullmatch(unlabelled(text)):
            return frozenset()
        text = unlabelled(text)
        if members := listed(text):
            return frozenset(self._point(member) for member in members)
        text = unwrapped(text)
        if "\n" in text or "|" in text:
            return frozenset(self._point(unlabelled(line)) for line in pieces(text, re.compile(r"[|\n]")))
        several = None
        with suppress(Unreadable):
            several = frozenset(map(self._point, pieces(text, ";")))
        try:
            one = self._point(text)
        except Unreadable:
            if several:
                return several
            raise
        if several and several != {one}:
            raise two_readings(text, formulas.vector(one), _set_of(several))
        return frozenset([one])

    def _point(self, text: str) -> Vector:
        return entries(unwrapped(text.strip()), [self.dimension], number)

    def _write(self, value: frozenset[Vector]) -> str:
        return ", ".join(f"({'; '.join(map(str, point))})" for point in sorted(value)) or "{}"

    def _show(self, value: frozenset[Vector], style: Style) -> Text:
        return math(_set_of(value))

    def _moved(self, value: frozenset[Vector], move: Move) -> frozenset[Vector]:
        return frozenset(tuple(map(move, point)) for point in value)

    def _overlap(self, value: frozenset[Vector], right: frozenset[Vector]) -> Fraction:
        return members_overlap(value, right)

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        return (Boxes((Box(label, 0, 2),)),)

    def _hint(self, style: Style) -> Text:
        rest = "; 0" * (self.dimension - 1)
        return style.say("hint.points", example=f"(1{rest}), (3/2{rest})")


def _set_of(points: frozenset[Vector]) -> str:
    return formulas.braces(map(formulas.vector, sorted(points)))
