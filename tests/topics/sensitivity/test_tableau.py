from fractions import Fraction

import pytest

from exgen.errors import InputError
from exgen.lp.linear_algebra import inverse, times
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot
from exgen.render.terminal import to_text
from tests.exams import marked
from tests.topics.adopted import sound_on_awkward
from tests.topics.methods import (
    DIET,
    PAINT,
    assert_every_key_is_audited,
    highs_value,
    key,
    options_id,
    set_on,
    slipped,
    sound,
    verdicts,
)

TWO = LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2]], [24, 6])
# At (2, 0) all three rows are tight.
FAN = LinearProgram.from_arrays([3, 1], [[1, 1], [2, 1], [1, -1]], [2, 4, 2])


@pytest.mark.parametrize(
    "options",
    [{"from_basis": "vertex"}, {"task": "read", "sense": "min"}, {"form": "equalities"}],
    ids=options_id,
)
def test_half_of_the_drawn_bases_are_optimal(options):
    exercises = sound({"type": "tableau", **options}, variants=2)
    assert sorted(key(each, "optimal") for each in exercises) == ["no", "yes"]
    for each in exercises:
        assert (each.basis.value == highs_value(each.problem)) == (key(each, "optimal") == "yes")


def test_half_of_the_pivots_move_the_vertex():
    exercises = sound({"type": "tableau", "task": "pivots"}, variants=4)
    assert sorted(key(each, "moves") for each in exercises) == ["no", "no", "yes", "yes"]
    assert all(len(key(each, "pivots")) > 1 for each in exercises)


def test_building_from_a_vertex(tmp_path):
    exercise = set_on("tableau", TWO, tmp_path, from_basis="(4, 0)")
    answers = {"basis": "x1, x4", "matrix": "6 0 | 1 1", "inverse": "1/6 0 | -1/6 1", "optimal": "no"}
    assert set(verdicts(exercise, answers)) == {"correct"}
    for typed in ("z = 20 + 2/3 x2 - 5/6 x3", "20; 0; 2/3; -5/6; 0", "(120 + 4x2 - 5x3)/6"):
        assert verdicts(exercise, {"objective": typed}) == ["correct"]
    assert verdicts(exercise, {"objective": "5 x1 + 4 x2"}) == ["wrong"]


def test_any_basis_of_a_degenerate_vertex_is_right(tmp_path):
    exercise = set_on("tableau", FAN, tmp_path, from_basis="(2, 0)")
    for basis in ("x1 x3 x4", "x1 x4 x5", "x1 x2 x3"):
        named = set_on("tableau", FAN, tmp_path, from_basis=basis)
        answers = {"basis": basis, **{name: key(named, name) for name in ("matrix", "inverse", "tableau")}}
        assert set(verdicts(exercise, answers)) == {"correct"}


def test_a_wrong_matrix_costs_once(tmp_path):
    exercise = set_on("tableau", TWO, tmp_path, from_basis="x1 x2")
    own = inverse(B := slipped(key(exercise, "matrix"), 1, 1))
    b, y = times(own, TWO.b), tuple(5 * p + 4 * q for p, q in zip(*own, strict=True))
    z = 5 * b[0] + 4 * b[1]
    grid = ((1, 0, *own[0], b[0]), (0, 1, *own[1], b[1]), (0, 0, *y, z))
    answers = {"matrix": B, "inverse": own, "tableau": grid, "objective": (z, 0, 0, -y[0], -y[1])}
    assert verdicts(exercise, answers) == ["partial", *["follow-through"] * 3]


def test_reading_names_its_mistakes(tmp_path):
    exercise = set_on("tableau", TWO, tmp_path, task="read", optimal="yes")
    marks = marked(exercise, {"basis": "x3 x4", "z": "-21", "y": "-3/4; -1/2", "x": "3; 3/2"})
    found = [marks[name].mistake for name in ("basis", "z", "y", "x")]
    assert found == ["nonbasic-set", "objective-sign", "dual-sign", None]


def test_the_next_value_follows_the_students_pivot(tmp_path):
    exercise = set_on("tableau", TWO, tmp_path, task="pivots", from_basis="x3 x4")
    assert (
        verdicts(exercise, {"pivots": "{x1, x3}, {x2, x4}", "next": "20", "moves": "yes"}) == ["correct"] * 3
    )
    assert verdicts(exercise, {"bland": Pivot(1, 3), "next": Fraction(12)}) == ["wrong", "follow-through"]
    assert marked(exercise, {"pivots": "{x1, x4}, {x2, x4}"})["pivots"].mistake == "ratio-test"


@pytest.mark.parametrize("task", ["build", "read"])
def test_the_audit_notices_any_wrong_key(task, tmp_path):
    assert_every_key_is_audited(set_on("tableau", DIET, tmp_path, task=task))


def test_a_printed_tableau_needs_no_programme(tmp_path):
    exercise = set_on("tableau", DIET, tmp_path, task="read")
    told = to_text(exercise.particulars())
    assert "minimised" in told
    assert "≥" in told


@pytest.mark.parametrize("options", [{"from_basis": "vertex"}, {"task": "read"}], ids=options_id)
def test_awkward_programmes(options):
    sound_on_awkward("tableau", count=16, **options)


def test_an_optimal_basis_has_no_next_pivot(tmp_path):
    with pytest.raises(InputError, match="no next pivot"):
        set_on("tableau", PAINT, tmp_path, task="pivots", from_basis="x1 x2 s3 s4")
