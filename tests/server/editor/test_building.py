"""The editor's requests, and its jobs, which these tests run when they choose."""

import io
import zipfile

import pytest

from exgen.server.editor import job_process, jobs, previews, scan_pieces
from exgen.server.editor.drafts import Draft, version_of
from tests.server.harness import Visitor, eventually, in_process, text_of

TEXT = '# Mine\ntitle = "Quiz"\n\n[[exercise]]\ntype = "dual"\n'
EXAM = "/teacher/exams/1"


@pytest.fixture
def draft(tmp_path):
    (tmp_path / "course").mkdir()
    return Draft(tmp_path / "course", 1)


@pytest.fixture
def server(start, draft):
    return start(folder=draft.course)


@pytest.fixture
def teacher(server):
    teacher = server.teacher()
    assert upload(teacher, "/teacher/exams", "file", "../../mine.toml", TEXT.encode("utf-16")).ok
    return teacher


def upload(teacher, path, field, name, data, /, **fields):
    return teacher.post(teacher.url + path, data=teacher.hidden | fields, files={field: (name, data)})


@pytest.fixture
def work(draft, monkeypatch):
    """Does the job here, and without PDFs."""
    monkeypatch.setattr("exgen.exam.build.engine_or_none", lambda _: "none")
    return lambda: jobs.finish(draft, job := jobs.pending(draft), job_process.work(draft, job))


def test_only_the_text_of_an_exam_file_is_taken(teacher, draft, folder):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("exam.toml", TEXT)
    for data in (packed.getvalue(), (folder / "teacher/exam.json").read_bytes(), b" ", b"#" * 300_000):
        assert upload(teacher, "/teacher/exams", "file", "exam.toml", data).status_code in (400, 413)
    assert sorted(path.name for path in draft.course.iterdir()) == ["exam-1", "teacher"]
    assert draft.file.read_text() == TEXT
    for name in ("seed.json", "..%2Fexam.toml", "course-secrets.json"):
        assert teacher.get(f"{teacher.url}{EXAM}/files/{name}").status_code == 404


def test_a_french_browser_is_told_a_fault_in_french(teacher):
    teacher.headers["Accept-Language"] = "fr-FR,fr"
    reply = upload(teacher, f"{EXAM}/build", "roster", "classe.csv", b"Dupont;Anne\n", who="file")
    assert reply.status_code == 400
    assert "classe.csv\u00a0: aucune ligne n’a d’en-tête" in reply.text


def test_a_stale_tab_overwrites_nothing_and_loses_nothing(teacher, draft):
    assert teacher.press(EXAM, source=TEXT.replace("\n", "\r\n"), version=version_of(TEXT), title="Mine").ok
    reply = teacher.press(EXAM, source=TEXT + "# typed here", version=version_of(TEXT))
    assert reply.status_code == 409 and "# typed here" in reply.text
    assert draft.text() == TEXT.replace("Quiz", "Mine")


def test_a_build_refuses_what_the_preview_refuses(teacher, draft, work):
    teacher.press(EXAM, source="# Mine\npreamble = '\\relax'\n" + TEXT, version=version_of(TEXT))
    teacher.press(EXAM + "/build", who="nobody", variants=1)
    work()
    assert "Line 2" in teacher.read(EXAM + "/build") and not draft.is_built


def test_from_a_roster_to_an_exam_that_students_have_started(server, teacher, draft, work):
    reply = upload(teacher, EXAM + "/build", "roster", "list.csv", b"1,2\n", who="file", spare=0)
    assert reply.status_code == 400 and "list.csv: no row has a heading" in text_of(reply)
    upload(teacher, EXAM + "/build", "roster", "../x.py", b"name,id\nAda Byron,007\n", who="file", spare=1)
    assert teacher.press(EXAM + "/delete").status_code == 409
    work()
    shown = teacher.read(EXAM + "/build")
    assert "2 sheets are built" in shown and str(draft.course) not in shown
    teacher.press(EXAM + "/export", format="moodle")
    work()
    assert b"<quiz>" in teacher.get(f"{teacher.url}{EXAM}/files/moodle.xml").content

    first = draft.folder.exam().variants[0]
    teacher.press(EXAM, source=TEXT + "points = 7\n", version=version_of(TEXT))
    assert "edited since" in teacher.read(EXAM + "/build")
    teacher.press(EXAM + "/build", who="course", spare=0)
    work()
    (again,) = draft.folder.exam().variants
    assert (again.id, again.student.id, again.points) == (first.id, "007", 7)
    assert teacher.get(f"{teacher.url}{EXAM}/files/moodle.xml").status_code == 404  # it had the old points

    teacher.open(EXAM + "/build").press("/a/1/teacher/publish", published="yes")
    assert first.id in server.student().read("/a/1/")
    teacher.press(EXAM, source=TEXT.replace("dual", "basis"), version=version_of(draft.text()))
    teacher.press(EXAM + "/build", who="course", spare=0)
    work()
    assert "Nothing was built" in teacher.read(EXAM + "/build") and draft.folder.exam().variants == (again,)


def test_scans_come_in_pieces_under_a_plain_name(teacher, draft, work):
    teacher.press(EXAM + "/build", who="nobody", variants=1)
    work()

    def piece(offset, data, size=6):
        fields = {"name": "../../../exam.json", "token": "../..", "offset": offset, "size": size}
        return upload(teacher, EXAM + "/pieces", "piece", "blob", data, **fields).status_code

    assert [piece(3, b"def"), piece(0, b"abc"), piece(0, b"abc"), piece(3, b"defg")] == [409, 200, 200, 409]
    assert piece(0, b"", size=10**12) == 413 and not scan_pieces.arrived(draft)
    assert piece(3, b"def") == 200
    (path,) = scan_pieces.arrived(draft)
    assert path.read_bytes() == b"abcdef" and path.parent.parent == draft.desk / "scans"
    teacher.press(EXAM + "/scans")
    work()
    assert "error" in jobs.outcome(draft, "scan") and not scan_pieces.arrived(draft)


def test_work_past_its_limit_is_stopped(teacher, draft, monkeypatch):
    monkeypatch.setattr(jobs, "MAX_SECONDS", 0)
    monkeypatch.setattr(previews, "MAX_SECONDS", 0)
    teacher.press(EXAM + "/build", who="nobody", variants=500)
    assert teacher.press(EXAM + "/build", who="nobody", variants=1).status_code == 409
    jobs.run_next(draft.course)
    previews.Previewer(draft.course).make_wanted()
    assert "took too long" in teacher.read(EXAM + "/build") and "took too long" in teacher.read(EXAM)
    teacher.press(EXAM + "/build", who="nobody", variants=500)
    assert "was stopped" in text_of(teacher.press(EXAM + "/stop")) and not draft.is_built


@pytest.mark.slow
def test_a_build_survives_a_kill(draft):
    with in_process(draft.course, "--workers", 1) as (_, url, link):
        teacher = Visitor(url).open(link)
        teacher.press("/teacher/exams", preset="quiz")
        teacher.press(EXAM + "/build", who="nobody", variants=20)
        eventually(lambda: jobs.pending(draft).get("total"))
    with in_process(draft.course, "--workers", 1):
        eventually(lambda: not jobs.pending(draft), 180)
    assert len(draft.folder.exam().variants) == 20 and (draft.folder.root / "print.pdf").is_file()
