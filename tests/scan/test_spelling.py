from collections import defaultdict
from itertools import groupby, product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exgen.scan.spelling import ALPHABET, numbers, strings

COLUMN = (
    st.lists(st.integers(0, 9), min_size=3, max_size=3).filter(any).map(lambda c: [x / sum(c) for x in c])
)


@given(st.lists(COLUMN, max_size=4))
def test_the_search_agrees_with_summing_over_every_path(columns):
    expected = defaultdict(float)
    for path in product(range(3), repeat=len(columns)):
        text = "".join(ALPHABET[symbol] for symbol, _ in groupby(path) if symbol)
        expected[text] += prod(column[symbol] for column, symbol in zip(columns, path, strict=True))
    found = strings(columns)
    assert {text: found.get(text, 0) for text in expected} == pytest.approx(expected, abs=1e-4)


def spelt(text):
    return [[float(symbol == other) for other in ALPHABET] for symbol in "_".join(text) + "_"]


@pytest.mark.parametrize(
    ("above", "below", "text"),
    [("-11", "", "-11"), ("-3", "2", "-3/2"), ("-3", "-2", "3/2"), ("3/-2", "", "-3/2"), ("+.5", "", "0.5")],
)
def test_numbers_take_the_form_of_a_key(above, below, text):
    assert numbers(spelt(above), spelt(below)) == {text: 1}


@pytest.mark.parametrize("above", ["", "-", "--1", "+-1", "2?", "05", "1.", "1.2.3", "1/0", "1/2/3", "3-1"])
def test_other_strings_are_not_numbers(above):
    assert numbers(spelt(above), spelt("")) == numbers(spelt(above), spelt("?")) == {}
