import datetime
import io

import pytest
from openpyxl import Workbook, load_workbook

from exgen.errors import InputError
from exgen.exam.printing import blank_spreadsheet
from exgen.files import uploads as module
from exgen.files.tables import read_tables
from exgen.files.uploads import uploads
from exgen.grading.answer_spreadsheets import submissions_in
from exgen.grading.gradebook import gradebook_csv
from exgen.grading.marker import Marker
from tests.grading.classes import ADA, LINA, class_exam, graded, paper, zip_of

EXAM = class_exam()
ADAS, LINAS, *_ = EXAM.variants


def listed(*paths):
    return [(each.source, each.problem and each.problem.key) for each in uploads(paths)]


def marked(data):
    return Marker([EXAM]).mark_all(submissions_in("t", read_tables("t", data)))


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_folders_and_zips_are_opened_in_order_without_their_clutter(tmp_path):
    inner = zip_of({"../../evil.txt": "", "__MACOSX/._a": "", "dir/": "", "more.zip": zip_of({"c.txt": ""})})
    for name in ("10.txt", "2.txt", "2 (1).txt", ".DS_Store", "~$a.docx", "cut.zip"):
        (tmp_path / name).write_bytes(b"PK")
    (tmp_path / "ok.zip").write_bytes(inner)
    assert listed(tmp_path, tmp_path / "2.txt") == [
        *[(name, None) for name in ("2.txt", "2 (1).txt", "10.txt")],
        ("cut.zip", "damaged"),
        ("ok.zip/../../evil.txt", None),
        ("ok.zip/more.zip/c.txt", None),
    ]
    assert not (tmp_path.parent / "evil.txt").exists()


def test_files_of_one_name_are_told_apart(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.zip").write_bytes(zip_of({"answers.txt": ""}))
    assert [source for source, _ in listed(*sorted(tmp_path.iterdir()))] == [
        "a.zip/answers.txt",
        "b.zip/answers.txt",
    ]


def test_a_zip_past_a_limit_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "MAX_ZIP_GROWTH", 1_000_000)
    monkeypatch.setattr(module, "MAX_ZIP_ENTRIES", 20)
    monkeypatch.setattr(module, "MAX_FILE_BYTES", 900_000)
    entries = {
        "bomb.zip": zip_of(dict.fromkeys("ab", bytes(800_000))),
        "deep.zip": zip_of({"a.zip": zip_of({"b.zip": zip_of({"c": ""})})}),
        "good.txt": "",
        "huge.txt": bytes(2_000_000),
        "many.zip": zip_of({str(k): "" for k in range(21)}),
    }
    (tmp_path / "all.zip").write_bytes(zip_of(entries))
    problems = [problem for _, problem in listed(tmp_path / "all.zip")]
    assert problems == ["zip_size", "zip_depth", None, "too_large", "zip_entries"]


def test_a_missing_path_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        listed(tmp_path / "nothing")


def test_the_blank_spreadsheet_is_marked_once_filled_in():
    book = load_workbook(io.BytesIO(blank_spreadsheet(EXAM)))
    for k, part in enumerate(LINAS.parts, 5):
        book.active.cell(3, k, part.answer)
    (result,) = marked(saved(book))
    assert (result.source, result.student, result.score, result.review) == ("t, row 3", LINA, 14, ())


def test_a_french_table_with_a_title_and_ids_without_their_zeros():
    header = ";".join(["N° étudiant", *(f"Q{part.id.upper()} (1 pt)" for part in ADAS.parts)])
    row = ";".join(["42", *(f'"{part.answer}"' for part in ADAS.parts)])
    (result,) = marked(f"Réponses\r\n\r\n{header}\r\n\r\n{row}\r\n".encode("cp1252"))
    assert (result.student, result.score) == (ADA, 14)


def test_a_fraction_that_became_a_date_goes_to_review():
    book = Workbook()
    book.active.append(["Sujet", "1.z"])
    book.active.append([ADAS.id, datetime.date(2026, 1, 2)])
    assert "date" in marked(saved(book))[0].review[0]


def test_one_students_own_sheet_has_the_parts_down_a_column():
    rows = "".join(f"{part.id}\t{part.answer}\n" for part in ADAS.parts)
    assert [result.score for result in marked(f"variant\t{ADAS.id}\n{rows}".encode())] == [14]


@pytest.mark.parametrize(
    ("data", "told"),
    [
        (b"name,id\nAda Byron,0042", "labels such as"),
        (b"email,e-mail,1.z\na@b,c@d,3", "could each be the email"),
        (gradebook_csv(EXAM, graded(EXAM, {"a": paper(ADAS)})), "marks, not answers"),
        (gradebook_csv(class_exam("fr"), graded(EXAM, {"a": paper(ADAS)})), "marks, not answers"),
    ],
    ids=["roster", "ambiguous", "grades", "notes"],
)
def test_a_table_that_holds_no_answers_says_why(data, told):
    (result,) = marked(data)
    assert result.score is None and told in result.review[0]


def test_a_shifted_row_and_a_mistyped_heading_lose_no_answer_in_silence():
    table = b"variant,1.x,1.y,1_z\n001-AAA,1,2,3\n002-BBB,1,5,2,\n"
    plain, shifted = submissions_in("a.csv", read_tables("a.csv", table))
    assert [line.part for line in plain.nearly] == ["1.z"] and not plain.problems
    assert not shifted.answers and "5 cells under 4 headings" in shifted.problems[0].detail
