"""What every kind promises: round trips, roundings, partial credit and nothing but `Unreadable`."""

import copy
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exgen.answers import (
    Choice,
    Entries,
    Exchange,
    FreeText,
    IndexSet,
    IndexSets,
    Interval,
    Number,
    Numbers,
    Points,
    ProgrammeOf,
    Range,
    TableauOf,
    same_programme,
)
from exgen.document.lp_blocks import Frame
from exgen.document.notation import notations, numbered
from exgen.document.style import Style
from exgen.lp.numbers import with_m
from exgen.lp.program import RELATIONS, SENSES, SIGNS, Constraint, LinearProgram
from exgen.lp.tableau import Pivot, Tableau

PAINT = LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2]], [24, 6])
FRAME = Frame.of(PAINT, Style.named())
X, DUAL = numbered("x", 5), ProgrammeOf(numbered("y", 2))

numbers = st.builds(
    Fraction, st.integers(-3, 3) | st.integers(-2000, 2000), st.sampled_from([1, 1, 2, 3, 700])
)
columns = st.integers(0, 3)


def tuples(elements, size):
    return st.tuples(*[elements] * size)


programmes = st.builds(
    LinearProgram,
    st.sampled_from(SENSES),
    tuples(numbers, 2),
    st.lists(st.builds(Constraint, tuples(numbers, 2), st.sampled_from(RELATIONS), numbers), max_size=3).map(
        tuple
    ),
    tuples(st.sampled_from(SIGNS), 2),
    constant=numbers,
)


def kinds_and_values(style):
    frame = Frame.of(PAINT, style)
    names, entries = frame.names, st.builds(with_m, numbers, numbers)
    penalised = replace(frame, c=(with_m(Fraction(0), Fraction(1)), *frame.c[1:]))
    last = Tableau.initial(PAINT).pivot(Pivot(0, 2))
    priced = tuples(entries, 4).map(lambda c: style.notation.grid(last.with_objective("max", c)))
    ends = st.tuples(numbers, numbers).map(sorted)
    options = ("outside", "not-a-vertex", "vertex", "degenerate-vertex")
    return [
        (Number(), numbers),
        (Numbers(names[:2], names[2:]), tuples(numbers, 2) | tuples(numbers, 4)),
        (Numbers(style.notation.duals(1)), tuples(numbers, 1)),
        (IndexSet(names), st.frozensets(columns)),
        (IndexSets(names), st.frozensets(st.frozensets(columns), max_size=3)),
        (Points(2), st.frozensets(tuples(numbers, 2), max_size=3)),
        (Exchange(names), st.builds(Pivot, columns, columns)),
        (Choice.of(style, *options), st.sampled_from(options)),
        *((Entries(m, n), tuples(tuples(numbers, n), m)) for m, n in [(1, 1), (1, 2), (2, 1), (2, 3)]),
        (TableauOf(frame, 2), tuples(tuples(numbers, 5), 3)),
        (TableauOf(penalised, 2), tuples(tuples(entries, 5), 3) | priced),
        (Range(), ends.flatmap(lambda e: st.builds(Interval, *(st.sampled_from([x, None]) for x in e)))),
        (ProgrammeOf(style.notation.duals(2), "w"), programmes),
    ]


@pytest.mark.parametrize("notation", notations())
def test_what_is_written_or_shown_reads_back(notation):
    style = Style.named("fr" if notation in ("lambda", "top-row") else "en", notation)

    @settings(max_examples=25)
    @given(st.tuples(*(st.tuples(st.just(kind), values) for kind, values in kinds_and_values(style))))
    def check(pairs):
        for kind, value in pairs:
            line = kind.write(value)
            assert "\n" not in line
            assert kind.read(line) == value
            assert kind.read(f"{line} # the long way") == value
            shown = kind.read(str(kind.show(value, style))) if kind.name != "sets" or all(value) else value
            assert same_programme(shown, value) if kind.name == "programme" else shown == value

    check()


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_kind_may_be_optional_and_says_so(language):
    style = Style.named(language)
    none = str(style.say("answer.none"))
    for kind in [FreeText(), *(kind for kind, _ in kinds_and_values(style))]:
        optional = replace(kind, optional=True)
        assert optional.read(optional.write(None)) is None
        assert optional.read(str(optional.show(None, style))) is None
        assert none in str(optional.hint(style))
        assert none not in str(kind.hint(style))
        assert str(optional.boxes(style.say("answer.to"), style)[-1].boxes[-1].label) == none


@pytest.mark.parametrize(
    ("typed", "key", "stands_for_it"),
    [
        *[(typed, "1/3", True) for typed in ("0.33", "0,333", ".3333")],
        *[(typed, "1/3", False) for typed in ("0.3", "0.30", "0.34", "0.330", "33/100", "-0.33")],
        ("0.67", "2/3", True),
        ("-0.67", "-2/3", True),
        ("0.66", "2/3", False),
        ("0.13", "1/8", True),
        ("0.41", "41/99", True),
    ],
)
def test_a_decimal_stands_for_what_rounds_to_it(typed, key, stands_for_it):
    assert (Fraction(key) in Number().unrounded(Number().read(typed), Fraction(key))) == stands_for_it


