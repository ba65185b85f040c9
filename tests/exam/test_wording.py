"""What a sheet says, where several questions share a programme or there are no boxes to read."""

from dataclasses import replace
from pathlib import Path

import pytest

from exgen.document.answer_boxes import boxes_in
from exgen.exam import sheets
from exgen.exam.exercise_tables import read_plans
from exgen.render.terminal import to_text
from tests.exams import drawn_exam

OWN = "max 3 x1 + 2 x2\nx1 + x2 <= 4\nx1 + 3 x2 <= 6\nx1, x2 >= 0"


def sheet(*tables, layout="questions", language="en"):
    exam = drawn_exam(*tables, variants=1, language=language)
    return sheets.sheet(replace(exam, heading=replace(exam.heading, layout=layout)), exam.variants[0])


def said(*tables, **settings):
    return " ".join(to_text(sheet(*tables, **settings).blocks).split())


def asking(*questions, **keys):
    return {"question": [{"type": each} if isinstance(each, str) else each for each in questions], **keys}


def test_without_boxes_the_choices_are_named_once():
    assert "one optimal point / an optimal edge / unbounded objective / empty region" in said("graphical")
    assert "not a vertex" in said("vertices")
    assert "Choose from" not in said("basis", "slackness")


def test_two_crossings_and_an_optimal_edge_get_two_pairs_of_boxes():
    names = [box.name for box in boxes_in(sheet("graphical", layout="boxes").blocks) if not box.tick]
    assert [sum(name.startswith(f"1.{part}:") for name in names) for part in ("crossings", "x")] == [4, 4]


@pytest.mark.parametrize("layout", ["questions", "boxes"])
def test_a_part_outside_its_group_keeps_its_wording(layout):
    assert "At the first pivot where this rule chooses differently" in said("cycling", layout=layout)


def test_a_question_opens_with_its_wording_and_conventions_are_said_once_if_needed():
    text = said(asking("optimum", "slackness", problem=OWN))
    assert "b) Let" in text
    assert text.count("shadow prices") == 1
    assert "shadow prices" not in said(asking({"type": "optimum", "parts": ["x", "z"]}, problem=OWN))


@pytest.mark.parametrize(("language", "words"), [("en", "optimal primal solution x"), ("fr", "du primal")])
def test_the_dual_of_the_dual_is_called_the_primal(language, words):
    text = said(asking({"type": "dual-simplex", "of": "dual"}, problem=OWN), language=language)
    assert words in text
    assert "dual simplex" in text or "simplexe dual" in text


def test_an_open_question_does_not_print_the_programme_of_a_game():
    assert "subject to" not in said(asking("game", {"type": "open", "text": "Why?"}))


@pytest.mark.parametrize("layout", ["questions", "boxes"])
def test_an_open_exercise_keeps_her_own_letters(layout):
    table = {"type": "open", "text": "a) Prove it.\nb) Use it."}
    assert said(table, layout=layout).count("a)") == 1
    assert len([box for box in boxes_in(sheet(table, layout="boxes").blocks) if box.name]) == 1


def test_a_linked_exercise_does_not_ask_whether_her_optimum_is_optimal():
    exam = drawn_exam(asking("optimum", problem=OWN), {"type": "slackness", "same_as": 1}, variants=1)
    assert [part.id for part in exam.variants[0].exercises[1].parts] == ["2.tight", "2.y"]


@pytest.mark.parametrize(("candidate", "warned"), [("4; 0", 1), ("3; 1", 0)])
def test_her_candidate_gets_a_warning_if_it_is_the_answer_to_another_question(candidate, warned):
    warnings = []
    read_plans(
        [asking({"type": "slackness", "candidate": candidate}, "optimum", problem=OWN)],
        Path(),
        warnings.append,
    )
    assert sum("prints the optimal solution" in warning for warning in warnings) == warned
