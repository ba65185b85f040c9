"""Every kind reads the teacher's own names, whatever else they may mean."""

from dataclasses import replace

import pytest

from exgen.answers import Exchange, IndexSet, IndexSets, Numbers, ProgrammeOf, Unreadable
from exgen.document.notation import Name
from tests.answers.test_tableaux import SECOND, kind_in

PAIRS = [
    ("tables", "chairs"), ("x_A", "x_B"), ("x11", "x12"), ("y1", "y2"), ("u", "p"), ("x", "y"), ("y", "z"),
    ("a", "b"), ("s", "t"), ("café", "thé"), ("or", "argent"), ("max", "free"), ("euros", "h"), ("in",
    "sort"),
    ("x2", "x1"), ("A", "a"), ("table", "tables"), ("oak_table", "pine_table"), ("хлеб", "œufs"), ("e1", "m"),
    ("none", "two"), ("mars", "mai"), ("c", "r"), ("L1", "R2"), ("alpha", "w"), ("x_1_2", "prod1A"),
]  # fmt: skip
SLACKS = (Name("x_{3}", "x3", ("s1",)), Name("x_{4}", "x4", ("s2",)))


def named(*typed):
    return tuple(Name(rf"\mathit{{{name}}}", name, (f"x{j}",)) for j, name in enumerate(typed, 1))


@pytest.mark.parametrize(("a", "b"), PAIRS)
def test_sets_pivots_and_vectors(a, b):
    names = named(a, b)
    for typed in (f"{b}, x3", f"{{{b}; s1}}", f"the basic variables are {b} and x3"):
        assert IndexSet(names + SLACKS).read(typed) == {1, 2}, typed
    assert IndexSet(names + SLACKS, optional=True).read(a) == {0}
    assert IndexSets(names + SLACKS).read(f"{{{a}, {b}}}, {{{a}, x4}}") == {
        frozenset([0, 1]),
        frozenset([0, 3]),
    }
    for typed in (f"{b} enters, {a} leaves", f"{a} sort et {b} entre", f"{b} in, {a} out"):
        assert Exchange(names + SLACKS).read(typed) == (1, 0), typed
    for typed in (
        f"{b} = 4, {a} = 3",
        f"({a}, {b}) = (3, 4)",
        f"3 {a} and 4 {b}",
        f"{a}: 3 units\n{b}: 4 units",
    ):
        assert Numbers(names, SLACKS).read(typed) == (3, 4), typed


@pytest.mark.parametrize(("a", "b"), PAIRS)
def test_programmes(a, b):
    kind = ProgrammeOf(named(a, b))
    plain = ProgrammeOf(named("x1", "x2")).read("max 40x1 + 25x2; 4x1 + 2x2 <= 80; x2 - x1 >= 0; x1 >= 0")
    for typed in (
        kind.write(plain),
        f"max z = 40 {a} + 25 {b}\ns.t.\nwood: 4 {a} + 2*{b} <= 80\n{a}: {b} - {a} >= 0\n{a} >= 0, {b} free",
    ):
        assert kind.read(typed) == plain, typed


@pytest.mark.parametrize(("a", "b"), PAIRS)
@pytest.mark.parametrize("notation", ["tableau", "dictionary"])
def test_tableaux(a, b, notation):
    kind = kind_in(notation)
    kind = replace(kind, frame=replace(kind.frame, names=named(a, b) + SLACKS))
    grid = kind.frame.style.notation.grid(SECOND)
    labelled = f"{b} {a} x3 x4 b\n{a} 2/3 1 1/6 0 4\nx4 4/3 0 -1/6 1 2\nz -2/3 0 5/6 0 20"
    for typed in (kind.write(grid), *[labelled] * (notation == "tableau")):
        assert kind.read(typed) == grid, typed


def test_the_usual_names_still_work():
    names = named("tables", "chaises")
    assert (
        Numbers(names).read("x2 = 4, TABLES = 3")
        == Numbers(names).read("On fait 3 tables et 4 chaises")
        == (3, 4)
    )
    assert ProgrammeOf(names).read("max x1 + chaises; x >= 0").signs == (">=0", ">=0")
    assert IndexSet(named("café", "x_A")).read("CAFE, $x_{a}$") == {0, 1}


@pytest.mark.parametrize(
    "typed", ["tables, chiars", "tables and chair", "tables or chairs", "tables, stools"]
)
def test_a_misspelt_name_is_not_prose(typed):
    with pytest.raises(Unreadable) as refusal:
        IndexSet(named("tables", "chairs")).read(typed)
    assert "qq" not in str(refusal.value.arguments)
