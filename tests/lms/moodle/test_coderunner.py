"""CodeRunner's template, run as Jobe runs it."""

import io
import json
import re
import zipfile

from exgen.grading.marker import Marker
from exgen.grading.submission import from_text
from exgen.lms.moodle import coderunner
from exgen.lms.moodle.coderunner import coderunner_bank
from tests.exams import drawn_exam, perfect_file
from tests.lms.sandboxes import coderunner_check, coderunner_import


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
    assert odd["fraction"] == 0 and "could not read your answer to 1c" in odd["prologuehtml"]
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


def test_a_retry_in_practice_costs_nothing(exam):
    """PHP's `empty` is true of "0", and CodeRunner then takes a third."""
    for question in coderunner_import(coderunner_bank(exam, practice=True).data):
        assert question["penaltyregime"] == "0, 0"


def test_a_french_key_is_french_and_earns_full_marks():
    exam = drawn_exam("simplex", {"type": "graphical", "outcome": "empty"}, "dual", variants=4, language="fr")
    assert {"none", "enters", "free"} <= set(re.findall(r"\w+", "".join(map(perfect_file, exam.variants))))
    questions = coderunner_import(coderunner_bank(exam).data)
    for variant in exam.variants:
        key = "".join(q["answer"] for q in questions if q["name"].endswith(variant.id))
        assert not re.search(r"\b(none|enters|free)\b", key)
        assert (
            Marker([exam]).mark(from_text("a.txt", f"variant: {variant.id}\n{key}")).score == variant.points
        )
