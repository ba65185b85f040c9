"""The round trip through a Moodle or Canvas assignment: sheets out, submissions in, grades back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from exgen.errors import InputError, Warn
from exgen.exam.folder import Folder
from exgen.exam.stored import Exam, Student, Variant
from exgen.files.encodings import read_bytes
from exgen.files.tables import MAX_TABLE_BYTES, Sheet, read_tables
from exgen.files.uploads import uploads
from exgen.files.zips import zipped
from exgen.grading.name_lookup import Directory, People
from exgen.grading.results import Result
from exgen.grading.submission import Problem, Submission
from exgen.lms.canvas import assignment as canvas
from exgen.lms.moodle import assignment as moodle
from exgen.lms.participants import Participant, Roll

Table = moodle.Worksheet | canvas.Gradebook

NAMED_AT_MOST = 10
TITLE_ROWS = 8  # a teacher may have put these above the headings


def _recognised(source: str, sheets: Sequence[Sheet]) -> Table | None:
    kinds = (moodle.Worksheet.recognised, canvas.Gradebook.recognised)
    rows = [row for sheet in sheets[:1] for row in sheet.rows if any(row)]
    found = (kind(source, row, rows[k + 1 :]) for k, row in enumerate(rows[:TITLE_ROWS]) for kind in kinds)
    return next(filter(None, found), None)


def read_table(path: Path) -> Table:
    table = _recognised(str(path), read_tables(str(path), read_bytes(path, MAX_TABLE_BYTES)))
    if table is None:
        cause = "it is neither a Moodle grading worksheet nor a Canvas gradebook"
        raise InputError(cause, "Give the file as it was downloaded, in English or French", path)
    return table


def _some(names: Sequence[object]) -> str:
    more = len(names) - NAMED_AT_MOST
    return "; ".join(map(str, names[:NAMED_AT_MOST])) + f" and {more} more" * (more > 0)


class Assignment:
    """The `Course` of `exgen.grading.grade_files`. It does nothing for submissions that came another way."""

    def __init__(self, table: Path | None = None, column: str | None = None) -> None:
        self._table, self._column = read_table(table) if table else None, column
        self._authors: dict[str, list[Participant]] = {}  # by source; several for a group's file
        self._downloads: dict[str, canvas.Download] = {}
        self._roll = Roll(People(()))

    def takes(self, source: str, sheets: Sequence[Sheet]) -> bool:
        table = None if moodle.author(source) or canvas.download(source) else _recognised(source, sheets)
        if table and self._table and table.rows != self._table.rows:
            raise InputError(f"{self._table.source} lists the class too", "Give only one of them", source)
        self._table = table or self._table
        return table is not None

    def attributed(self, submissions: Sequence[Submission], roster: People, warn: Warn) -> list[Submission]:
        self._roll, sources = Roll(roster), [submission.source for submission in submissions]
        listed = {each.number: each for each in self._table.participants} if self._table else {}
        found = {source: author for source in sources if (author := moodle.author(source))}
        if isinstance(self._table, canvas.Gradebook) or not (found or self._table):
            downloads = {source: named for source in sources if (named := canvas.download(source))}
            # An ordinary file's name may look like Canvas's, so without the gradebook all must.
            self._downloads = downloads if self._table or _all_from_canvas(sources, downloads) else {}
            found = {source: named.author for source, named in self._downloads.items()}
        groups: dict[str, list[Participant]] = {}
        for each in listed.values():
            groups.setdefault(each.group, []).append(each)
        for source, author in found.items():
            members = groups.get(author.student.name) if author.student.name else None
            self._authors[source] = members or [listed.get(author.number, author)]
        self._advise(listed, warn)
        newest = self._attempts()
        return [self._with_sender(each, newest.get(each.source, 0)) for each in submissions]

    def _advise(self, listed: Mapping[str, Participant], warn: Warn) -> None:
        strangers = {
            str(a.student): 1 for own in self._authors.values() for a in own if a.number not in listed
        }
        if self._table and strangers:
            warn(f"Not in {self._table.source} (is it this assignment's?): {_some(list(strangers))}.")
        elif strangers:
            wanted = "Canvas's gradebook CSV" if self._downloads else "Moodle's grading worksheet"
            warn(f"Give {wanted} as well, to match students surely and to get it back filled in.")

    def _attempts(self) -> dict[str, int]:
        """Canvas numbers its attachments in the order in which they arrive."""
        versions: dict[tuple[str, str], set[int]] = {}
        for named in self._downloads.values():
            versions.setdefault((named.author.number, named.original), set()).add(named.attachment)
        return {
            source: sorted(versions[named.author.number, named.original]).index(named.attachment)
            for source, named in self._downloads.items()
        }

    def _with_sender(self, submission: Submission, attempt: int) -> Submission:
        authors = self._authors.get(submission.source)
        if not authors:
            return submission
        sender: Student | None = self._roll.sender(authors[0])
        hidden = len(authors) > 1 or not (authors[0].student.name or authors[0].student.email)
        if self._roll.roster.students and hidden and not (len(authors) == 1 and self._is_listed(authors[0])):
            sender = None  # a group, or anonymous marking: the variant line says whose sheet it is
        elif len(authors) > 1:
            sender = Student(name=authors[0].group)
        if submission.source in self._downloads and submission.source.endswith("_link.html"):
            submission = Submission(submission.source, problems=(Problem("link"),))
        return replace(submission, sender=sender, attempt=attempt)

    def _is_listed(self, participant: Participant) -> bool:
        return self._roll.roster.find(self._roll.sender(participant)) is not None

    def _participants(self) -> list[Participant]:
        authors = (author for own in self._authors.values() for author in own)
        return list(dict.fromkeys([*(self._table.participants if self._table else ()), *authors]))

    def _results(self, results: Sequence[Result]) -> dict[str, Result]:
        """What counts for each participant: their own file, or else a paper that the teacher typed in."""
        counted = [result for result in results if result.counted]
        handed = [(author, r) for r in counted for author in self._authors.get(r.source, ())]
        own = {author.number: r for author, r in handed}
        # A group may hand in a sheet for each member.
        own |= {author.number: r for author, r in handed if r.student == self._roll.student(author)}
        typed_in = {r.student: r for r in counted if r.student and r.source not in self._authors}
        others = ((each.number, typed_in.get(self._roll.student(each))) for each in self._participants())
        return {number: result for number, result in others if result} | own

    def shared(self, results: Sequence[Result]) -> list[Result]:
        counted = self._results(results)

        def members(result: Result) -> tuple[Student, ...]:
            group = self._authors.get(result.source, [])
            due = (each for each in group if len(group) > 1 and counted.get(each.number) is result)
            return tuple(map(self._roll.student, due))

        return [replace(r, members=found) if (found := members(r)) else r for r in results]

    def absent(self, results: Sequence[Result]) -> list[Student]:
        present = {author.number for own in self._authors.values() for author in own}
        return [self._roll.student(each) for each in self._participants() if each.number not in present]

    def imports(
        self, exam: Exam, results: Sequence[Result], feedback: Mapping[str, Path], warn: Warn
    ) -> dict[str, bytes]:
        table, counted, files = self._table, self._results(results), dict[str, bytes]()
        if isinstance(table, canvas.Gradebook):
            out_of = results[0].max if results else exam.variants[0].points
            files["canvas-gradebook.csv"] = table.filled(counted, self._column, exam.title, out_of, warn)
        elif table and (filled := table.filled(counted, warn)):
            files["moodle-worksheet.csv"] = filled
        if files:
            self._account_for(results, counted, warn)
        pdfs = {n: feedback[r.source] for n, r in counted.items() if r.source in feedback}
        if pdfs and not self._downloads and not isinstance(table, canvas.Gradebook):
            name = f"{exam.style.say('grades.file')}.pdf"
            due = [each for each in self._participants() if each.number in pdfs]
            files["moodle-feedback.zip"] = zipped(
                (moodle.entry(p, name), pdfs[p.number].read_bytes()) for p in due
            )
        return files

    def _account_for(self, results: Sequence[Result], counted: Mapping[str, Result], warn: Warn) -> None:
        """Say whose grade the LMS will not get, or gets before its review."""
        listed = {each.number: each for each in self._table.participants} if self._table else {}
        placed = {result.source for number, result in counted.items() if number in listed}
        if lost := [
            r.who or r.source for r in results if r.counted and r.score is not None and r.source not in placed
        ]:
            warn(f"Marked, but without a row in the file for the LMS: {_some(lost)}.")
        authors = dict.fromkeys(a for own in self._authors.values() for a in own if a.number in listed)
        if empty := [
            a.student for a in authors if a.number not in counted or counted[a.number].score is None
        ]:
            warn(f"Handed in, but without a grade in the file for the LMS: {_some(empty)}.")
        if early := sum(bool(r.review) and r.score is not None for r in counted.values()):
            warn(f"{early} grade(s) in the file for the LMS may change on review: see report.html first.")


def _all_from_canvas(sources: Sequence[str], downloads: Mapping[str, canvas.Download]) -> bool:
    """Each attachment has a number of its own, and each student one name."""
    entries = set(downloads.values())
    attachments = Counter(named.attachment for named in entries if named.attachment)
    names = {(named.author.number, named.author.student.name) for named in entries}
    unique = max(attachments.values(), default=1) == 1 and len(names) == len(dict(names))
    return len(downloads) == len(sources) and unique


def sheets_zip(folder: Folder, table: Path, out: Path, submissions: Path | None = None) -> list[str]:
    """Write the zip that hands each student of the assignment their own sheet, and return the warnings.

    Canvas takes a file only as a comment on one that the student handed in, so it needs `submissions`.
    """
    if (
        out.suffix.lower() != ".zip"
        or out.is_dir()
        or (submissions and out.resolve() == submissions.resolve())
    ):
        raise InputError("--out needs the name of a new zip", "Give one that ends in .zip", out)
    listed, warnings = read_table(table), list[str]()
    dealt = _dealt(folder.exam(), listed.participants, warnings.append)
    if isinstance(listed, canvas.Gradebook):
        if submissions is None:
            cause = "Canvas takes a file for a student only as a comment on a file that they handed in"
            remedy = "Have each hand in any PDF, download the submissions, and add --submissions ZIP"
            raise InputError(cause, remedy, table)
        entries = list(_canvas_entries(folder, dealt, submissions, warnings.append))
    else:
        paths = (
            (p, folder.sheet(variant, suffix)) for p, variant in dealt.items() for suffix in (".pdf", ".txt")
        )
        entries = [(moodle.entry(participant, path.name), path) for participant, path in paths]
    for _, path in entries:
        if not path.is_file():
            raise InputError("this sheet is not there", "Build the exam again, without --engine none", path)
    if not entries:
        raise InputError("none of its students can be given a sheet", " ".join(warnings), table)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(zipped((name, path.read_bytes()) for name, path in entries))
    return warnings


def _dealt(exam: Exam, participants: Sequence[Participant], warn: Warn) -> dict[Participant, Variant]:
    directory, variants = Directory([exam]), exam.variants
    if not directory.people.students:
        if len(participants) > len(variants):
            warn(
                f"{len(participants)} students share {len(variants)} variants; --roster gives each their own."
            )
        return {each: variants[k % len(variants)] for k, each in enumerate(participants)}
    roll = Roll(directory.people)
    students = {each: roll.student(each) for each in participants}
    claims = Counter(students.values())
    own = {each: directory.assigned(s) if claims[s] == 1 else None for each, s in students.items()}
    if strangers := [each.student for each, variant in own.items() if variant is None]:
        warn(f"No sheet for those who are not on the roster, or share a name on it: {_some(strangers)}.")
    if unreached := [student for student in directory.people.students if student not in claims]:
        warn(f"On the roster, but not in the assignment: {_some(unreached)}.")
    return {each: variant for each, variant in own.items() if variant}


def _canvas_entries(
    folder: Folder, dealt: Mapping[Participant, Variant], submissions: Path, warn: Warn
) -> Iterator[tuple[str, Path]]:
    """A comment's file is shown under the name of the student's own, so it must be of the same type."""
    variants, reached = {each.number: variant for each, variant in dealt.items()}, set()
    for named in filter(None, (canvas.download(upload.source) for upload in uploads([submissions]))):
        suffix, number = Path(named.entry).suffix.lower(), named.author.number
        if named.attachment and suffix in (".pdf", ".txt") and number in variants:
            reached.add((number, suffix))
            yield named.entry, folder.sheet(variants[number], suffix)
    if unreached := [each.student for each in dealt if (each.number, ".pdf") not in reached]:
        warn(f"No sheet for those who handed in no PDF: {_some(unreached)}.")
