import json
import pickle
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from exgen.errors import InputError
from exgen.generate.free_numbers import numbers_of, with_numbers
from exgen.generate.shape import Unsuitable
from exgen.generate.stream import Stream
from exgen.generate.varying import Likeness
from exgen.lp.geometry import has_unique_optimum, vertices
from exgen.lp.methods import dual_simplex, primal_simplex, two_phase
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import RELATIONS, SENSES, SIGNS, LinearProgram
from exgen.lp.solver import solve
from tests.generate.exam_programmes import PROGRAMMES, dense, written
from tests.lp.programmes import highs_model, highs_optimum
from tests.support import shared_cases

STORY = frozenset({("c", 0), ("c", 1), ("a", 0, 0), ("b", 0), ("b", 1)})


def variants(likeness, attempts):
    stream, found = Stream("test"), []
    for _ in range(attempts):
        with suppress(Unsuitable):
            found.append(likeness.draw(stream))
    return found


def like(name, attempts=8, **options):
    found = variants(Likeness(PROGRAMMES[name], **options), attempts)
    assert len(found) > attempts // 2
    return found


def signs(program):
    return [(number > 0) - (number < 0) for number in numbers_of(program).values()]


def worst(numbers):
    return max((number.denominator for number in numbers), default=1)


def assert_alike(hers, variant):
    """By HiGHS and by substitution."""
    assert variant != hers and signs(variant) == signs(hers)
    assert (variant.sense, variant.signs) == (hers.sense, hers.signs)
    assert [row.rel for row in variant.rows] == [row.rel for row in hers.rows]
    assert worst(numbers_of(variant).values()) <= worst(numbers_of(hers).values())
    for old, new in zip(numbers_of(hers).values(), numbers_of(variant).values(), strict=True):
        assert abs(old) / 3 <= abs(new) <= 4 * abs(old)
    own, found = solve(hers), solve(variant)
    assert found.status == own.status
    value = highs_optimum(highs_model(variant))
    assert value == (None if own.value is None else pytest.approx(float(found.value - variant.constant)))
    if own.value is not None:
        assert variant.is_feasible(found.x) and worst(found.x) <= worst(own.x)
        assert has_unique_optimum(variant) == has_unique_optimum(hers)
    if has_unique_optimum(hers):
        assert [not row.slack(found.x) for row in variant.rows] == [not row.slack(own.x) for row in hers.rows]


QUICK = ("glass", "radiation", "free", "negative", "edge", "unbounded", "infeasible", "cars")


@pytest.mark.parametrize(
    "name", [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in PROGRAMMES]
)
def test_variants_are_like_hers(name):
    likeness = Likeness(PROGRAMMES[name])
    likeness.check(PROGRAMMES[name])
    found = variants(likeness, 6)
    assert len(set(found)) >= 4
    for variant in found:
        likeness.check(variant)
        assert_alike(PROGRAMMES[name], variant)


@pytest.mark.slow
def test_the_programmes_of_real_courses():
    for case in json.loads(shared_cases("course.json").read_text()):
        hers = LinearProgram.from_dict(case)
        for variant in variants(Likeness(hers), 2):
            assert_alike(hers, variant)


@st.composite
def any_programme(draw):
    n, m, numbers = (
        draw(st.integers(1, 3)),
        draw(st.integers(0, 3)),
        st.sampled_from([-2, -1, 0, 1, 3, "1/2"]),
    )

    def some(kind, count):
        return draw(st.lists(kind, min_size=count, max_size=count))

    return LinearProgram.from_arrays(
        some(numbers, n),
        [some(numbers, n) for _ in range(m)],
        some(numbers, m),
        sense=draw(st.sampled_from(SENSES)),
        relations=some(st.sampled_from(RELATIONS), m),
        signs=some(st.sampled_from(SIGNS), n),
    )


@pytest.mark.slow
@seed(1)
@settings(max_examples=40, deadline=None, database=None)
@given(any_programme(), st.sampled_from(Rule))
def test_any_programme_is_varied_truly_or_not_at_all(hers, rule):
    likeness = Likeness(hers, rule=rule.value)
    likeness.check(hers)
    for variant in variants(likeness, 2):
        likeness.check(variant)
        assert_alike(hers, variant)


def test_only_the_mentioned_numbers_vary_and_stay_round():
    hers, found = numbers_of(PROGRAMMES["joinery"]), like("joinery", 30, mentioned=STORY)
    assert {
        place for each in found for place, number in numbers_of(each).items() if number != hers[place]
    } == STORY
    assert all(each.c[0] % 10 == each.c[1] % 5 == each.b[0] % 10 == 0 for each in found)
    assert len({solve(each).x for each in found}) > 20


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("furniture", lambda program: [primal_simplex(program)]),
        ("advertising", lambda program: [dual_simplex(program)]),
        ("two phases", lambda program: [two_phase(program).phase1, two_phase(program).phase2]),
    ],
)
def test_the_way_is_as_long_and_as_easy(name, runs):
    own = runs(PROGRAMMES[name])
    for found in map(runs, like(name)):
        assert [len(run.pivots) for run in found] == [len(run.pivots) for run in own]
        assert max(worst(run.numbers()) for run in found) <= max(worst(run.numbers()) for run in own)


