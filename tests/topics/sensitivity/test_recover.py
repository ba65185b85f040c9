from dataclasses import replace

import pytest
import sympy

from exgen.document.notation import notations
from exgen.lp.numbers import dot
from exgen.render.terminal import to_text
from exgen.topics.sensitivity.pivot_equations import deductions, equations
from tests.exams import marked
from tests.topics.methods import (
    DIET,
    PAINT,
    assert_every_key_is_audited,
    key,
    options_id,
    set_on,
    sound,
    verdicts,
)


@pytest.mark.parametrize(
    "options", [{}, {"sense": "min"}, {"variables": 2, "answers": "fractions"}], ids=options_id
)
def test_the_sheet_has_one_solution(options):
    """SymPy solves [A | b] = B T and c̄ = c − c_B T for every unknown at once."""
    for exercise in sound({"type": "recover", **options}):
        problem, tableau, hidden = exercise.problem, exercise.best.tableau, exercise.data["column"]
        form = problem.equality_form()
        data = sympy.Matrix([*((*row.a, row.b) for row in form.rows), (*form.c, 0)])
        shown, truth = sympy.Matrix([*tableau.body, tableau.costs]), {}
        lost = [(i, j) for i in range(problem.m) for j in (hidden, form.n)]
        lost += [(problem.m, j) for j in range(problem.n) if j != exercise.data["anchor"]]
        for matrix, places in ((data, lost), (shown, exercise.gaps.values())):
            for place in places:
                truth[unknown := sympy.Dummy()] = matrix[place]
                matrix[place] = unknown
        gaps = data - data[:, list(tableau.basis)] * shown[:-1, :]
        gaps[-1, :] -= shown[-1, :]
        assert sympy.solve([gap for gap in gaps if gap != 0], list(truth), dict=True) == [truth]


@pytest.mark.parametrize("notation", notations())
def test_no_missing_cost_is_printed(notation, tmp_path):
    exercise = set_on("recover", replace(PAINT, c=tuple(c * 97 for c in PAINT.c)), tmp_path, notation)
    assert str(key(exercise, "c")[0]) not in to_text(exercise.statement()).split()
    assert str(key(exercise, "c")[0]) in to_text(exercise.solution()).split()


def test_slips_are_carried_and_explained():
    (exercise,) = sound("recover", variants=1)
    i = next(i for i, price in enumerate(exercise.best.y) if price)
    b = tuple(side + (k == i) for k, side in enumerate(key(exercise, "b")))
    assert verdicts(exercise, {"b": b, "gamma": dot(exercise.best.y, b)}) == ["partial", "follow-through"]
    assert "should be" in str(marked(exercise, {"b": b})["b"].feedback)
    assert verdicts(exercise, {"b": "0; 0; 0", "gamma": "0"}) == ["wrong", "wrong"]
    assert marked(exercise, {"gamma": -key(exercise, "gamma")})["gamma"].mistake == "objective-sign"
    assert verdicts(exercise, {"alpha": f"α = {key(exercise, 'alpha')}"}) == ["correct"]


def test_the_audit_notices_any_wrong_key(tmp_path):
    assert_every_key_is_audited(set_on("recover", DIET, tmp_path))


def test_successive_tableaux_have_one_solution():
    """SymPy solves the equations of the pivot for every unknown at once."""
    for exercise in sound({"type": "recover", "successive": True, "unknowns": 14}, variants=2):
        grids, truth = [sympy.Matrix([*each.body, each.costs]) for each in exercise.pair], {}
        for k, i, j in exercise.unknowns:
            truth[unknown := sympy.Dummy()] = grids[k][i, j]
            grids[k][i, j] = unknown
        (first, second), (old, new) = grids, (each.basis for each in exercise.pair)
        r = next(i for i, j in enumerate(new) if j != old[i])
        rest = sympy.Matrix([second[i, :] * int(i != r) for i in range(second.rows)])
        gaps = [gap for gap in first - rest - first[:, new[r]] * second[r, :] if gap != 0]
        assert sympy.solve(gaps, list(truth), dict=True) == [truth]


def test_an_unknown_follows_from_the_earlier_ones():
    followed = 0
    for exercise in sound({"type": "recover", "successive": True, "unknowns": 14}, variants=2):
        values, answers = dict(exercise.values), {}
        steps = deductions(exercise.unknowns, equations(exercise.pair), values)
        for place, k in exercise.unknowns.items():
            values[place] = values[place] * 3 if k == 1 else steps[place].solved(place, values)
            answers[f"u{k}"] = values[place] * key(exercise, f"u{k}") / exercise.values[place]
        later = verdicts(exercise, answers)[1:]
        assert set(later) <= {"correct", "follow-through"}
        followed += later.count("follow-through")
    assert followed


def test_successive_tableaux_do_not_print_the_costs(tmp_path):
    exercise = set_on("recover", PAINT, tmp_path, "cj-zj", successive=True)
    assert ["cB" in to_text(blocks) for blocks in (exercise.statement(), exercise.solution())] == [
        False,
        True,
    ]
