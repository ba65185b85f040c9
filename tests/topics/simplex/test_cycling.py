import pytest

from exgen.errors import InputError
from exgen.lp.program import LinearProgram
from exgen.render.terminal import to_text
from tests.exams import drawn_exam, marked
from tests.topics.methods import (
    PAINT,
    assert_every_key_is_audited,
    highs_value,
    key,
    options_id,
    set_on,
    sound,
    verdicts,
)

CHVATAL = LinearProgram.from_arrays(
    [10, -57, -9, -24], [["1/2", "-11/2", "-5/2", 9], ["1/2", "-3/2", "-1/2", 1], [1, 0, 0, 0]], [0, 0, 1]
)


@pytest.mark.parametrize(
    "options",
    [
        {"variables": 3, "sense": "min"},
        {"rule": "lexicographic", "pivots": 1, "answers": "fractions"},
        {"case": "cycle"},
        {"case": "cycle", "rule": "lexicographic", "variables": 5},
    ],
    ids=options_id,
)
def test_z_stays_at_zero_and_the_optimum_is_that_of_highs(options):
    for exercise in sound({"type": "cycling", **options}):
        asked = exercise.pivoting.run
        assert {tableau.value for tableau in asked.tableaux} == {0}
        assert (asked.last == asked.tableaux[0]) == ("case" in options)
        assert 0 != key(exercise, "z") == highs_value(exercise.problem)


@pytest.mark.parametrize(("n", "count"), [(2, 3), (3, 7), (4, 15)])
def test_the_cubes_differ_and_every_vertex_is_visited(n, count):
    first, second = sound({"type": "cycling", "case": "klee-minty", "variables": n}, variants=2)
    assert first.problem != second.problem
    assert verdicts(first, {"count": str(count), "z": str(first.problem.b[-1])}) == ["correct"] * 2
    assert verdicts(first, {"count": str(count + 1)}) == ["wrong"]


@pytest.mark.parametrize(
    ("rule", "escape"), [("bland", "x1 enters, x4 leaves"), ("lexicographic", "x1 enters, x6 leaves")]
)
def test_the_textbook_cycle(rule, escape, tmp_path):
    exercise = set_on("cycling", CHVATAL, tmp_path, "dictionary", rule=rule)
    answers = {"pivot6": "x6 enters, x4 leaves", "escape": escape, "x": "1; 0; 1; 0"}
    assert verdicts(exercise, answers) == ["correct"] * 3
    assert "6 pivots earlier" in to_text(exercise.solution())
    assert marked(exercise, {"basis": "x5 x6 x7"})["basis"].verdict == "wrong"
    assert_every_key_is_audited(exercise)


def test_refusals(tmp_path):
    with pytest.raises(InputError, match="never stalls"):
        set_on("cycling", PAINT, tmp_path)
    for options, cause in [
        ({"case": "cycle", "variables": 3}, "4 variables"),
        ({"case": "klee-minty", "variables": 5}, "at most"),
    ]:
        with pytest.raises(InputError, match=cause):
            drawn_exam({"type": "cycling", **options})
