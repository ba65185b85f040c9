from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings

from exgen.errors import InputError
from exgen.lp import geometry
from exgen.lp.linear_algebra import rank, solve_system, unit_vector
from exgen.lp.program import Constraint, LinearProgram
from exgen.lp.solver import solve
from tests.lp.programmes import COURSE, programmes, satisfies
from tests.support import all_bases


def corners(program):
    """By the definition: feasible points where n independent constraints meet."""
    planes = [(row.a, row.b) for row in program.rows]
    planes += [(unit_vector(program.n, j), 0) for j, sign in enumerate(program.signs) if sign != "free"]
    systems = (([a for a, _ in some], [b for _, b in some]) for some in combinations(planes, program.n))
    points = {solve_system(A, b, program.n) for A, b in systems if rank(A) == program.n}
    return sorted(x for x in points if satisfies(program, x))


def columns(bases):
    return sorted(sorted(basis.columns) for basis in bases)


@settings(max_examples=250)
@given(programmes())
def test_lists_match_brute_force(program):
    expected, bases, best = corners(program), list(all_bases(program)), solve(program).value
    assert geometry.vertices(program) == expected
    assert geometry.optimal_vertices(program) == [x for x in expected if program.value(x) == best]
    assert columns(geometry.optimal_bases(program)) == columns(b for b in bases if b.is_optimal())
    for x in {basis.x for basis in bases[:4]}:
        assert columns(geometry.bases_at(program, x)) == columns(b for b in bases if b.x == x)
        assert geometry.is_vertex(program, x) == (x in expected)


@settings(max_examples=300)
@given(programmes())
def test_unique_means_that_no_coordinate_can_move(program):
    best = solve(program)
    unique = best.status == "optimal"
    if unique:
        face = replace(program, rows=(*program.rows, Constraint(program.c, "=", best.value)))
        unique = all(
            solve(replace(face, sense=sense, c=unit_vector(program.n, j))).value == best.x[j]
            for j in range(program.n)
            for sense in ("min", "max")
        )
    assert geometry.has_unique_optimum(program) == unique


def test_course_points():
    case = COURSE["vertices"]
    program = LinearProgram.from_dict(case)
    for point, kind in case["points"].items():
        assert geometry.is_vertex(program, point.split())
        assert kind.endswith(f"{len(geometry.active_constraints(program, point.split()))} active")


def test_a_large_programme_is_refused_unless_few_sets_need_trying():
    cube = LinearProgram.from_arrays([1] * 15, [unit_vector(15, j) for j in range(15)], [1] * 15)
    with pytest.raises(InputError, match="50,000"):
        geometry.vertices(cube)
    assert columns(geometry.optimal_bases(cube)) == [list(range(15))]
    assert geometry.optimal_vertices(cube) == [(1,) * 15]
