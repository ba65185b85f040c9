from itertools import product

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from exgen.generate.lattice import Congruence, Lattice, inner

TRIPLES = st.lists(st.integers(-6, 6), min_size=3, max_size=3)
CONDITIONS = st.builds(Congruence, TRIPLES, st.integers(-6, 6), st.sampled_from([0, 2, 3, 4, 6]))


def meets(point, conditions):
    values = ((inner(form, point) + constant, modulus) for form, constant, modulus in conditions)
    return not any(value % modulus if modulus else value for value, modulus in values)


@seed(1)
@settings(max_examples=60, deadline=None, database=None)
@given(st.lists(CONDITIONS, max_size=3), TRIPLES)
def test_the_lattice_holds_the_solutions_that_brute_force_finds_and_no_other(conditions, aim):
    weights = [1, 2, 5]
    lattice = Lattice.solving(conditions, weights)
    solutions = [list(point) for point in product(range(-3, 4), repeat=3) if meets(point, conditions)]
    if lattice is None:
        assert not solutions
        return
    assert meets(lattice.near(aim), conditions)
    for point in solutions:
        assert lattice.near([u * weight for u, weight in zip(point, weights, strict=True)]) == point


def test_a_large_modulus_still_gives_a_near_point():
    lattice = Lattice.solving([Congruence([1, 317, 4099, 7001], 5, 10007)], [1] * 4)
    point = lattice.near([500] * 4)
    assert meets(point, [Congruence([1, 317, 4099, 7001], 5, 10007)])
    assert max(abs(u - 500) for u in point) <= 12  # one point in 10,007, so about 10 apart in four dimensions