@pytest.mark.parametrize(
    ("kind", "typed", "exact"),
    [
        (Numbers(X[:3]), "0.33; 1/7; -0,67", "1/3; 1/7; -2/3"),
        (Points(2), "(0.33, 1), (2, 1.67)", "(1/3, 1), (2, 5/3)"),
        (Range(), "b >= 1.33", "b >= 4/3"),
        (Entries(1, 2), "0.17 0.5", "1/6 1/2"),
        (DUAL, "min 0.33y1; y1 - 0.67y2 >= 1.33", "min y1/3; y1 - 2y2/3 >= 4/3"),
        (
            TableauOf(Frame.of(PAINT, Style.named("en", "dictionary")), 1),
            "x1=1-0.33x2; z=0",
            "x1=1-x2/3; z=0",
        ),
    ],
)
def test_decimals_move_to_the_simplest_fractions_without_a_key(kind, typed, exact):
    assert kind.unrounded(kind.read(typed), None) == [kind.read(exact)]
    assert kind.unrounded(kind.read(exact), kind.read(typed)) == []


def test_a_decimal_keeps_its_places_when_copied():
    value = Number().read("0.330")
    assert [
        twin.places for twin in (copy.copy(value), copy.deepcopy(value), pickle.loads(pickle.dumps(value)))
    ] == [3] * 3


SECOND = "1 2/3 1/6 0 4 | 0 4/3 -1/6 1 2 | 0 -2/3 5/6 0 20"
RIGHT_DUAL = "min 24y1 + 6y2; 6y1 + y2 >= 5; 4y1 + 2y2 >= 4; y >= 0"


@pytest.mark.parametrize(
    ("kind", "typed", "right", "share"),
    [
        (Number(), "3", "4", "0"),
        (Numbers(X[:4]), "1 2 0 0", "1 3 0 0", "1/2"),
        (Numbers(X[:4]), "0 0 0 0", "1 0 0 0", "0"),
        (Numbers(X[:2], X[2:4]), "1 2 5 5", "1 3", "1/2"),
        (IndexSet(X), "1 2 4", "1 2 3", "1/3"),
        (IndexSet(X), "1 2 3 4", "1 2 3", "1/3"),
        (IndexSet(X), "1 2 3 4 5", "1 2 3 4", "0"),
        (IndexSets(X[:3]), "1 2 | 1 3 | 2 3", "1 2 | 1 3", "0"),
        (IndexSets(X), "1 2", "1 2 | 1 3", "1/2"),
        (Points(2), "(0,0) (1,0) (0,1) (2,2) (3,3)", "(0,0) (1,0) (0,1)", "0"),
        (Exchange(X), "x1, x3", "x1, x4", "1/2"),
        (Exchange(X), "x2, x4", "x1, x4", "0"),
        (Range(), "[2, 6]", "[2, 5]", "1/2"),
        (Range(), "b >= 3", "b >= 2", "0"),
        (Entries(2, 2), "1 0 | 0 1", "1 0 | -1/2 1", "0"),
        (TableauOf(FRAME, 2), "0 4/3 -1/6 1 2 | 1 2/3 1/6 0 4 | 0 -2/3 5/6 0 21", SECOND, "7/9"),
        (TableauOf(FRAME, 2), "1 0 0 0 0 | 0 0 0 1 0 | 0 0 0 0 0", SECOND, "0"),
        (TableauOf(FRAME, 2), "6 4 1 0 24 | 1 2 0 1 6 | -5 -4 0 0 0", SECOND, "0"),
        (DUAL, RIGHT_DUAL.replace("min", "max"), RIGHT_DUAL, "3/4"),
        (DUAL, RIGHT_DUAL + "; 6y1 + y2 <= 5; 4y1 + 2y2 <= 4", RIGHT_DUAL, "1/2"),
        (DUAL, "min 0; y >= 0", RIGHT_DUAL, "0"),
    ],
)
def test_partial_credit(kind, typed, right, share):
    assert kind.overlap(kind.read(typed), kind.read(right)) == Fraction(share)


def test_a_wrong_member_never_adds_credit():
    kind = IndexSet(X)
    subsets = [frozenset(members) for size in range(6) for members in combinations(range(5), size)]
    for right in subsets:
        for value in subsets:
            for wrong in set(range(5)) - right - value:
                assert kind.overlap(value | {wrong}, right) <= kind.overlap(value, right)


@given(programmes, st.lists(numbers.filter(bool), min_size=4, max_size=4))
def test_a_programme_is_the_same_after_scaling_and_reordering(program, factors):
    turned = {"<=": ">=", ">=": "<=", "=": "="}
    rows = [
        Constraint(tuple(k * a for a in row.a), row.rel if k > 0 else turned[row.rel], k * row.b)
        for row, k in zip(program.rows, factors, strict=False)
        if any(row.a) or row.b
    ]
    program = replace(program, rows=tuple(row for row in program.rows if any(row.a) or row.b))
    k = factors[-1]
    sense = program.sense if k > 0 else ({*SENSES} - {program.sense}).pop()
    other = LinearProgram(sense, tuple(k * c for c in program.c), (*rows[::-1], *rows), program.signs)
    assert same_programme(program, replace(other, constant=k * program.constant))


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("y >= 0", "-2y1 <= 0; y2 >= 0", True),
        ("y >= 0", "y1 >= 0", False),
        ("min", "max", False),
        ("24y1 + 6y2", "-24y1 - 6y2", False),
        (">= 5", "= 5", False),
        ("6y1 + y2 >= 5", "-6y1 - y2 >= -5", False),
    ],
)
def test_which_changes_keep_a_programme(old, new, same):
    assert same_programme(DUAL.read(RIGHT_DUAL), DUAL.read(RIGHT_DUAL.replace(old, new))) == same
