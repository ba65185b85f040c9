from fractions import Fraction

import pytest

from exgen.answers import Interval
from exgen.document.blocks import Together
from exgen.errors import InputError
from exgen.lp.numbers import dot, vector
from exgen.lp.pivot_rules import Rule, run_simplex
from exgen.lp.program import Constraint, LinearProgram
from exgen.lp.tableau import Tableau
from exgen.questions.second_opinion import Disagreement, SecondOpinion
from exgen.topics.sensitivity.changed_programme import with_row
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
    spoilt,
    verdicts,
)


@pytest.fixture(scope="module")
def drawn():
    return sound("sensitivity", variants=4)


def study(exercise, kind):
    return next(each for each in exercise.studies if each.change["kind"] == kind)


def changed(exercise, kind):
    return exercise.stated.after(study(exercise, kind).change).program


@pytest.mark.parametrize(
    "options",
    [
        {"sense": "min"},
        {"variables": 2, "answers": "fractions", "show_tableau": False},
        {"optimum": "degenerate"},
    ],
    ids=options_id,
)
def test_each_change_gives_what_highs_finds(options):
    for exercise in sound({"type": "sensitivity", **options}, variants=2):
        z = exercise.stated.best.value
        assert z + key(exercise, "worth") == highs_value(changed(exercise, "worth"))
        assert key(exercise, "newz") == highs_value(changed(exercise, "b"))
        assert z != key(exercise, "z") == highs_value(changed(exercise, "row"))
        assert (key(exercise, "enters") == "no") == (z == highs_value(changed(exercise, "column")))


@pytest.mark.parametrize("options", [{}, {"form": "equalities"}], ids=options_id)
def test_with_reoptimise_each_change_takes_a_pivot(options):
    for exercise in sound({"type": "sensitivity", "reoptimise": True, **options}, variants=2):
        for kind, z in (("b", "newz"), ("c", "z_2"), ("column", "z_3")):
            assert key(exercise, z) == highs_value(changed(exercise, kind))
        assert {"pivot1", "pivot1_2", "pivot1_3"} < exercise.parts.keys()


def test_the_new_variable_helps_in_half_of_the_variants(drawn):
    assert sorted(key(exercise, "enters") for exercise in drawn) == ["no", "no", "yes", "yes"]


def test_the_ranges_of_the_paint_problem(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path)
    books = {"b_{1}": "[20; 36]", "b_{2}": "[4; 20/3]", "c_{1}": "[2; 6]", "c_{2}": "[10/3; 10]"}
    answers = {name: books[asked.symbol] for name, asked in study(exercise, "ranges").ranges.items()}
    assert set(verdicts(exercise, answers)) == {"correct"}


def test_a_wrong_range_is_refuted(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path)
    (low, high), datum = key(exercise, "rhs"), study(exercise, "ranges").ranges["rhs"].ranging.datum
    for given, verdict, words in [
        (Interval(low, None), "partial", "< 0"),
        (Interval(datum, high), "partial", "still optimal"),
        (Interval(low - datum, high - datum), "wrong", "range of the change"),
    ]:
        mark = marked(exercise, {"rhs": given})["rhs"]
        assert mark.verdict == verdict
        assert words in str(mark.feedback)


def test_wrong_prices_are_carried_but_zeros_are_not(drawn):
    for exercise in drawn:
        y, (column, cost) = tuple(-price for price in key(exercise, "y")), study(exercise, "column").column
        own = {"y": y, "worth": dot(y, study(exercise, "worth").rise), "reduced": cost - dot(y, column)}
        assert verdicts(exercise, own)[1:] == ["follow-through"] * 2
        assert verdicts(exercise, {"y": "0; 0; 0", "worth": "0", "reduced": cost})[1:] == ["wrong"] * 2
        other = {"yes": "no", "no": "yes"}[key(exercise, "enters")]
        assert (
            verdicts(exercise, {"reduced": -key(exercise, "reduced"), "enters": other})[1] == "follow-through"
        )
        assert verdicts(exercise, {"reduced": "0", "enters": other}) == ["wrong"] * 2


def test_a_linked_exercise_keeps_the_earlier_answer_to_itself(drawn):
    linked = sound("simplex", {"type": "sensitivity", "same_as": 1})[0]
    assert [any(isinstance(b, Together) for b in e.statement()) for e in (drawn[0], linked)] == [True, False]


def test_the_audit_notices_any_wrong_key(tmp_path):
    assert_every_key_is_audited(set_on("sensitivity", DIET, tmp_path))


HERS = (
    "prices; range b1 c2; b1 = 40; c1 + 2; a11 = 3; column 1 2 1 0, c = 5; x1 + x2 <= 4; c1 = 3 + t; "
    "unbounded c1 = t; worth b2 - 1; imputed x2; rate b1 b2"
)


def test_her_own_changes(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, changes=HERS)
    answers = {"b1": "20 <= b1 <= 36", "c2": "[10/3; 10]", "kept": "no", "newx": "6; 0", "newz": "30"}
    answers |= {
        "kept_4": "no",
        "z_4": "28",
        "trange": "[-1; 3]",
        "tvalue": "z = 15 + 3t",
        "unbounded": "none",
    }
    answers |= {"worth": "-1/2", "imputed": "4", "rate": "3/2", "slack_7": "-1/2", "z_7": "20"}
    assert set(verdicts(exercise, answers)) == {"correct"}


