import copy
import operator
import pickle
import subprocess
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exgen
from exgen.answers.rounding import Rounded
from exgen.lp.integer_pivoting import rank_of
from exgen.lp.shared import fraction
from tests.pythons import bare_python
from tests.support import ROOT

WHOLE = st.integers(-6, 6) | st.integers()
PAIRS = st.tuples(WHOLE, WHOLE.filter(bool))
OPERATIONS = ["add", "sub", "mul", "truediv", "floordiv", "mod", "eq", "ne", "lt", "le", "gt", "ge"]


def outcome(operation, *values):
    try:
        found = operation(*values)
    except ZeroDivisionError:
        return "division by zero"
    return repr(found), str(found), hash(found), bool(found)


@given(PAIRS, PAIRS, st.sampled_from(OPERATIONS))
def test_shared_fractions_compute_as_plain_ones(one, other, name):
    operation, mine, plain = getattr(operator, name), fraction(*one), Fraction(*one)
    partners = [fraction(*other), Fraction(*other), Rounded(*other), other[0], 0.5]
    for partner, same in zip(partners, [Fraction(*other)] * 3 + partners[3:], strict=True):
        assert outcome(operation, mine, partner) == outcome(operation, plain, same)
        assert outcome(operation, partner, mine) == outcome(operation, same, plain)


@given(PAIRS)
def test_one_shared_fraction_behaves_as_a_plain_one(pair):
    for operation in (operator.neg, abs, int, float, round, copy.deepcopy, Fraction, sympy.Rational):
        assert outcome(operation, fraction(*pair)) == outcome(operation, Fraction(*pair))
    assert pickle.loads(pickle.dumps(fraction(*pair))) is fraction(-3 * pair[0], -3 * pair[1])


@pytest.mark.parametrize("release", ["3.10", "3.13"])
def test_they_compare_with_floats_in_other_releases(release):
    program = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); from exgen.lp.shared import fraction;"
        "half = fraction(1, 2); print(half == 0.5, half < 0.25, 0.25 <= half)"
    )
    done = subprocess.run([*bare_python(release), "-c", program], capture_output=True, check=True)
    assert done.stdout.split() == [b"True", b"False", b"True"]


def test_a_denominator_of_zero_is_refused():
    for numerator in (0, 1, -2):
        with pytest.raises(ZeroDivisionError):
            fraction(numerator, 0)


def test_callers_of_solve_get_plain_fractions():
    found = exgen.solve(exgen.LinearProgram.from_arrays([1, -1], [[2, 1], [1, 0]], [3, 9]))
    assert {type(number) for number in (found.value, *found.x, *found.y)} == {Fraction}


@given(
    st.integers(1, 5).flatmap(
        lambda n: st.lists(st.tuples(*[st.integers(-2, 2)] * n), min_size=1, max_size=6)
    )
)
def test_the_rank_of_integer_rows_is_sympys(rows):
    assert rank_of(rows) == sympy.Matrix(rows).rank()
