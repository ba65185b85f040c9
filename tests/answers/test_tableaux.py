"""Tableaux as each notation prints them, and as students retype them."""

from dataclasses import replace
from fractions import Fraction

import pytest

from exgen.answers import TableauOf, Unreadable
from exgen.document.blocks import Table
from exgen.document.lp_blocks import Frame
from exgen.document.notation import notations
from exgen.document.style import Style
from exgen.lp.numbers import with_m
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau

PAINT = LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2]], [24, 6])
SECOND = Tableau.initial(PAINT).pivot(Pivot(0, 2))
PENALISED = (
    Fraction(5),
    with_m(Fraction(4), Fraction(-1, 2)),
    with_m(Fraction(0), Fraction(-1)),
    Fraction(0),
)


def kind_in(notation):
    return TableauOf(Frame.of(PAINT, Style.named("en", notation)), 2)


def printed(block):
    """The cells of each line, as LaTeX and as plain text."""
    if isinstance(block, Table):
        texts = [[cell.text for cell in row] for row in block.rows]
        return [["".join(s.value for s in t.spans) for t in row] for row in texts], [
            list(map(str, r)) for r in texts
        ]
    return [[line.left, *(" ".join(term) for term in line.terms)] for line in block.lines], None


@pytest.mark.parametrize("notation", notations())
@pytest.mark.parametrize("sense", ["max", "min"])
@pytest.mark.parametrize("big_m", [False, True])
def test_what_is_printed_reads_back(notation, sense, big_m):
    frame = Frame.of(replace(PAINT, sense=sense), Style.named("en", notation))
    frame = replace(frame, c=PENALISED) if big_m else frame
    tableau = SECOND.with_objective(sense, frame.c)
    kind, grid = TableauOf(frame, 2), frame.style.notation.grid(tableau)
    source, plain = printed(frame.show(tableau))
    spellings = [kind.write(grid), r" \\ ".join(" & ".join(row) for row in source)]
    if plain:
        spellings += ["\n".join(gap.join(row) for row in plain) for gap in ("  ", "\t", " | ", "; ")]
    assert [kind.read(typed) for typed in spellings] == [grid] * len(spellings)


# fmt: off
@pytest.mark.parametrize(("notation", "typed"), [
    ("tableau", "1 2/3 1/6 0 4 | 0 4/3 -1/6 1 2 | 0 -2/3 5/6 0 20"),
    ("tableau", "1 2/3 1/6 0 | 4\n0 4/3 -1/6 1 | 2\n--------+--\n0 -2/3 5/6 0 | 20"),
    ("tableau", "1 2/3 1/6 0 | 4; 0 4/3 -1/6 1 | 2; 0 -2/3 5/6 0 | 20"),
    ("tableau", "z: 0 -2/3 5/6 0 20 | x1: 1 2/3 1/6 0 4 | x4: 0 4/3 -1/6 1 2"),
    ("tableau", "1 0 -2/3 5/6 0 20 | 0 1 2/3 1/6 0 4 | 0 0 4/3 -1/6 1 2"),
    ("tableau", "0 -2/3 5/6 0 20\nx1 1 2/3 1/6 0 4\ns2 0 4/3 -1/6 1 2"),
    ("tableau", "x2 x1 x3 x4 b\n2/3 1 1/6 0 4\n4/3 0 -1/6 1 2\n-2/3 0 5/6 0 20"),
    ("tableau", "x1 x2 x3 x4 z rhs\n1 2/3 1/6 0 0 4\n0 4/3 -1/6 1 0 2\n0 -2/3 5/6 0 1 20"),
    ("tableau", "| base | x1 | x2 | s1 | s2 | b |\n|:-:|-|-|-|-|-|\n| x1 | 1 | 2/3 | 1/6 | 0 | 4 |\n"
                "| x4 | 0 | 1 1/3 | -1/6 | 1 | 2 |\n| **z** | 0 | - 2/3 | 5/6 | 0 | 20 |"),
    ("tableau", "T1 = [[1, 2/3, 1/6, 0, 4], [0, 4/3, -1/6, 1, 2], [0, -2/3, 5/6, 0, 20]]"),
    ("tableau", "L1: 1,2/3,1/6,0|4\nL2: 0,4/3,-1/6,1|2\nL3: 0,-2/3,5/6,0|20"),
    ("tableau", "1 ⅔ ⅙ 0 4\r\n0 1⅓ −⅙ 1 2\r\n0 −⅔ ⅚ 0 20 (not optimal)"),
    ("top-row", "0 -2/3 5/6 0 20 | 1 2/3 1/6 0 4 | 0 4/3 -1/6 1 2"),
    ("top-row", "1 2/3 1/6 0 4 x1 | 0 4/3 -1/6 1 2 t2 | 0 -2/3 5/6 0 20 z"),
    ("cj-zj", "1 2/3 1/6 0 4 | 0 4/3 -1/6 1 2 | 0 2/3 -5/6 0 20"),
    ("cj-zj", "1 2/3 1/6 0 4 | 0 4/3 -1/6 1 2 | 0 2/3 -5/6 0"),
    ("cj-zj", "5 1 2/3 1/6 0 4 | 0 0 4/3 -1/6 1 2 | 5 10/3 5/6 0 20 | 0 2/3 -5/6 0"),
    ("cj-zj", "5 4 0 0\n1 2/3 1/6 0 4\n0 4/3 -1/6 1 2\n0 2/3 -5/6 0 20"),
    ("cj-zj", "x1 5 1 2/3 1/6 0 4\ns2 0 0 4/3 -1/6 1 2\nZj - Cj 0 -2/3 5/6 0 20"),
    ("dictionary", "z = 20 + 2/3x2 - 5x3/6, x1 = 4 - (2/3)x2 - x3/6, x4 = x3/6 + 2 - 4/3*x2"),
    ("dictionary", "x1 = (24 - 4x2 - s1)/6\nx4 = 2 - 4/3 x2 + 1/6 x3\n=====\nz = 20 + 2/3 x2 - 5/6 x3"),
    ("dictionary", "1 2/3 1/6 0 4 | 0 4/3 -1/6 1 2 | 0 2/3 -5/6 0 20"),
])
def test_a_retyped_tableau(notation, typed):
    kind = kind_in(notation)
    assert kind.read(typed) == kind.frame.style.notation.grid(SECOND)


