from dataclasses import replace

import pytest

from exgen.errors import InputError
from exgen.lp.program import LinearProgram
from exgen.render.terminal import to_text
from exgen.topics.simplex.mirror_working import mirror_program
from tests.exams import marked
from tests.topics.methods import (
    DIET,
    PAINT,
    assert_every_key_is_audited,
    highs_value,
    key,
    options_id,
    set_on,
    sound,
    verdicts,
)

MIRROR = LinearProgram.from_arrays(
    [14, 12, 12], [[1, -2, 2], [1, 3, -1]], [1, 3], sense="min", relations=">="
)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sense": "max", "mirror": True},
        {"rule": "any", "answers": "fractions"},
        {"rule": "bland", "max_denominator": 1},
        {"constraints": 2, "optimum": "multiple"},
        {"pivots": 3, "optimum": "degenerate"},
        {"infeasible": "always", "mirror": True},
    ],
    ids=options_id,
)
def test_options_give_what_highs_finds(options):
    for exercise in sound({"type": "dual-simplex", "infeasible": "some", **options}):
        assert key(exercise, "z") == highs_value(exercise.problem)
        assert len(exercise.run.pivots) == options.get("pivots", 2)


def test_the_course_examples(tmp_path):
    answers = {
        "pivot1": "x1 enters, x5 leaves",
        "tableau2": "0 1 5/2 -1 1/2 2 | 1 0 -2 1 -1 1 | 0 0 1 1 1 -11",
    }
    assert verdicts(set_on("dual-simplex", DIET, tmp_path), answers) == ["correct"] * 2
    exercise = set_on("dual-simplex", MIRROR, tmp_path, "top-row", mirror=True)
    last = "0 0 -8 -6 -8 30 | 1 0 4/5 -3/5 -2/5 9/5 | 0 1 -3/5 1/5 -1/5 2/5"
    assert verdicts(exercise, {"tableau2": last, "y": "6; 8"}) == ["correct"] * 2
    text = to_text(exercise.solution())
    assert (
        text.index("y2 enters and u2 leaves")
        < text.index("y1 enters and u1 leaves")
        < text.index("same value 30")
    )


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_mirror_has_the_same_value(sense):
    for exercise in sound({"type": "dual-simplex", "sense": sense}):
        assert key(exercise, "z") == highs_value(mirror_program(exercise.problem))


def test_mistakes_and_follow_through(tmp_path):
    exercise = set_on("dual-simplex", DIET, tmp_path)
    marks = marked(exercise, {"pivot1": "x2 enters, x5 leaves", "y": "-1; -1", "z": "-11", "x": "none"})
    assert [marks[part].mistake for part in ("pivot1", "y", "z", "x")] == [
        "ratio-test",
        "dual-sign",
        "objective-sign",
        None,
    ]
    misread = replace(DIET, rows=(DIET.rows[0], replace(DIET.rows[1], b=DIET.b[1] + 1)))
    theirs = {name: part.key for name, part in set_on("dual-simplex", misread, tmp_path).parts.items()}
    assert set(verdicts(exercise, theirs)[2:]) == {"correct", "follow-through"}


def test_the_audit_notices_any_wrong_key(tmp_path):
    assert_every_key_is_audited(set_on("dual-simplex", DIET, tmp_path))


def test_a_feasible_start_is_refused(tmp_path):
    with pytest.raises(InputError, match="nothing to do"):
        set_on("dual-simplex", PAINT, tmp_path)


def test_without_a_dual_feasible_start_the_primal_method_follows(tmp_path):
    mixed = LinearProgram.from_arrays([2, -1], [[1, 1], [2, 1]], [2, 8], relations=[">=", "<="])
    exercise = set_on("dual-simplex", mixed, tmp_path)
    answers = {"pivot1": "x2 enters, x3 leaves", "phase2": "1 1 -1 0 2; 1 0 1 1 6; -3 0 1 0 -2", "x": "4; 0"}
    assert verdicts(exercise, answers) == ["correct"] * 3
    assert "w = -2x1 - x2" in to_text(exercise.statement())
    assert_every_key_is_audited(exercise)
