"""The generator's promises, checked on a plain Fraction tableau that shares no code with exgen."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exgen.errors import InputError
from exgen.generate.promises import fingerprint
from exgen.generate.stream import Lot, Stream
from tests.exams import drawn_exam, drawn_exercises
from tests.reference import by_hand, optimal_bases_by_force


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sense": "min", "pivots": 3},
        {"pivots": 3, "max_denominator": 1},
        {"variables": 6, "constraints": 5, "pivots": 4, "max_denominator": 1},
        {"variables": 2, "constraints": 3, "pivots": 3},
        {"variables": 4, "constraints": 2, "pivots": 3, "max_coefficient": 4},
        {"rule": "bland", "pivots": 3},
        {"rule": "any"},
        {"answers": "fractions", "max_denominator": 7},
    ],
    ids=str,
)
def test_the_whole_path_is_friendly(options):
    shares = []
    for exercise in drawn_exercises("simplex", 15, **options):
        program, wanted = exercise.problem, exercise.options
        assert (program.n, program.m, program.sense) == (
            wanted["variables"],
            wanted["constraints"],
            wanted["sense"],
        )
        tableaux, ties = by_hand(program, wanted["rule"])
        numbers = [entry for tableau in tableaux[1:] for row in tableau for entry in row]
        assert (len(tableaux) - 1, ties) == (wanted["pivots"], 0)
        assert max(number.denominator for number in numbers) <= wanted["max_denominator"]
        assert max(abs(a) for row in program.A for a in row) <= wanted["max_coefficient"]
        assert min(program.b) > 0
        assert max(map(abs, program.b + program.c)) < 100
        assert len(optimal_bases_by_force(program)) == 1
        answers = (*exercise.best.x, *exercise.best.y)
        assert all(v.denominator == 1 for v in answers) == (wanted["answers"] == "integer")
        for lines in (program.A, list(zip(*program.A, strict=True))):
            for p, q in combinations(lines, 2):
                assert any(p[i] * q[j] != p[j] * q[i] for i, j in combinations(range(len(p)), 2))
        shares.append(sum(number.denominator > 1 for number in numbers) / len(numbers))
    assert max(shares) - min(shares) <= 0.25


@pytest.mark.parametrize("form", ["inequalities", "general"])
@pytest.mark.parametrize(
    ("optimum", "several"), [("unique", (0, 0)), ("degenerate", (0, 1)), ("multiple", (1, 0))]
)
def test_kinds_of_optimum(form, optimum, several):
    for exercise in drawn_exercises("optimum", 5, form=form, optimum=optimum):
        found = optimal_bases_by_force(exercise.problem).values()
        assert (len({x for x, _ in found}) > 1, len({y for _, y in found}) > 1) == several
        assert all(value.denominator == 1 for x, y in found for value in x + y)


def test_options_that_cannot_be_met_say_what_to_loosen():
    with pytest.raises(InputError, match=r"exercise 1: no variant was found.*Loosen an option.*pivots"):
        drawn_exam({"type": "simplex", "variables": 2, "constraints": 2, "pivots": 7})


@pytest.mark.slow
def test_too_few_variants_are_refused():
    few = {"type": "simplex", "variables": 2, "constraints": 2, "max_coefficient": 1, "pivots": 1}
    with pytest.raises(InputError, match=r"only \d+ really different variants.*raise max_coefficient"):
        drawn_exam(few, variants=5000)


@given(st.lists(st.lists(st.integers(-5, 5), min_size=4, max_size=4), min_size=3, max_size=3), st.randoms())
def test_a_fingerprint_ignores_order_and_scale(rows, random):
    across = [Fraction(random.choice([-2, 1, 3]), random.randint(1, 3)) for _ in range(4)]
    columns, down = random.sample(range(4), 4), [random.choice([-1, 2, 5]) for _ in rows]
    disguised = [[scale * across[j] * row[j] for j in columns] for scale, row in zip(down, rows, strict=True)]
    assert fingerprint(random.sample(disguised, 3)) == fingerprint(rows)


def test_a_fingerprint_tells_other_numbers_apart():
    assert fingerprint([[1, 2], [3, 4]]) != fingerprint([[1, 2], [3, 5]])


def test_cases_are_spread_evenly_and_not_by_parity():
    cases = [Lot.of("7", 1, variant).spread("ab") for variant in range(1, 41)]
    assert Counter(cases) == {"a": 20, "b": 20}
    assert set(cases[::2]) == {"a", "b"}


def test_streams_differ_by_seed_and_path():
    names = [("1", 1, 2), ("1", 2, 1), ("2", 1, 2), ("1", 12)]
    assert len({tuple(Stream(*name).choices(range(1000), 4)) for name in names}) == len(names)
