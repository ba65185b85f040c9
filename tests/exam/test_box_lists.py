"""From the contents of boxes to the answers that are marked."""

from dataclasses import replace
from functools import cache

import pytest

from exgen.answers import Choice, Entries, Exchange, IndexSet, Number, Numbers, Points, Range, Unreadable
from exgen.document.answer_boxes import boxes_in
from exgen.document.notation import notation, notations, numbered
from exgen.document.style import Style
from exgen.exam import sheets
from exgen.exam.box_lists import box_keys, typed_answers
from exgen.grading.marker import mark_variant
from exgen.scan.reading import is_number
from exgen.topics.registry import TYPES
from tests.exams import drawn_exam

X = numbered("x", 3)
KINDS = Choice.of(Style.named(), "feasible", "optimal", "degenerate")


@cache
def everything():
    return drawn_exam(*TYPES, variants=2)


def perfect(exam, variant):
    """Only the boxes that the sheet has."""
    keys, boxes = box_keys(exam, variant), list(boxes_in(sheets.sheet(exam, variant).blocks))
    assert len({box.name for box in boxes}) == len(boxes)
    for box in boxes:
        key = keys.get(box.name, "")
        assert not key or {"number": is_number(key), "tick": key == "x", "text": True}[box.kind], box
    return {box.name: keys.get(box.name, "") for box in boxes}


@pytest.mark.parametrize("convention", notations())
def test_the_perfect_paper_earns_full_marks(convention):
    exam = replace(everything(), notation=notation(convention), language="fr")
    for variant in exam.variants:
        marks = mark_variant(exam, variant, typed_answers(exam, variant, perfect(exam, variant)))
        by_hand = {f"{stored.id}.answer" for stored in variant.exercises if stored.type == "open"}
        assert [(m.id, m.typed) for m in marks if m.verdict != "correct" and m.id not in by_hand] == []


def test_an_untouched_paper_is_blank():
    exam = everything()
    empty = dict.fromkeys(perfect(exam, exam.variants[0]), " ")
    assert set(typed_answers(exam, exam.variants[0], empty).values()) == {""}


@pytest.mark.parametrize("convention", ["tableau", "cj-zj", "dictionary"])
def test_a_box_that_is_changed_or_emptied_never_leaves_the_answer_as_it_was(convention):
    exam = replace(drawn_exam("big-m", "sensitivity", "vertices", variants=1), notation=notation(convention))
    for exercise in sheets.exercises_of(exam, exam.variants[0]):
        for part in list(exercise.parts.values())[:4]:
            held = part.kind.in_boxes(part.key)
            for box in boxes_in(part.kind.boxes(part.label, exam.style)):
                was = held.get(box.name, "")
                for text in {"x", ""} if box.tick else {"977", "" if was != "0" else "-1/7"}:
                    try:
                        value = part.kind.read(part.kind.from_boxes({**held, box.name: text}))
                    except Unreadable:
                        assert text != was
                    else:
                        assert (value == part.key) == (text == was), (part.id, box.name, text)


@pytest.mark.parametrize(
    ("kind", "held"),
    [
        (KINDS, {"feasible": "x", "optimal": "x"}),
        (KINDS, {"feasible": "x", "degenerate": "x"}),
        (Choice.whether(Style.named(), "optimal"), {"yes": "x", "no": "x"}),
        (Exchange(X), {"entering1": "x", "entering2": "x", "leaving3": "x"}),
        (Exchange(X), {"entering1": "x"}),
        (Exchange(X, optional=True), {"entering1": "x", "leaving2": "x", "none": "x"}),
        (Numbers(X), {"1": "2", "3": "4"}),
        (Numbers(X, optional=True), {"1": "2", "2": "0", "3": "4", "none": "x"}),
        (Number(optional=True), {"1": "2", "none": "x"}),
        (IndexSet(X), {"1": "x", "empty": "x"}),
        (IndexSet(X, optional=True), {"1": "x", "none": "x"}),
        (Range(), {"low": "1", "-inf": "x", "high": "4"}),
        (Range(), {"low": "1"}),
        (Points(2), {"1.1": "0", "1.2": "0", "2.1": "3"}),
        (Points(2, optional=True), {"1.1": "0", "1.2": "0", "none": "x"}),
        (Entries(2, 2), {"1.1": "1", "1.2": "2", "2.2": "4"}),
    ],
)
def test_gaps_and_ticks_that_disagree_go_to_a_person(kind, held):
    with pytest.raises(Unreadable):
        kind.read(kind.from_boxes(held))


def test_points_may_stand_in_any_rows_and_have_decimal_commas():
    held = {"2.1": "1,5", "2.2": "2", "7.1": "0", "7.2": "-1/2"}
    assert Points(2).write(Points(2).read(Points(2).from_boxes(held))) == "(0; -1/2), (3/2; 2)"


def test_a_long_list_gets_boxes_enough():
    many = frozenset((k, k) for k in range(9))
    kind = Points(2).with_room_for(many)
    assert set(kind.in_boxes(many)) < {box.name for box in boxes_in(kind.boxes(None, Style.named()))}