@pytest.mark.parametrize(("notation", "typed", "cause"), [
    ("tableau", "1 0 0 0 4 | 0 1 0 0 2", "rows"),
    ("tableau", "1 0 0 4 | 0 1 0 0 2 | 0 0 0 0 0", "count"),
    ("tableau", "1 0 0 0 4 2 | 0 1 0 0 2 2 | 3 0 0 0 0 2", "count"),
    ("tableau", "1 0 0 0 4 | 0 1 0 0 2 | 0 0 M 0 0", "number"),
    ("tableau", "z 1 0 0 0 4 | 0 1 0 0 2 | z 0 0 1 0 0", "objective_row"),
    ("tableau", "x2 x3 b\n1 0 0 0 4\n0 1 0 0 2\n0 0 1 0 0", "header"),
    ("tableau", "1 02-Mar 0 0 4 | 0 1 0 0 2 | 0 0 1 0 0", "date"),
    ("cj-zj", "1 0 0 0 4 | 0 1 0 0 2 | 5 4 0 0 28 | 0 0 0 0 27", "two_readings"),
    ("tableau", "1 0 2 1 1 4 | 0 1 3 2 5 2 | 0 0 2 3 4 9", "count"),
    ("cj-zj", "1 0 1 0 4 4 | 0 1 0 1 2 2 | 0 0 1 0 9", "count"),
    ("cj-zj", "2 0 0 0 4 | 0 2 0 0 2 | 0 0 0 0", "no_value"),
    ("dictionary", "2x1 = 4; x4 = 2; z = 0", "equation"),
    ("dictionary", "x1 = 4; x4 = 2; x2 = 0", "objective_row"),
])
def test_an_unclear_tableau_is_refused(notation, typed, cause):
    with pytest.raises(Unreadable) as refusal:
        kind_in(notation).read(typed)
    assert refusal.value.key == f"unreadable.{cause}"
# fmt: on


def test_entries_with_m():
    kind = TableauOf(replace(kind_in("tableau").frame, c=PENALISED), 1)
    for typed in (
        "3-2M -M+1 (1/2)M M/2 -2M",
        "3 - 2M  1 - m  ½M  0.5*M -2M",
        "3−2M; 1-M; 1/2 M; (2M)/4; -2 M",
    ):
        assert kind.write(kind.read(f"1 0 0 0 1\n{typed}")) == "1 0 0 0 1 | 3-2M 1-M (1/2)M (1/2)M -2M"
