"""The LMS's side is acted from its import rules; no live Moodle or Canvas is involved."""

import pytest

from exgen.lms.handout import sheets_zip
from exgen.lms.moodle import upload_limit
from tests.grading.classes import (
    ADA,
    LINA,
    NOE,
    answers,
    csv_rows,
    open_exam,
    paper,
)
from tests.lms.assignments import ADAS, EVES, EXAM, LINAS, NOES, moodle_files, moodle_imports, worksheet


@pytest.mark.parametrize(("language", "joint"), [("en", "/"), ("fr", "_/"), ("en", "_")])
def test_moodle_round_trip(trip, language, joint):
    entries = {
        f"A B_11_assignsubmission_file{joint}Lina Roux_12_assignsubmission_file_a.txt": answers(ADAS),
        f"lroux_Lina Roux_12_assignsubmission_onlinetext{joint}texteenligne.html": (
            f"<p>{paper(LINAS, '2').replace(chr(10), '<br>')}</p>"
        ),
        f"Noé D'Aubigné_13_assignsubmission_file{joint}photo.jpg": b"\xff\xd8\xff",
    }
    done = trip(entries, worksheet(language))
    assert moodle_imports(done.folder / "moodle-worksheet.csv", language) == {11: 20, 12: 5.71}
    assert moodle_files(done.folder / "moodle-feedback.zip") == {
        (11, "feedback.pdf"): f"{ADAS.id}-Ada-Byron.pdf",
        (12, "feedback.pdf"): f"{LINAS.id}-Lina-Roux.pdf",
    }
    assert any("without a grade" in note and "Noé" in note for note in done.notes)


def test_a_paper_that_the_teacher_typed_in_reaches_the_worksheet(trip):
    done = trip(
        {"Ada_11_assignsubmission_file/a.txt": paper(ADAS)}, worksheet(), late=paper(NOES), e=paper(EVES)
    )
    assert moodle_imports(done.folder / "moodle-worksheet.csv") == {11: 20, 13: 20}
    assert any("without a row" in note and "calc" in note for note in done.notes)


def test_answers_in_the_worksheets_online_text_do_not_make_it_a_submission(trip):
    table = "A title\n" + worksheet().replace("a, \\", f"Hello\n{paper(ADAS)}")
    done = trip({"Ada_11_assignsubmission_file/a.csv": paper(ADAS)}, table)
    assert moodle_imports(done.folder / "moodle-worksheet.csv") == {11: 20} and len(done.results) == 1


def test_a_borrowed_file_does_not_earn_its_authors_grade(trip):
    entries = {f"X_{number}_assignsubmission_file/a.txt": paper(ADAS) for number in (11, 12)}
    grades = moodle_imports(trip(entries, worksheet()).folder / "moodle-worksheet.csv")
    assert grades[11] == 20 and grades[12] < 10


def test_without_a_roster_namesakes_keep_their_own_grades(trip):
    exam = open_exam()
    texts = {11: paper(exam.variants[0]), 12: paper(exam.variants[0], "2")}
    entries = {f"Ada Byron_{number}_assignsubmission_file/a.txt": text for number, text in texts.items()}
    twin = type(ADA)(name=ADA.name)
    done = trip(entries, worksheet(people=((11, twin), (12, twin), (13, NOE))), exam)
    assert moodle_imports(done.folder / "moodle-worksheet.csv") == {11: 20, 12: 5.71}
    assert [student.name for student in done.absent] == [NOE.name]


def test_anonymous_marking_goes_by_the_variant(trip):
    hidden = worksheet(people=((11, type(ADA)()),))
    done = trip({"Participant_11_assignsubmission_file/a.txt": paper(LINAS)}, hidden)
    assert moodle_imports(done.folder / "moodle-worksheet.csv") == {11: 20} and not done.results[0].review


@pytest.mark.parametrize("exam", [EXAM, open_exam()])
def test_a_groups_grade_goes_to_each_member(trip, exam):
    entries = {"Team A_12_assignsubmission_file/a.txt": paper(exam.variants[0])}
    done = trip(entries, worksheet(group="Team A"), exam)
    assert moodle_imports(done.folder / "moodle-worksheet.csv") == {11: 20, 12: 20, 13: 20}
    rows = csv_rows((done.folder / "grades.csv").read_bytes())
    assert [row["name"] for row in rows if row["score"] == "14"] == [ADA.name, LINA.name, NOE.name]


def test_a_member_with_a_sheet_of_their_own_keeps_its_grade(trip):
    papers = {"a": paper(ADAS, "1"), "b": paper(LINAS)}
    entries = {f"Team A_12_assignsubmission_file/{name}.txt": text for name, text in papers.items()}
    done = trip(entries, worksheet(people=((11, ADA), (12, LINA)), group="Team A"))
    assert moodle_imports(done.folder / "moodle-worksheet.csv") == {11: 14.29, 12: 20}
    assert [row["score"] for row in csv_rows((done.folder / "grades.csv").read_bytes())[:2]] == ["10", "14"]


def test_a_moodle_zip_alone_is_matched_by_name(trip):
    done = trip({"Noe D'Aubigne_13_assignsubmission_file/a.txt": answers(NOES)})
    assert done.results[0].score == 14 and "moodle-feedback.zip" in done.files


def test_moodle_hands_each_student_their_own_sheet(printed, tmp_path):
    stranger = type(ADA)(name="Un_der/Score", email="u@u.example")
    (table := tmp_path / "w.csv").write_bytes(
        worksheet(people=((11, ADA), (12, LINA), (14, stranger))).encode()
    )
    warnings = sheets_zip(printed, table, tmp_path / "sheets.zip")
    files = moodle_files(tmp_path / "sheets.zip")
    assert {(number, text) for (number, _), text in files.items()} == {(11, ADAS.id), (12, LINAS.id)}
    assert len(files) == 4 and "Un_der" in warnings[0] and "Noé" in warnings[1]


def test_an_unreadable_date_and_another_assignments_worksheet_are_pointed_out(trip):
    table = worksheet().replace(",-,", ",24/12/2026 16:53,")
    notes = "\n".join(trip({"Zoé Blanc_11_assignsubmission_file/a.txt": paper(ADAS)}, table).notes)
    assert 'cannot read the date "24/12/2026 16:53"' in notes and "Zoé Blanc is Ada Byron there" in notes


def test_zips_past_the_upload_limit_come_in_pieces_too(trip, printed, tmp_path, monkeypatch):
    monkeypatch.setattr(upload_limit, "UPLOAD_LIMIT", 500)
    (table := tmp_path / "w.csv").write_bytes(worksheet().encode())
    assert "sheets-1-of-3.zip to sheets-3-of-3.zip" in sheets_zip(printed, table, tmp_path / "sheets.zip")[-1]
    pieces = [moodle_files(tmp_path / f"sheets-{k}-of-3.zip") for k in (1, 2, 3)]
    assert pieces[0] | pieces[1] | pieces[2] == moodle_files(tmp_path / "sheets.zip")
    handed = {
        f"Participant_{n}_assignsubmission_file/a.txt": paper(v)
        for n, v in ((11, ADAS), (12, LINAS), (13, NOES))
    }
    done = trip(handed, worksheet())
    assert "moodle-feedback-2-of-2.zip" in done.files and any("2 MB" in note for note in done.notes)
