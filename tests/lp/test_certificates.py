from fractions import Fraction
from itertools import product as grid

import pytest
from hypothesis import given

from exgen.errors import InputError
from exgen.lp.certificates import is_farkas, is_optimal_pair, is_ray, slackness_conditions
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve
from tests.lp.programmes import COURSE, bounds_from_above, cases, product, programmes, satisfies
from tests.support import all_bases


def small_vectors(size):
    return grid(map(Fraction, (-1, 0, 2)), repeat=size)


@given(programmes(size=3))
def test_certificates_follow_their_definitions(program):
    way = 1 if program.sense == "max" else -1
    for d in small_vectors(program.n):
        assert is_ray(program, d) == (satisfies(program, d, scale=0) and way * product(program.c, d) > 0)
    for y in small_vectors(program.m):
        proof = bounds_from_above(program, y, [0] * program.n) and product(y, program.b) < 0
        assert is_farkas(program, y) == proof


@given(programmes())
def test_slackness_recognises_exactly_the_optimal_points(program):
    solution = solve(program)
    for basis in all_bases(program):
        found = slackness_conditions(program, basis.x)
        optimal = basis.is_feasible() and basis.value == solution.value
        assert found.optimal == optimal == is_optimal_pair(program, basis.x, solution.y)
        if optimal and found.y is not None:
            assert found.y == solution.y


@cases(COURSE, having="candidate")
def test_course_candidates(case):
    found = slackness_conditions(LinearProgram.from_dict(case), case["candidate"])
    assert found.optimal == case["candidate_is_optimal"]


def test_vectors_of_the_wrong_length():
    paint = LinearProgram.from_dict(COURSE["paint"])
    assert not is_ray(paint, [1]) and not is_farkas(paint, [1]) and not is_optimal_pair(paint, [1], [1])
    with pytest.raises(InputError, match="1 entries for 2 variables"):
        slackness_conditions(paint, [1])
