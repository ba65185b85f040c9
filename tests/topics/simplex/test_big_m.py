from dataclasses import replace

import pytest

from exgen.lp.program import LinearProgram
from tests.exams import marked
from tests.topics.methods import (
    DIET,
    assert_every_key_is_audited,
    highs_value,
    key,
    options_id,
    set_on,
    sound,
    verdicts,
)

ROWS = "1 2 3 -1 0 1 0 5 | 2 2 1 0 -1 0 1 6 | "


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sense": "max", "pivots": 2},
        {"form": "general"},
        {"rule": "bland", "artificials": 1},
        {"max_denominator": 1, "pivots": 2, "artificials": 1},
    ],
    ids=options_id,
)
def test_options_give_what_highs_finds(options):
    for exercise in sound({"type": "big-m", "infeasible": "some", **options}):
        assert key(exercise, "z") == highs_value(exercise.problem)
        assert len(exercise.method.run.pivots) == options.get("pivots", 3)


def test_m_stays_a_symbol(tmp_path):
    exercise = set_on("big-m", DIET, tmp_path)
    assert verdicts(exercise, {"tableau0": ROWS + "3-3M 4-4M -4M+5 M M 0 0 -11M"}) == ["correct"]
    mark = marked(exercise, {"tableau0": ROWS + "3-3M 4-4M 5-3M M M 0 0 -11M"})["tableau0"]
    assert (mark.verdict, mark.mistake) == ("partial", "one-entry")
    assert "5 - 4M, not 5 - 3M" in str(mark.feedback)


def test_a_misread_cost_costs_once(tmp_path):
    exercise = set_on("big-m", DIET, tmp_path)
    misread = set_on("big-m", replace(DIET, c=(DIET.c[0] - DIET.c[0] / 6, *DIET.c[1:])), tmp_path)
    first, *later = verdicts(exercise, {name: part.key for name, part in misread.parts.items()})
    assert first == "partial"
    assert set(later) == {"correct", "follow-through"}


def test_an_artificial_left_positive_means_none(tmp_path):
    empty = LinearProgram.from_arrays([1, 1], [[1, 2], [1, 1]], [8, 3], relations=[">=", "<="])
    exercise = set_on("big-m", empty, tmp_path, infeasible="never")
    assert verdicts(exercise, {"basis": "none", "x": "none", "z": "3"}) == ["correct", "correct", "wrong"]


def test_the_audit_notices_any_wrong_key(tmp_path):
    assert_every_key_is_audited(set_on("big-m", DIET, tmp_path))
