"""Group assignments. Here the groups' ids, 13 and 11, are also numbers of participants in the other group."""

import pytest

from exgen.errors import InputError
from exgen.lms.handout import sheets_zip
from tests.grading.classes import ADA, LINA, NOE, answers, paper, zip_of
from tests.lms.assignments import ADAS, LINAS, NOES, moodle_files, moodle_imports, worksheet

RED, BLUE = "Red 1_13_assignsubmission_file/", "Ramp;D léquipe_11_assignsubmission_file/"


def table(second="R&D l'équipe"):
    rest = worksheet(people=((13, NOE),), group=second).split("\n", 1)[1]
    return worksheet(people=((12, LINA), (11, ADA)), group="Red_1") + rest


def grades(done):
    return moodle_imports(done.folder / "moodle-worksheet.csv")


def test_grades_go_to_members_and_feedback_to_the_groups_id(trip):
    done = trip({RED + "a.txt": paper(ADAS), BLUE + "a.txt": paper(NOES, "2")}, table())
    assert grades(done) == {11: 20, 12: 20, 13: 5.71}
    feedback = moodle_files(done.folder / "moodle-feedback.zip")
    assert {number: name[:7] for (number, _), name in feedback.items()} == {13: ADAS.id, 11: NOES.id}
    assert not any(result.review for result in done.results)


def test_a_file_without_a_variant_line_answers_the_groups_sheet_and_a_note_costs_nothing(trip):
    assert grades(trip({RED + "a.txt": answers(ADAS), RED + "z.txt": "Hello"}, table())) == {11: 20, 12: 20}


def test_a_note_beside_another_members_sheet_costs_nothing(trip):
    assert grades(trip({RED + "a.txt": paper(LINAS), RED + "z.txt": "Hello"}, table())) == {11: 20, 12: 20}


def test_another_groups_file_neither_earns_nor_displaces_its_grade(trip):
    given = grades(trip({RED + "a.txt": paper(NOES), BLUE + "a.txt": paper(NOES)}, table()))
    assert given[13] == 20 and given[11] == given[12] < 10


def test_an_unknown_groups_id_is_not_taken_for_a_participants_number(trip):
    done = trip({"Renamed_11_assignsubmission_file/a.txt": paper(NOES)}, table())
    assert grades(done) == {} and "moodle-feedback.zip" not in done.files
    assert any("Not in" in note and "Renamed" in note for note in done.notes)


@pytest.mark.parametrize("joint", "/_")
def test_the_default_group_gets_its_grade_but_no_file(trip, joint):
    done = trip(
        {f"Groupe par défaut_assignsubmission_file{joint}a.txt": paper(NOES)}, table("Groupe par défaut")
    )
    assert grades(done) == {13: 20} and "moodle-feedback.zip" not in done.files
    assert any("attach these yourself" in note and NOES.id in note for note in done.notes)


@pytest.fixture
def hand_out(printed, tmp_path):
    def run(text, *folders):
        (tmp_path / "w.csv").write_bytes(text.encode())
        (tmp_path / "in.zip").write_bytes(zip_of({folder + "a.txt": "" for folder in folders}))
        notes = sheets_zip(
            printed, tmp_path / "w.csv", tmp_path / "out.zip", tmp_path / "in.zip" if folders else None
        )
        return sorted(
            (number, text) for (number, _), text in moodle_files(tmp_path / "out.zip").items()
        ), notes

    return run


def test_a_group_shares_one_sheet(hand_out):
    assert hand_out(table(), RED, BLUE) == ([(11, NOES.id)] * 2 + [(13, ADAS.id)] * 2, [])


def test_without_ids_the_teacher_is_told_what_to_do(hand_out, tmp_path):
    with pytest.raises(InputError, match=r"group assignment.*--submissions.*Group id"):
        hand_out(table())
    assert not (tmp_path / "out.zip").exists()
    sheets, (note,) = hand_out(table(), RED)
    assert sheets == [(13, ADAS.id)] * 2 and f"R&D l'équipe ({NOES.id}" in note


def test_ids_in_a_column_of_the_teachers(hand_out):
    def with_ids(*ids):
        lines = zip(table().splitlines(), ("Group id", *ids), strict=True)
        return "".join(f"{line},{cell}\n" for line, cell in lines)

    assert {*hand_out(with_ids("7", "", "8"))[0]} == {(7, ADAS.id), (8, NOES.id)}
    for ids in (("7", "9", "8"), ("7", "", "7"), ("x", "", "")):
        with pytest.raises(InputError, match="cannot be the id"):
            hand_out(with_ids(*ids))


def test_names_that_moodle_spells_alike_are_not_guessed(hand_out):
    with pytest.raises(InputError, match="group assignment"):
        hand_out(table("Red 1"), RED)