@pytest.mark.parametrize(
    "options",
    [
        {"changes": "b1 = 40; c1 + 2; a11 = 3; x1 + x2 <= 4; b1 = 25 + t; imputed x1"},
        {"changes": "b2 = -1; column 1 2 1 0, c = 5", "reoptimise": True},
        {"changes": "b1 = 40; c1 + 1/2; range c1", "report": True},
    ],
    ids=options_id,
)
def test_the_audit_notices_a_wrong_key_of_her_changes(options, tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, **options)
    keys = {name: part.key for name, part in exercise.parts.items()}
    for name, value in ((k, v) for k, v in keys.items() if not exercise.parts[k].spare):
        with pytest.raises(Disagreement):
            exercise.audit(
                {**keys, name: (0, 0) if value is None and "x" in name else spoilt(value)}, SecondOpinion()
            )


def test_a_change_may_leave_no_optimum(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, changes="b2 = -1; column -1 0 0 0, c = 1")
    assert verdicts(exercise, {"newx": "none", "newz": "infeasible", "z": "unbounded"}) == ["correct"] * 3
    assert verdicts(exercise, {"newz": "21"}) == ["wrong"]


def test_the_parameters_that_make_it_unbounded(tmp_path):
    ramp = LinearProgram.from_arrays([3, 1], [[1, -2], [-1, 1]], [4, 2])  # its rays are (2, 1) and (1, 1)
    exercise = set_on("sensitivity", ramp, tmp_path, changes="unbounded c1 = t")
    assert [verdicts(exercise, {"unbounded": t}) for t in ("t > -1", "t < -1")] == [["correct"], ["wrong"]]


def test_a_report_tells_only_what_is_within_its_ranges(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, changes="b1 = 28; b1 = 40", report=True)
    assert (key(exercise, "newz"), key(exercise, "newz_2")) == (24, None)
    assert verdicts(exercise, {"newz_2": "30"}) == ["correct"]  # solved by hand


def test_a_slip_in_the_changed_tableau_costs_once(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, changes="c1 = 8", reoptimise=True)
    grid, start = exercise.style.notation.grid, study(exercise, "c").after.start
    body = slipped(start.body, 0, start.width)
    own = Tableau.from_entries("max", start.basis, body, start.costs)
    last = own.pivot(pivot := run_simplex(own, Rule.DANTZIG).pivots[0])
    answers = {
        "start": grid(own),
        "pivot1": pivot,
        "tableau1": grid(last),
        "x": last.point[:2],
        "z": last.value,
    }
    assert set(verdicts(exercise, answers)[1:]) <= {"correct", "follow-through"}


def test_the_new_value_follows_the_new_point(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, changes="b1 = 28")
    assert verdicts(exercise, {"newx": "5; 2", "newz": "33"})[1] == "follow-through"
    assert verdicts(exercise, {"newx": "3; 3/2", "newz": "21"})[1] == "wrong"


def test_drawn_changes_are_of_the_size_of_her_numbers():
    text = "max 400 x1 + 250 x2\n4 x1 + 2 x2 <= 8000\n2 x1 + 3 x2 <= 7200\nx2 - x1 >= 0\nx1, x2 >= 0"
    for exercise in sound({"type": "sensitivity", "problem": text}, variants=6):
        assert 125 <= study(exercise, "column").column[1] <= 800
        assert all(not by % 100 for by in study(exercise, "worth").rise)


def test_the_ranges_are_those_of_the_stated_basis(tmp_path):
    tied = LinearProgram.from_arrays([3, 3], [[1, 3], [1, 1]], [18, 8])
    ranges = [
        key(set_on("sensitivity", tied, tmp_path, changes="range c1", at_basis=basis), "c1")
        for basis in ("x1 x2", "x1 s1")
    ]
    assert ranges == [(1, 3), (3, None)]


@pytest.mark.parametrize("options", [{}, {"reoptimise": True}], ids=options_id)
def test_awkward_programmes(options):
    sound_on_awkward("sensitivity", count=16, **options)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("b7 = 3", "does not have"),
        ("b = 1 2", "too few or too many"),
        ("worth b1 = 40", "leaves the range"),
        ("x1 + x9 <= 3", "cannot be read"),
        ("x1 + x2 = 3", "not understood"),
        ("range a11", "can only be about"),
    ],
)
def test_refusals(changes, words, tmp_path):
    with pytest.raises(InputError, match=words):
        set_on("sensitivity", PAINT, tmp_path, changes=changes)


def test_a_constraint_that_her_text_tells_is_not_printed(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path, changes="write x1 + x2 >= 37/8")
    assert "37" not in repr([(part.lead, part.prompt) for part in exercise.parts.values()])
    own = with_row(PAINT, Constraint(vector([1, 1]), ">=", Fraction(4)))
    answers = {"programme": own, "slack": "1/2", "kept": "yes"}
    assert verdicts(exercise, answers) == ["partial", "follow-through", "follow-through"]


def test_a_new_variable_keeps_clear_of_her_names():
    text = "max 3 a + 2 b\na + b <= 4\n2 a + b <= 7\na >= 0\nb free"
    table = {"type": "sensitivity", "problem": text, "changes": "column 1 1, c = 5", "reoptimise": True}
    (exercise,) = sound(table, variants=1)
    names = [name.typed for name in study(exercise, "column").new_frame.names]
    assert len(set(names)) == len(names) == 6
