"""The core types on the programmes of real courses, answered as those courses write them."""

import pytest

from tests.exams import marked
from tests.lp.programmes import COURSE
from tests.support import all_bases
from tests.topics.adopted import class_of, set_on

SOLVED = [name for name, case in COURSE.items() if "x" in case]


def verdicts(exercise, answers):
    marks = marked(exercise, answers)
    return {marks[part].verdict for part in answers}


@pytest.mark.parametrize("case", SOLVED)
def test_the_optimum_of_each_course(case):
    known = COURSE[case]
    answers = {"x": f"x* = ({', '.join(known['x'])})ᵀ", "z": f"z* = {known['value']}".replace("-", "−")}
    if "y" in known:
        answers["y"] = " et ".join(f"λ{i} = {price}" for i, price in enumerate(known["y"], 1))
    assert verdicts(set_on("optimum", known), answers) == {"correct"}


def test_the_simplex_of_the_course():
    known = COURSE["tableau"]
    answers = {f"pivot{k}": f"{a} entre, {b} sort" for k, (a, b) in enumerate(known["pivots"], 1)}
    answers["tableau2"] = "\n".join(map("  ".join, known["final_tableau"]))
    assert verdicts(set_on("simplex", known), answers) == {"correct"}


def test_each_basis_that_does_not_prove_a_degenerate_optimum_is_named():
    named = [
        marked(exercise, {"basis": basis.columns})["basis"].mistake
        for exercise in class_of("optimum", optimum="degenerate")
        for basis in all_bases(exercise.problem)
        if basis.x == exercise.best.x and not basis.is_optimal()
    ]
    assert len(named) >= 20
    assert set(named) == {"degenerate-basis"}


def test_the_dual_of_the_dual_simplex_is_read_under_the_slacks():
    exercise = set_on("dual-simplex", COURSE["dual-simplex"])
    told = [str(block.blocks[-1].text) for block in exercise.solution() if "dual value is" in repr(block)]
    assert [text.count("(1, 1)") for text in told] == [2]
