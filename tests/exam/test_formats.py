"""What users stored with a release opens whole in every later one. These fixtures are never regenerated."""

import json
import shutil

import pytest

import exgen
from exgen.exam import sheets
from exgen.exam.exam_file import read_exam_file
from exgen.exam.folder import Folder
from exgen.exam.stored import FORMAT
from exgen.exam.verification import check_exam
from tests.support import FIXTURES

pytestmark = pytest.mark.parametrize("version", range(1, FORMAT + 1))


def test_the_exam_file_means_what_it_did(version):
    stored = FIXTURES / f"format-{version}"
    read, built = read_exam_file(stored / "exam.toml", pytest.fail).exam, Folder(stored).exam()
    assert (read.plans, read.heading, read.notation, read.policy) == (
        built.plans,
        built.heading,
        built.notation,
        built.policy,
    )


def test_the_built_exam_is_sound_and_can_be_printed(version):
    exam = Folder(FIXTURES / f"format-{version}").exam()
    assert check_exam(exam) == []
    assert all(len(sheets.solution(exam, variant).blocks) == len(exam.plans) for variant in exam.variants)


def test_the_answer_files_get_the_same_marks(version, tmp_path):
    stored = shutil.copytree(FIXTURES / f"format-{version}", tmp_path / "exam")
    submissions = exgen.grade(stored, stored / "answers")["submissions"]
    marks = {
        each["variant"]: {p["id"]: [p["verdict"], p["score"]] for p in each["parts"]} for each in submissions
    }
    assert marks == json.loads((stored / "marks.json").read_bytes())


def test_a_later_format_is_refused(version, tmp_path):
    (tmp_path / "teacher").mkdir()
    Folder(tmp_path).exam_json.write_text(json.dumps({"format": FORMAT + version}), encoding="utf-8")
    with pytest.raises(exgen.InputError, match="Upgrade exgen"):
        Folder(tmp_path).exam()


def test_building_again_keeps_the_numbers_and_the_ids(version, tmp_path):
    stored = shutil.copytree(FIXTURES / f"format-{version}", tmp_path / "exam")
    before = Folder(stored).exam().variants
    exgen.make(stored / "exam.toml", out=stored, engine="none")
    after = Folder(stored).exam().variants
    assert [variant.id for variant in after] == [variant.id for variant in before]
    assert [e.instance for v in after for e in v.exercises] == [
        e.instance for v in before for e in v.exercises
    ]
