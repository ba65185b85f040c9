"""Gradescope and CodeRunner give the marks of `exgen grade`, on the standard library alone."""

import ast
import io
import json
import re
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from exgen.exam.stored import Student
from exgen.grading.corrections import Corrections
from exgen.grading.marker import Marker
from exgen.grading.submission import from_text
from exgen.lms import coderunner
from exgen.lms.coderunner import coderunner_bank
from exgen.lms.gradescope import gradescope_zip
from tests.exams import drawn_exam, perfect_file
from tests.lms.built import OPEN, everything, stored
from tests.lms.sandboxes import Gradescope, coderunner_check, coderunner_import
from tests.pythons import bare_python
from tests.support import exgen

CLASS = [Student("1", "Ada Byron", "ada@example.org"), Student("2", "Léa Roux", "lea@example.org")]
MARKS = 'void = ["1.basis"]\naward = ["2.z"]\n[points]\n"2.x" = 3\n[marking]\nfollow_through = 0.5\n'


def muddled(own, other):
    """Answers of every verdict: right ones, another variant's, slips, blanks and nonsense."""
    lines = [f"variant: {own.id}"]
    for k, (mine, theirs) in enumerate(zip(own.parts, other.parts, strict=True)):
        slip = re.sub(r"[0-9]+$", lambda found: str(int(found[0]) + 1), mine.answer)
        lines.append(f"{mine.id}: {(mine.answer, slip, theirs.answer, mine.answer, '?!', slip, '')[k % 7]}")
    return "\n".join(lines)


@pytest.fixture(scope="module")
def exam():
    return drawn_exam("optimum", "simplex", OPEN, students=CLASS)


@pytest.fixture(scope="module")
def course(exam, tmp_path_factory):
    return Gradescope(gradescope_zip([exam]).data, tmp_path_factory.mktemp("autograder"))


def test_every_type_is_marked_alike_on_a_bare_python(tmp_path):
    exam = everything()
    image = Gradescope(gradescope_zip([exam]).data, tmp_path)
    for text in (perfect_file(exam.variants[1]), muddled(*exam.variants)):
        results, wanted = image.submit({"a.txt": text}), Marker([exam]).mark(from_text("a.txt", text))
        assert [(t["name"], t["score"], t["extra_data"]["verdict"]) for t in results["tests"]] == [
            (mark.id, float(mark.score), mark.verdict) for mark in wanted.parts
        ]
        assert results["score"] == float(wanted.score) > 0
    assert {"correct", "partial", "wrong", "blank", "unreadable"} <= {mark.verdict for mark in wanted.parts}


def test_the_marking_path_imports_only_the_standard_library(tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(gradescope_zip([everything()]).data))
    archive.extractall(tmp_path)
    sources = [name for name in archive.namelist() if name.endswith(".py")]
    outside = set()
    for name in sources:
        for node in ast.walk(ast.parse(archive.read(name), feature_version=(3, 10))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                outside |= {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
    # These are imported inside functions: to draw, to read a PDF, to read TOML and to show in a notebook.
    # Only the type checker imports the last.
    assert outside <= {"exgen", "numpy", "pypdfium2", "tomli", "tomllib", "typing_extensions"}
    modules = [name.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for name in sources]
    program = f"import sys; sys.path.insert(0, '.'); import {', '.join(modules)}"
    subprocess.run([*bare_python(), "-c", program], cwd=tmp_path, check=True)
    assert not any(name.startswith(("exgen/render", "exgen/cli", "exgen/server")) for name in sources)


def test_the_same_answers_get_the_same_marks_by_every_route(exam, tmp_path):
    folder, text = stored(replace(exam, language="fr"), tmp_path, MARKS), muddled(*exam.variants)
    (tmp_path / "ada.txt").write_text(text, encoding="utf-8")
    graded = exgen("grade", folder, tmp_path / "ada.txt", "--json", "--no-feedback")
    (wanted,) = json.loads(graded.stdout)["submissions"]
    for target in ("gradescope", "coderunner"):
        assert exgen("export", target, folder, "--out", tmp_path / target).returncode == 0
    image = Gradescope((tmp_path / "gradescope").read_bytes(), tmp_path / "image")
    results = image.submit({"ada.txt": text}, "ada@example.org")
    assert [(t["name"], t["score"], t["max_score"]) for t in results["tests"]] == [
        (part["id"], part["score"], part["max"]) for part in wanted["parts"]
    ]
    assert all(p["feedback"] in t["output"] for p, t in zip(wanted["parts"], results["tests"], strict=True))
    questions = coderunner_import((tmp_path / "coderunner").read_bytes())
    own = [question for question in questions if question["name"].endswith(exam.variants[0].id)]
    scores = [
        coderunner_check(q, text, tmp_path / "jobe")["fraction"] * float(q["defaultgrade"]) for q in own
    ]
    assert scores == pytest.approx(
        [sum(p["score"] for p in wanted["parts"] if p["id"][0] == k) for k in "12"]
    )
    assert 0 < results["score"] == wanted["score"] < wanted["max"]


def test_marks_wait_for_publication_but_unreadable_answers_do_not(exam, course):
    right = perfect_file(exam.variants[0]).replace("2.y: ", "2.y: ??")
    wrong = re.sub("1.z: .*", "1.z: 987", right)
    first, second = (course.submit({"a.txt": text}, "ADA@example.org") for text in (right, wrong))
    assert {test["visibility"] for test in first["tests"]} == {"after_published"}
    assert "We could not read your answer to 2.y" in first["output"]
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


def test_coderunner_takes_student_text_as_data(exam, tmp_path):
    question = coderunner_import(coderunner_bank(exam).data)[0]
    text = question["answer"] + '1.z: """ + str(1) + """ <b>{{ 7 }} \\N é \\"\\'
    outcome = coderunner_check(question, text, tmp_path)
    assert outcome["fraction"] == 0.75
    assert (
        "&quot;&quot;&quot; + str(1) + &quot;&quot;&quot; &lt;b&gt;{{ 7 }} \\N é" in outcome["epiloguehtml"]
    )


def test_a_precheck_says_nothing_of_right_and_wrong(exam, tmp_path):
    question = coderunner_import(coderunner_bank(exam).data)[0]
    right, wrong, odd = (
        coderunner_check(question, f"1.z: {z}", tmp_path, True)
        for z in (exam.variants[0].parts[2].answer, "987", "?")
    )
    assert right == wrong and right["fraction"] == 1
    assert odd["fraction"] == 0 and "could not read your answer to 1.z" in odd["prologuehtml"]
    assert question["hidecheck"] == "1"


def test_many_questions_share_one_prototype_and_hold_only_their_own_exercise(exam, tmp_path, monkeypatch):
    copied = coderunner_bank(exam)
    monkeypatch.setattr(coderunner, "MAX_COPIED_BYTES", 0)
    shared = coderunner_bank(exam)
    assert (copied.data.count(b'name="exgen.zip"'), shared.data.count(b'name="exgen.zip"')) == (4, 1)
    question = coderunner_import(shared.data)[-1]
    assert coderunner_check(question, question["answer"], tmp_path)["fraction"] == 1
    (variant,) = json.loads(question["files"]["question.json"])["exam"]["variants"]
    assert variant == {
        "id": exam.variants[1].id,
        "student": None,
        "exercises": [exam.variants[1].exercises[1].to_dict()],
    }
    settings = json.loads(zipfile.ZipFile(io.BytesIO(question["files"]["exgen.zip"])).read("settings.json"))
    assert (settings["variants"], settings["seed"]) == ([], "")
    assert any(note.startswith("  3.") and "left out" in note for note in shared.notes)
