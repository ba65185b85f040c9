from dataclasses import replace

import pytest
import sympy

from exgen.document.notation import notations
from exgen.lp.numbers import dot
from exgen.render.terminal import to_text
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