def test_the_pivots_are_counted_under_her_rule():
    hers = PROGRAMMES["glass"]
    assert len(primal_simplex(hers, Rule.BLAND).pivots) == 3 != len(primal_simplex(hers).pivots)
    assert {len(primal_simplex(each, Rule.BLAND).pivots) for each in like("glass", rule="bland")} == {3}


def test_a_region_keeps_its_whole_corners():
    for variant in like("toys"):
        assert [worst(corner) for corner in vertices(variant)] == [1] * 5


def test_a_degenerate_stop_on_the_way_is_kept():
    for variant in like("degenerate stop"):
        run = primal_simplex(variant)
        assert run.tableaux[1].is_degenerate() and not run.last.is_degenerate()


def test_supply_still_meets_demand():
    for variant in like("cars"):
        assert variant.A == PROGRAMMES["cars"].A and sum(variant.b[:3]) == sum(variant.b[3:])


def test_a_share_of_the_total_stays_one():
    found = like("shares")
    assert all(x - y == 1 and y == z for x, y, z in (variant.A[1] for variant in found))
    assert len({variant.A[1] for variant in found}) > 1


def test_a_share_that_is_only_partly_mentioned_stays_as_it_is():
    found = like("shares", mentioned=frozenset({("a", 1, 1), ("b", 0), ("b", 3)}))
    assert {variant.A for variant in found} == {PROGRAMMES["shares"].A}


def test_both_sides_of_a_range_bound_the_same_quantity():
    found = like("range")
    assert all(variant.A[0] == variant.A[1] for variant in found) and len({each.A[0] for each in found}) > 1


def test_a_mentioned_one_varies_but_no_zero():
    found = like("toys", mentioned=frozenset({("a", 2, 0), ("a", 2, 1), ("b", 2)}), max_denominator=3)
    assert {variant.A[2][1] for variant in found} == {0} and any(variant.A[2][0] > 1 for variant in found)


def test_names_and_the_constant_are_kept():
    hers = replace(PROGRAMMES["pottery"], names=("bowls", "mugs"), constant=Fraction(7))
    variant = Likeness(hers).draw(Stream("1"))
    assert (variant.names, variant.constant) == (hers.names, 7)


def test_a_stream_gives_the_same_programme_whatever_came_before_and_in_another_process():
    used = Likeness(PROGRAMMES["joinery"], STORY)
    variants(used, 3)
    others = (Likeness(PROGRAMMES["joinery"], STORY), pickle.loads(pickle.dumps(used)))
    assert {each.draw(Stream("7")) for each in others} == {used.draw(Stream("7"))}


@pytest.mark.parametrize(
    ("text", "objection"),
    [
        ("min 3 5; 1 0 <= 4; 0 2 <= 12; 3 2 <= 18", "the same sense"),
        ("max 3 5; 1 0 <= 4; 0 2 <= 12", "the same sense"),
        ("max 3 5; 1 1 <= 4; 0 2 <= 12; 3 2 <= 18", "only the free numbers"),
        ("max 3 5; 2 0 <= 8; 0 2 <= 12; 3 2 <= 18", "only the free numbers"),
        ("max 3 50; 1 0 <= 4; 0 2 <= 12; 3 2 <= 18", "as large"),
        ("max 3 5; 1 0 <= 4; 0 2 <= 12; 3 2 <= 19", "answers as easy"),
        ("max 3 5; 1 0 <= 4; 0 2 <= 20; 3 2 <= 18", "number of pivots"),
        ("max 3 5; 1 0 <= 4; 0 2 <= 12; 3 2 <= 30", "binding rows"),
        ("max 3 5; 1 0 <= 7; 0 2 <= 12; 3 2 <= 18", "as many vertices"),
    ],
)
def test_check_names_what_differs(text, objection):
    with pytest.raises(Unsuitable) as refusal:
        Likeness(PROGRAMMES["glass"]).check(written(text))
    assert objection in refusal.value.promise


def test_check_sees_a_new_tie():
    with pytest.raises(Unsuitable) as refusal:
        Likeness(PROGRAMMES["pottery"]).check(written("max 50 50; 1 2 <= 40; 4 3 <= 120"))
    assert refusal.value.promise == "no new tie"


def test_check_sees_a_redundant_row_that_now_cuts():
    hers = written("max 3 1 1; 1 1 1 <= 12; 0 1 1 <= 17")
    with pytest.raises(Unsuitable) as refusal:
        Likeness(hers).check(with_numbers(hers, {("b", 1): Fraction(9)}))
    assert "redundant" in refusal.value.promise


def test_a_programme_with_nothing_to_vary_is_unsuitable():
    with pytest.raises(Unsuitable):
        Likeness(written("max 1 1; 1 -1 <= 0")).draw(Stream("1"))


def test_a_huge_programme_is_refused():
    with pytest.raises(InputError, match="limit of 600"):
        Likeness(dense(25, 25))
