import json
from dataclasses import replace
from functools import cache

import pytest

from exgen.errors import InputError
from exgen.exam.verification import check_exam
from exgen.lp.program import Constraint, opposite
from exgen.topics.modelling.stories import SETTINGS
from tests.exams import drawn_exam, drawn_exercises, marked
from tests.topics.pictured import assert_every_key_is_audited, highs_value

stories = pytest.mark.parametrize("story", SETTINGS)


@cache
def class_of(story):
    return drawn_exercises("model", 6, story=story)


def with_side(program, i, b):
    return replace(program, rows=(*program.rows[:i], replace(program.rows[i], b=b), *program.rows[i + 1 :]))


@stories
def test_the_settings_are_spread_evenly(story):
    assert sorted(e.data["setting"] for e in class_of(story)) == sorted(SETTINGS[story] * 2)


@pytest.mark.parametrize("language", ["en", "fr"])
@stories
def test_every_setting_has_words_for_the_largest_size(story, language):
    size = {"sources": 3, "destinations": 4} if story == "transport" else {"variables": 5, "constraints": 4}
    for exercise in drawn_exercises("model", 3, language=language, story=story, **size):
        told = repr(exercise.statement())
        assert all(f"'{number}'" in told for number in (*exercise.problem.b, *exercise.problem.c))
        assert exercise.solution()


@stories
def test_highs_agrees_on_the_change_and_on_the_worth(story):
    for exercise in class_of(story):
        problem, parts = exercise.problem, exercise.parts
        before = highs_value(problem)
        moved = with_side(problem, exercise.row, problem.b[exercise.row] + exercise.delta)
        assert highs_value(moved) - before == pytest.approx(float(parts["change"].key))
        better = 1 if problem.sense == "max" else -1
        for margin in (0, better):
            rows = tuple(replace(r, a=(*r.a, a)) for r, a in zip(problem.rows, exercise.offer, strict=True))
            c = (*problem.c, parts["worth"].key + margin)
            after = highs_value(replace(problem, c=c, rows=rows, signs=(">=0",) * len(c)))
            assert (after != pytest.approx(before)) == bool(margin)


@stories
def test_rows_may_be_reordered_and_scaled_and_the_dual_may_go_with_them(story):
    for exercise in class_of(story):
        first, *others = exercise.problem.rows
        doubled = Constraint(tuple(2 * a for a in first.a), first.rel, 2 * first.b)
        own = replace(exercise.problem, rows=(*others, doubled))
        marks = marked(exercise, {"model": own, "dual": own.dual()})
        assert (marks["model"].verdict, marks["dual"].verdict) == ("correct", "correct")


@stories
def test_a_slip_costs_once_and_is_shown(story):
    for exercise in class_of(story):
        own = with_side(exercise.problem, 0, exercise.problem.b[0] + 100)
        marks = marked(exercise, {"model": own, "dual": own.dual()})
        assert (marks["model"].verdict, marks["dual"].verdict) == ("partial", "follow-through")
        assert str(own.b[0]) in str(marks["model"].feedback)


def test_an_invented_programme_carries_nothing():
    mine, theirs, *_ = class_of("production")
    assert marked(mine, {"model": theirs.problem, "dual": theirs.problem.dual()})["dual"].score < 1


def test_the_sense_and_the_signs_count():
    exercise = class_of("diet")[0]
    turned = replace(exercise.problem, sense=opposite(exercise.problem.sense))
    assert marked(exercise, {"model": turned})["model"].mistake == "wrong-direction"
    unsigned = marked(exercise, {"model": replace(exercise.problem, signs=("free",) * 3)})["model"]
    assert unsigned.verdict == "partial"
    assert "x1 ≥ 0" in str(unsigned.feedback)


@stories
def test_every_key_is_audited(story):
    assert_every_key_is_audited(class_of(story)[:2])


@pytest.mark.parametrize(
    "options",
    [
        {"story": "diet", "constraints": 2, "variables": 4},
        {"story": "diet", "constraints": 2, "variables": 5},
        {"story": "diet", "answers": "fractions"},
        {"pivots": 3, "rule": "bland", "max_denominator": 6},
        {"max_denominator": 1, "max_coefficient": 3},
        {"story": "transport", "destinations": 2},
    ],
)
def test_options(options):
    assert check_exam(drawn_exam({"type": "model", **options})) == []


@pytest.mark.parametrize(
    "options",
    [{"story": "transport", "variables": 4}, {"sources": 3}, {"story": "diet", "pivots": 4}],
)
def test_contradictory_options_are_refused(options):
    with pytest.raises(InputError):
        drawn_exam({"type": "model", **options})


def test_the_teachers_own_programme_is_told_or_refused(tmp_path):
    rows = [{"a": ["6", "4"], "rel": "<=", "b": "24"}, {"a": ["1", "2"], "rel": "<=", "b": "6"}]
    file = tmp_path / "own.json"
    file.write_text(json.dumps({"sense": "max", "c": ["5", "4"], "rows": rows}), encoding="utf-8")
    assert check_exam(drawn_exam({"type": "model", "problem": "own.json"}, folder=tmp_path)) == []
    file.write_text(json.dumps({"sense": "max", "c": ["5", "-4"], "rows": rows}), encoding="utf-8")
    with pytest.raises(InputError, match="no negative number"):
        drawn_exam({"type": "model", "problem": "own.json"}, folder=tmp_path)
