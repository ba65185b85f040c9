from fractions import Fraction

import pytest
from hypothesis import given, settings

from exgen.errors import InputError
from exgen.lp.basis import Basis
from exgen.lp.numbers import strings
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve
from tests.lp.programmes import (
    BEALE,
    COURSE,
    OUTSIDE,
    assert_proved,
    cases,
    highs_model,
    highs_optimum,
    programmes,
)


@cases({**COURSE, **OUTSIDE})
def test_known_programmes(case):
    program = LinearProgram.from_dict(case)
    solution = solve(program)
    assert (solution.status, solution.to_dict().get("value")) == (case["status"], case["value"])
    assert_proved(program, solution)
    for name in {"x", "y"} & set(case):
        assert strings(getattr(solution, name)) == case[name]


@settings(max_examples=800)
@given(programmes(size=6))
def test_every_outcome_is_proved(program):
    solution = solve(program)
    assert_proved(program, solution)
    if solution.status == "optimal":
        basis = Basis.of(program, solution.basis)
        assert basis.is_optimal()
        assert (basis.x, basis.reduced_costs) == (solution.x, solution.reduced_costs)


@settings(max_examples=200)
@given(programmes(size=7, smallest=1))
def test_highs_agrees(program):
    value, theirs = solve(program).value, highs_optimum(highs_model(program))
    assert theirs == (None if value is None else pytest.approx(float(value)))


@given(programmes())
def test_steps_lead_to_the_solution(program):
    solution = solve(program, steps=True)
    assert solution.to_dict() == solve(program).to_dict()
    basis = set(range(program.n, program.equality_form().n))
    for step in solution.steps:
        basis = basis - {step.leaving} | {step.entering}
        assert (set(step.basis), step.value) == (basis, program.value(step.x))
        assert step.phase < 2 or program.is_feasible(step.x)
    assert solution.status == "infeasible" or basis == set(solution.basis)


def test_a_limit_on_work_stops_an_exponential_path():
    size = range(30)
    A = [[2 ** (i - j + 1) if j < i else int(i == j) for j in size] for i in size]
    cube = LinearProgram.from_arrays([2 ** (29 - j) for j in size], A, [5 ** (i + 1) for i in size])
    with pytest.raises(InputError, match="more arithmetic than the limit"):
        solve(cube, max_work=100_000)


def test_blands_rule_ends_a_cycle():
    solution = solve(BEALE, steps=True)
    assert solution.value == Fraction(-1, 20)
    assert solution.steps[5].basis == (4, 5, 6)  # the slacks again, after one turn of the cycle


def test_a_cycle_in_phase_one_ends_too():
    rows = [*BEALE.A, BEALE.c]
    for bound, status in (("-1/20", "optimal"), ("-1/19", "infeasible")):
        program = LinearProgram.from_arrays([0] * 4, rows, [*BEALE.b, bound])
        assert solve(program).status == status
