"""`exgen grade`: from the files that were handed in to a folder of grades."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol

from exgen.errors import ExgenError, InputError, Warn
from exgen.exam.folder import Folder
from exgen.exam.stored import Exam, Student
from exgen.files.full_disk import full_disk
from exgen.files.tables import SUFFIXES, Sheet, read_tables
from exgen.files.uploads import Upload, uploads
from exgen.grading.answer_documents import read_submission
from exgen.grading.answer_spreadsheets import has_headings, submissions_in, unusable
from exgen.grading.corrections import FILE_NAME, offer_template, read_corrections, read_scale
from exgen.grading.gradebook import gradebook_csv, gradebook_xlsx
from exgen.grading.grades_folder import EDITED, MANIFEST, replacing, written
from exgen.grading.marker import Marker
from exgen.grading.name_lookup import Directory
from exgen.grading.report import report_html
from exgen.grading.results import Result
from exgen.grading.submission import Problem, Submission
from exgen.grading.whole_class import mark_class
from exgen.parallel import Progress, unwatched
from exgen.render.engines import engine_or_none


class Course(Protocol):
    """The assignment in an LMS that the submissions were downloaded from."""

    def takes(self, source: str, sheets: Sequence[Sheet]) -> bool:
        """Whether this table is the assignment's own list of students, which it then keeps."""

    def attributed(
        self, submissions: Sequence[Submission], directory: Directory, warn: Warn
    ) -> list[Submission]:
        """The submissions, each with its sender."""

    def shared(self, results: Sequence[Result]) -> list[Result]:
        """The results, each group's with its members."""

    def absent(self, results: Sequence[Result]) -> list[Student]:
        """Its students who have no result."""

    def imports(
        self, exam: Exam, results: Sequence[Result], feedback: Mapping[str, Path], warn: Warn
    ) -> dict[str, bytes]:
        """The files to upload, by name, given each feedback PDF by source."""


@dataclass(frozen=True)
class Graded:
    exam: Exam
    results: tuple[Result, ...]
    absent: tuple[Student, ...]  # the LMS's students who handed in nothing
    scale: Fraction | None
    folder: Path
    files: tuple[str, ...]  # what is in it
    notes: tuple[str, ...]  # for the teacher to read
    failure: ExgenError | None  # why there are no feedback PDFs, although all else is written

    def to_dict(self) -> dict[str, Any]:
        """What `exgen grade --json` prints."""
        return {"submissions": [result.to_dict() for result in self.results]}


def grade(
    folder: Folder,
    paths: Sequence[Path],
    course: Course,
    *,
    out: Path | None = None,
    scale: object = None,
    engine: str = "auto",
    solutions: bool = False,
    progress: Progress = unwatched,
) -> Graded:
    """Mark files, folders, zips and spreadsheets. The engine "none" writes no feedback."""
    notes: dict[str, None] = {}
    warn, out = notes.setdefault, out or folder.root / "grades"
    engine = engine_or_none(engine)
    corrections = read_corrections(folder.teacher / FILE_NAME)
    top = corrections.scale if scale is None else read_scale(scale)
    marker = Marker(folder.exams(), corrections)
    read = _read(uploads(paths, _Own(folder, marker.exams[0])), course, warn)
    submissions = course.attributed(read, marker.directory, warn)
    results = course.shared(mark_class(marker, submissions, warn, progress("Marking", len(submissions))))
    exam, absent, failure = marker.exams[0], course.absent(results), None
    with replacing(out, warn) as new:
        pdfs: dict[str, Path] = {}
        try:
            if engine != "none":
                pdfs = _feedback(new / "feedback", results, top, solutions, engine, progress, warn)
        except ExgenError as error:
            failure = full_disk(error, out) or error
        files = {
            "grades.csv": gradebook_csv(exam, results, top, absent),
            "grades.xlsx": gradebook_xlsx(exam, results, top, absent),
            "report.html": report_html(exam, results, top, absent).encode("utf-8", "replace"),
            **course.imports(exam, results, pdfs, warn),
        }
        for name, data in files.items():
            (new / name).write_bytes(data)
    offer_template(folder.teacher / FILE_NAME)
    names = (*files, *["feedback"] * bool(pdfs))
    return Graded(exam, tuple(results), tuple(absent), top, out, names, tuple(notes), failure)


def _feedback(
    folder: Path,
    results: Sequence[Result],
    scale: Fraction | None,
    solutions: bool,
    engine: str,
    progress: Progress,
    warn: Warn,
) -> dict[str, Path]:
    from exgen.grading.feedback import Wording, file_names, write_feedback

    folder.mkdir()
    paths = {source: folder / name for source, name in file_names(results).items()}
    papers = [(paths[result.source], result) for result in results if result.source in paths]
    for warning in write_feedback(
        papers, Wording(scale, solutions), engine, progress("Feedback", len(papers))
    ):
        warn(warning)
    return paths


class _Own:
    """Whether a path within a folder of submissions is something that exgen wrote."""

    def __init__(self, folder: Folder, exam: Exam) -> None:
        self._root, self._exam = Folder(folder.root.resolve()), exam
        self._in: dict[Path, set[str]] = {}

    def __call__(self, path: Path) -> bool:
        if path.parent not in self._in:
            self._in[path.parent] = self._names(path.parent.resolve())
        return path.name in self._in[path.parent]

    def _names(self, place: Path) -> set[str]:
        root = self._root
        own = [*written(place), *written(place.parent), *[place / EDITED] * (place / MANIFEST).is_file()]
        own += [root.teacher, root.root / "print.pdf"]
        if place == root.root / "students":
            own += map(root.sheet, self._exam.variants)
        return {path.name for path in own if path.parent == place}


def _read(files: Iterable[Upload], course: Course, warn: Warn) -> list[Submission]:
    submissions: list[Submission] = []
    any_file = False
    for upload in files:
        found = _submissions(upload, course)
        if found == []:
            warn(f"{upload.source} has no row with an answer.")
        submissions += found or []
        any_file |= found is not None
    if not any_file:
        raise InputError(
            "no submission was found", "Name the answer files, or the folder or zip that holds them"
        )
    return submissions


def _submissions(upload: Upload, course: Course) -> list[Submission] | None:
    """None for the LMS's own table."""
    source, name = upload.source, upload.source.lower()
    if upload.problem:
        return [Submission(source, problems=(Problem(*upload.problem),))]
    alone = None if name.endswith(SUFFIXES) else read_submission(source, upload.data)
    # Excel saves a table in "Unicode text" as .txt.
    if alone and not (name.endswith(".txt") and not alone.answers and b"\t" in upload.data[:2000]):
        return [alone]
    try:
        sheets = read_tables(source, upload.data)
    except InputError as error:
        return [alone or unusable(source, error)]
    if course.takes(source, sheets):
        return None
    if has_headings(sheets):
        return submissions_in(source, sheets)
    own = alone or read_submission(source, upload.data)  # a student may call an answer file .csv
    return [own] if own.answers or (alone and own.variants) else submissions_in(source, sheets)
