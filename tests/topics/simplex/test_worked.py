"""Worked solutions by every method, against the solver."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exgen.document import formulas
from exgen.document.notation import notations
from exgen.document.style import Style
from exgen.document.text import plain_math
from exgen.errors import InputError
from exgen.lp.methods import METHODS
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import RELATIONS, SENSES, SIGNS, LinearProgram
from exgen.lp.solver import solve
from exgen.render.terminal import to_text
from exgen.topics.simplex.worked_solution import MAX_WORKED_SIZE, worked_solution

BEALE = LinearProgram.from_arrays(
    [10, -57, -9, -24], [["1/2", "-11/2", "-5/2", 9], ["1/2", "-3/2", "-1/2", 1], [1, 0, 0, 0]], [0, 0, 1]
)


@st.composite
def programmes(draw):
    def several(values, count):
        return draw(st.lists(values, min_size=count, max_size=count))

    n, m, small = draw(st.integers(1, 3)), draw(st.integers(0, 3)), st.integers(-2, 3)
    return LinearProgram.from_arrays(
        several(small, n),
        [several(small, n) for _ in range(m)],
        several(small, m),
        sense=draw(st.sampled_from(SENSES)),
        relations=several(st.sampled_from(RELATIONS), m),
        signs=several(st.sampled_from(SIGNS), n),
    )


@settings(max_examples=120, deadline=None)
@given(programmes(), st.sampled_from(Rule), st.sampled_from(notations()))
def test_every_method_concludes_as_the_solver_does(program, rule, notation):
    solution = solve(program)
    for method in (None, *METHODS):
        try:
            text = to_text(worked_solution(program, Style.named("en", notation), method, rule))
        except InputError:
            assert method in ("primal", "dual", "revised")
            continue
        said = {status for status in ("infeasible", "unbounded") if f"programme is {status}" in text}
        assert said == {solution.status} - {"optimal"}
        assert solution.value is None or f"z* = {plain_math(formulas.number(solution.value))}." in text


@pytest.mark.parametrize("method", ["primal", "revised", "two-phase", "big-m"])
def test_a_cycle_is_shown_and_then_left_by_blands_rule(method):
    text = to_text(worked_solution(BEALE, Style.named(), method))
    assert text.index("6 pivots earlier") < text.index("Start again with Bland") < text.index("z* = 1.")


def test_a_long_run_is_cut_short_and_a_large_programme_refused():
    n = 7
    A = [[2 ** (i - j + 1) if j < i else int(i == j) for j in range(n)] for i in range(n)]
    cube = LinearProgram.from_arrays(
        [2 ** (n - 1 - j) for j in range(n)], A, [5 ** (i + 1) for i in range(n)]
    )
    for method in ("primal", "revised"):
        assert "The next 63 pivots are not shown" in to_text(worked_solution(cube, Style.named(), method))
    with pytest.raises(InputError, match="steps are shown for"):
        worked_solution(LinearProgram.from_arrays([1] * (MAX_WORKED_SIZE + 1), [], []), Style.named())
