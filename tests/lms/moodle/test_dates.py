"""Dates as Moodle's worksheet has them, and as its import reads them."""

import pytest

from exgen.lms.moodle.dates import importable

MONTHS = "janvier février mars avril mai juin juillet août septembre octobre novembre décembre"


def test_every_french_month():
    dates = [importable(f"lundi 4 {month} 2027, 09:05") for month in MONTHS.split()]
    assert dates == [f"2027-{k:02}-04 09:05" for k in range(1, 13)]


@pytest.mark.parametrize("cell", ["1er févr. 2027 à 9 h 05", "Lundi, 1\u00a0Février 2027, 09:05"])
def test_other_french_styles(cell):
    assert importable(cell) == "2027-02-01 09:05"


@pytest.mark.parametrize(
    "cell", ["-", "", "2027-02-01 09:05", "Monday, 1 March 2027, 9:05 PM", "1 Mar 2027, 9:05 PM"]
)
def test_what_moodle_reads_is_left_alone(cell):
    assert importable(cell) == cell
