"""The autograder's own scripts, run as Gradescope runs them."""

import re
from dataclasses import replace

import pytest

from exgen.grading.corrections import Corrections
from exgen.lms.gradescope.autograder_zip import gradescope_zip
from tests.exams import drawn_exam, perfect_file
from tests.lms.built import OPEN
from tests.lms.sandboxes import Gradescope


@pytest.fixture(scope="module")
def course(exam, tmp_path_factory):
    return Gradescope(gradescope_zip([exam]).data, tmp_path_factory.mktemp("autograder"))


def test_marks_wait_for_publication_but_unreadable_answers_do_not(exam, course):
    right = perfect_file(exam.variants[0]).replace("2.y: ", "2.y: ??")
    wrong = re.sub("1.z: .*", "1.z: 987", right)
    first, second = (course.submit({"a.txt": text}, "ADA@example.org") for text in (right, wrong))
    assert {test["visibility"] for test in first["tests"]} == {"after_published"}
    assert f"We could not read your answer to {exam.variants[0].labels('2.y')}" in first["output"]
    assert first["output"] == second["output"] and first["score"] > second["score"]
    assert (first["output_format"], first["stdout_visibility"]) == ("text", "hidden")


def test_the_email_decides_the_variant_and_nobody_else_is_named(exam, course):
    ada, lea = exam.variants
    results = course.submit({"a.txt": perfect_file(lea)}, "ada@example.org")
    assert results["extra_data"]["variant"] == ada.id and results["score"] < ada.points / 2
    assert "names another variant" in results["output"]
    assert "Roux" not in results["output"] and "Roux" in results["stdout"]


@pytest.mark.parametrize(
    ("emails", "metadata", "told"),
    [
        (["ada@example.org", "lea@example.org"], None, "class list gives to lea@"),
        ([], None, "`?variant:`? line"),
        (["teacher@example.org"], None, "`?variant:`? line"),
        ([], "{", "`?variant:`? line"),
    ],
)
def test_groups_and_trial_runs(exam, course, emails, metadata, told):
    lea = exam.variants[1]
    files = {"work/réponses.txt": perfect_file(lea).encode("utf-16"), "draft.png": b"\x89PNG", ".x": "1.z: 0"}
    results = course.submit(files, *emails, metadata=metadata)
    assert results["score"] == lea.points - lea.exercises[2].points
    assert re.search(told, results["output"])


@pytest.mark.parametrize(
    ("files", "told"),
    [
        ({}, "No answers were found"),
        (
            {"a.pdf": b"%PDF-1.4", "b.docx": b"PK\x03\x04", "c": bytes(range(256))},
            "a.pdf: PDFs cannot be read",
        ),
        ({"a.txt": "variant: 999-ZZZ\n1.z: 3"}, "needs one variant: line"),
    ],
)
def test_whatever_is_uploaded_gets_valid_results(exam, course, files, told):
    results = course.submit(files)
    assert results["score"] == 0 and told in results["output"] and not results["stderr"]
    assert [test["name"] for test in results["tests"]] == [part.id for part in exam.variants[0].parts]


def test_a_link_is_not_followed(exam, course, tmp_path):
    (tmp_path / "key.txt").write_text(perfect_file(exam.variants[0]), encoding="utf-8")
    assert course.submit({"a.txt": tmp_path / "key.txt"}, "ada@example.org")["score"] == 0


def test_earlier_builds_hand_marks_and_a_broken_image(exam, tmp_path):
    later = drawn_exam("optimum", "simplex", OPEN, variants=1, seed="2")
    earlier = replace(exam, variants=tuple(replace(variant, student=None) for variant in exam.variants))
    old = earlier.variants[1]
    corrections = Corrections.from_dict({"marks": {old.id: {old.parts[-1].id: str(old.parts[-1].points)}}})
    image = Gradescope(gradescope_zip([later, earlier], corrections, show="now").data, tmp_path)
    results = image.submit({"a.txt": perfect_file(old)}, "ada@example.org")
    assert (results["score"], results["tests"][0]["visibility"]) == (old.points, "visible")
    (tmp_path / "source" / "settings.json").unlink()
    assert "this score is not your mark" in image.submit({})["output"]
