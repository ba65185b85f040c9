"""The review pages on the site, and the way of a paper's marks into the assignment's gradebook."""

from fractions import Fraction

import pytest

import exgen
from exgen.exam.folder import Folder
from exgen.server import marks, schedule
from tests.grading.test_scanned_papers import add, exam, key
from tests.server.harness import score, text_of, write_folder
from tests.server.test_review import Z, written

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PAPERS = "/a/1/teacher/papers"


def test_settled_papers_reach_the_gradebook_and_overwrite_nothing(start, database, tmp_path):
    folder = Folder(write_folder(tmp_path / "course" / "midterm", exam()))
    server = start(database, folder=tmp_path / "course")
    schedule.publish(server.site, published=True)
    server.student(1).open("/a/1/").press("/a/1/submit", {"1.z:text": "1"})
    online, spare = score(server, 1), exam().variants[2].id
    add(folder, {Z: {"977": 0.6}, **written(2)}, k=2, name="a")
    add(folder, k=1, name="b")
    teacher = server.teacher()
    assert PAPERS in teacher.open("/a/1/teacher").page.text

    def enter():
        return text_of(teacher.open(PAPERS + "/marking").press(PAPERS + "/grades"))

    assert "give it a student" in enter()
    teacher.open(PAPERS + "/names").press(PAPERS + "/names", name="ada")
    assert "await you" in enter() and not server.seat(0).counted
    teacher.press(PAPERS + "/boxes", {f"a1 {Z}": [key(Z, 2), "977"]})
    parts = [box.partition(":")[0] for box in written(2)]
    for part in parts:
        teacher.open(f"{PAPERS}/marking/{part}").press(f"{PAPERS}/marking/{part}", choice="1/2 Half of it.")
    assert "marks of 1 paper" in (told := enter()) and "also worked online" in told
    (paper,) = (each for each in exgen.grade(folder.root)["submissions"] if each["variant"] == spare)
    assert [float(Fraction(text)) for text in score(server, 0)] == [paper["score"], paper["max"]]
    assert score(server, 1) == online
    assert "Scanned paper" in teacher.read(f"/a/1/teacher/students/{server.seat(0).id}")

    # An appeal is upheld on the site; then another mark of the paper changes.
    page = f"/a/1/teacher/students/{server.seat(0).id}"
    form = {
        f"{box}:{part}": text
        for part in parts
        for box, text in (("score", "1/2"), ("comment", "Half of it."))
    }
    teacher.open(page).press(page + "/marks", form | {f"score:{parts[0]}": "1"})
    teacher.open(f"{PAPERS}/marking/{parts[1]}?paper={spare}").press(
        f"{PAPERS}/marking/{parts[1]}", choice="0"
    )
    enter()
    counted = server.seat(0).counted
    enter()
    assert server.seat(0).counted == counted
    assert {part: m.score for part, m in marks.hand_marks(server.site, server.seat(0)).items()} == dict(
        zip(parts, "10", strict=True)
    )

    # The paper's variant outlasts reading the folder again, and its student sees the mark on release.
    before = score(server, 0)
    marks.reread(server.site)
    assert score(server, 0) == before
    teacher.open("/a/1/teacher").press("/a/1/teacher/release", released="yes")
    assert spare in (seen := server.student(0).read("/a/1/")) and "Half of it." in seen
