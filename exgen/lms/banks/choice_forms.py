"""Parts with finitely many possible answers, each of which the real grader marks in advance."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations
from string import ascii_uppercase
from typing import Any

from exgen.answers import Choice, Exchange, IndexSet, IndexSets, Kind
from exgen.document.text import EMPTY, Text, joined, words
from exgen.lms.banks import spellings
from exgen.lms.banks.gaps import NUMBER_WIDTH, Asked, Form, Gap, Unfit
from exgen.lp.numbers import ONE, ZERO
from exgen.lp.tableau import Pivot
from exgen.questions.grader import mark_exercise
from exgen.questions.parts import Earlier

MAX_MENU = 130  # options: the subsets of 7 names, or the pivots among 11
MAX_NAMES = 12  # of a set whose subsets are all tried
MAX_PATHS = 100  # ways through the earlier parts
MAX_TYPED_LABEL = 24  # characters; longer options are chosen by letter


def candidates(kind: Kind[Any]) -> list[Any] | None:
    """Every possible answer, in an order that says nothing; None if there are too many to try.

    >>> from exgen.document.notation import numbered
    >>> [sorted(members) for members in candidates(IndexSet(numbered("x", 2)))]
    [[], [0], [1], [0, 1]]
    """
    values: list[Any]
    if isinstance(kind, Choice):
        values = list(kind.options)
    elif isinstance(kind, Exchange):
        values = [Pivot(*pair) for pair in permutations(range(len(kind.names)), 2)]
    elif isinstance(kind, IndexSet) and len(kind.names) <= MAX_NAMES:
        every = range(len(kind.names))
        values = [frozenset(some) for size in range(len(every) + 1) for some in combinations(every, size)]
    else:
        return None
    return values + [None] * kind.optional


def choice_form(asked: Asked) -> Form:
    """One menu, or one box, that accepts every right answer."""
    part, style = asked.part, asked.exercise.style
    values = candidates(part.kind)
    rights = _right_answers(asked, values)
    if not rights:
        raise Unfit("its right answer is not among those that can be listed")
    several = "all of its right answers are accepted" if len(rights) > 1 else ""
    if asked.menus and values and 1 < len(values) <= MAX_MENU:
        options = ((str(part.kind.show(v, style)), ONE if v in rights else _share(asked, v)) for v in values)
        change = "" if isinstance(part.kind, Choice) else "is chosen from a menu of all the possibilities"
        return Form((((part.label, Gap(tuple(options), menu=True)),),), change=_both(change, several))
    gap, note = _typed(asked, part.kind, rights)
    change = "" if isinstance(part.kind, Choice) else "is typed in a stated format, for all or nothing"
    return Form((((part.label, gap),),), note=note, change=_both(change, several))


def _both(*changes: str) -> str:
    return "; ".join(filter(None, changes))


def _share(asked: Asked, value: object) -> Fraction:
    part = asked.part
    (mark,) = mark_exercise(asked.exercise, {part.id: ONE}, {part.id: part.kind.write(value)}, asked.policy)
    if mark.verdict == "manual":
        raise Unfit("some answers to it are marked by hand")
    return mark.score


def _right_answers(asked: Asked, values: Sequence[Any] | None) -> list[Any]:
    if asked.part.is_unique():
        return [asked.part.key]
    if values is None:
        raise Unfit("it has several right answers, among too many to try")
    first, *others = ([v for v in values if asked.is_right(v, earlier)] for earlier in [{}, *_paths(asked)])
    if any(rights != first for rights in others):
        raise Unfit("what is right depends on the student's answer to an earlier part")
    return first


def _paths(asked: Asked) -> list[Earlier]:
    """The ways of answering the earlier parts rightly, as far as those can be listed."""
    paths: list[Earlier] = [{}]
    for name, part in asked.exercise.parts.items():
        if name == asked.part.id:
            break
        if part.is_unique() or part.kind.name == "text":
            continue
        values, earlier_part = candidates(part.kind), replace(asked, part=part)
        paths = [
            {**path, name: value}
            for path in paths
            for value in values or [part.key]
            if earlier_part.is_right(value, path)
        ] + ([] if values else paths)
        if len(paths) > MAX_PATHS:
            raise Unfit("the earlier parts can be answered in too many ways to check it against them")
    return [path for path in paths if path]


def _typed(asked: Asked, kind: Kind[Any], rights: Iterable[Any]) -> tuple[Gap, Text]:
    """The box for these values, and how to fill it in."""
    say = asked.exercise.style.say
    if isinstance(kind, Choice):
        return _typed_option(asked, kind, list(rights))
    assert isinstance(kind, IndexSet | Exchange)
    accepted: list[str] = []
    for value in rights:
        if value is None:
            accepted += spellings.of_none(asked.exercise.style)
        else:
            accepted += (
                spellings.of_set(kind, value)
                if isinstance(kind, IndexSet)
                else spellings.of_pivot(kind, value)
            )
    names = ", ".join(name.typed for name in kind.names)
    gap = Gap.typed(tuple(dict.fromkeys(accepted)), width=max(len(names) + 2, NUMBER_WIDTH))
    return gap, joined(
        [say(f"bank.{kind.name}", names=names), say("bank.none", count=1) if kind.optional else EMPTY]
    )


def _typed_option(asked: Asked, kind: Choice, rights: list[str | None]) -> tuple[Gap, Text]:
    style = asked.exercise.style
    values = candidates(kind) or []
    labels = [kind.show(value, style) for value in values]
    if all(len(str(label)) <= MAX_TYPED_LABEL and str(label) == _words(label) for label in labels):
        accepted = (spellings.of_none(style) if v is None else spellings.of_option(kind, v) for v in rights)
        options = joined((words(str(label), "code") for label in labels), " / ")
        return Gap.typed(sum(accepted, ())), style.say("bank.option", options=options)
    if len(values) > len(ascii_uppercase):
        raise Unfit("it has too many options")
    lettered = (words(f"\n{k}. ", "bold") + label for k, label in zip(ascii_uppercase, labels, strict=False))
    letters = tuple(ascii_uppercase[values.index(value)] for value in rights)
    return Gap.typed(letters), style.say("bank.letter", options=joined(lettered))


def _words(text: Text) -> str:
    return "".join(value for kind, value in text.spans if kind != "math")


def sets_form(asked: Asked) -> Form:
    """A family of sets in a fixed order, with places to spare so that their number is not given away."""
    family, style = asked.part.kind, asked.exercise.style
    assert isinstance(family, IndexSets)
    kind = IndexSet(family.names, family.indices, optional=True)
    members = sorted(asked.part.key or (), key=sorted)
    values, note, fields = candidates(kind), EMPTY, []
    for k, right in enumerate([*members, *[None] * (asked.room - len(members))], 1):
        if asked.menus and values and len(values) <= MAX_MENU:
            options = ((str(kind.show(value, style)), ONE if value == right else ZERO) for value in values)
            gap = Gap(tuple(options), menu=True)
        else:
            gap, note = _typed(asked, kind, [right])
        fields.append((words(f"{k}."), replace(gap, easy=right is None)))
    note = joined([style.say("bank.sets"), note])
    return Form((tuple(fields),), note=note, change="its sets are given in a stated order")
