"""What a box of text accepts for a number."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exgen.answers import Number
from exgen.lms.banks import spellings
from exgen.lms.banks.gaps import Gap
from exgen.questions.grader import Policy


@given(st.fractions(-200, 200, max_denominator=40), st.sampled_from(["rounded", "exact"]))
def test_each_spelling_is_the_number_or_an_allowed_rounding(value, rounding):
    listed = spellings.of_number(value, Policy(rounding=rounding).rounding == "rounded")
    assert listed[0] == str(value)
    for typed in listed:
        plain = typed.replace("−", "-").replace("–", "-").replace(",", ".").replace(" ", "")
        error, places = abs(Fraction(plain) - value), len(plain.partition(".")[2])
        assert error == 0 or (rounding == "rounded" and places >= 2 and error <= Fraction(1, 2 * 10**places))
        assert Number().read(typed) == Fraction(plain)
    assert rounding == "exact" or value.denominator == 1 or f"{float(value):.2f}" in listed


@pytest.mark.parametrize("value", ["3/4", "-1/2", "4", "2/3"])
def test_every_promised_number_of_places_is_listed(value):
    listed = spellings.of_number(Fraction(value), True)
    assert {f"{float(Fraction(value)):.{places}f}" for places in (2, 3, 4)} <= set(listed)


def test_habits_of_typing_are_accepted():
    listed = {typed for typed, _ in Gap.typed(spellings.of_number(Fraction(-1, 2), False)).answers}
    assert {"- 1/2", "-1/ 2", "–1/2", "–0,5", "-,5", "- 0,5", "-2/4", "-1/2\u00a0"} <= listed
    assert {",5", "+0.5", "3/6"} <= set(spellings.of_number(Fraction(1, 2), False))


def test_the_grader_too_takes_a_leading_comma_for_a_decimal_mark():
    assert Number().read(",5") == Number().read("z = ,5") == Fraction(1, 2)
