"""The round trip on files that a Moodle 4.5.6 wrote."""

import csv
import shutil

import pytest

from exgen.exam.folder import Folder
from exgen.grading.grade_files import grade
from exgen.lms.round_trip import Assignment
from tests.support import shared_cases


def filled(tmp_path, name, download="submissions", worksheet="after"):
    cases = shared_cases("moodle")
    (tmp_path / "teacher").mkdir()
    shutil.copyfile(cases / f"{name}-exam/teacher/exam.json", tmp_path / "teacher/exam.json")
    paths = [cases / f"{name}-{download}.zip", cases / f"{name}-worksheet-{worksheet}.csv"]
    done = grade(Folder(tmp_path), paths, Assignment(), engine="none")
    with (done.folder / "moodle-worksheet.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file)), done.notes


@pytest.mark.parametrize("download", ["submissions", "submissions-flat"])
def test_english(tmp_path, download):
    rows, _ = filled(tmp_path, "en", download)
    assert [row["Grade"] for row in rows] == ["100", "100", "100", "88.64", "100", "20.45", ""]


def test_french(tmp_path):
    rows, _ = filled(tmp_path, "fr")
    assert [row["Note"] for row in rows] == ["20", "20", "20", "17.73", "20", "4.09"]
    assert {row["Dernière modification (note)"] for row in rows} == {"2026-12-24 16:53"}


@pytest.mark.parametrize("download", ["submissions", "submissions-flat"])
def test_groups(tmp_path, download):
    rows, _ = filled(tmp_path, "en-group", download)
    grades = {(row["Group"], row["Grade"]) for row in rows}
    assert len(grades) == 3 and all(mark for _, mark in grades)


@pytest.mark.parametrize("name", ["en-anon", "en-workflow"])
def test_anonymous_marking_and_workflow(tmp_path, name):
    rows, _ = filled(tmp_path, name)
    assert [bool(row["Grade"]) for row in rows] == [row["Last modified (submission)"] != "-" for row in rows]


def test_a_worksheet_from_before_the_exam_is_pointed_out(tmp_path):
    assert any("download it again" in note for note in filled(tmp_path, "en-anon", worksheet="before")[1])
