"""A folder's papers as the decisions so far have them. Only what a decision touches is worked out again."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from exgen.errors import ExgenError
from exgen.exam.folder import Folder
from exgen.exam.stored import Student
from exgen.grading.corrections import Corrections
from exgen.grading.decisions import Decisions, Settlement, Step, read_decisions, record, undo
from exgen.grading.handed_in import Course, Marking
from exgen.grading.marker import Marker
from exgen.grading.paper_submissions import as_decided, from_paper
from exgen.grading.pile import Paper, Pile
from exgen.grading.results import Result
from exgen.grading.scan_files import read_pile
from exgen.grading.submission import Submission
from exgen.grading.weighing import Read, Weighed, weighed
from exgen.grading.whole_class import mark_class
from exgen.parallel import Progress, unwatched
from exgen.scan.store import Store
from exgen.server import web_paper

PAUSE_SECONDS = 0.05  # between two papers, in which a request can take the lock


class Entry(NamedTuple):
    """A scanned paper or a typed file, with its marks."""

    submission: Submission
    result: Result
    scan: Weighed | None


class _Told(NamedTuple):
    """All that the weighing of a paper depends on."""

    paper: Paper
    boxes: Mapping[str, str]
    answers: Mapping[str, str]

    def adds_boxes_to(self, earlier: _Told) -> bool:
        return earlier.boxes.items() <= self.boxes.items() and earlier == self._replace(boxes=earlier.boxes)


class _RememberingMarker(Marker):
    _known: Mapping[Submission, Result] = {}

    def mark_all(
        self, submissions: Sequence[Submission], progress: Callable[[int], None] = lambda done: None
    ) -> list[Result]:
        known = {each: result for each in submissions if (result := self._known.get(each))}
        fresh = [each for each in submissions if each not in known]
        progress(len(submissions) - len(fresh))
        self._known = known | dict(zip(fresh, super().mark_all(fresh, progress), strict=True))
        return [self._known[each] for each in submissions]


def _stamp(path: Path) -> object:
    try:
        state = path.stat()
    except FileNotFoundError:
        return None
    return state.st_mtime_ns, state.st_size, state.st_ino


def _told(paper: Paper, decisions: Decisions) -> _Told:
    pages = (*paper.repeats, *paper.pages.values())
    boxes = {box: text for page in pages for box, text in decisions.boxes.get(page.id, {}).items()}
    return _Told(paper, boxes, decisions.answers.get(paper.key, {}))


class Review:
    """A request holds `lock` and calls `refresh`, so that it sees what other commands have added."""

    marker: Marker

    def __init__(
        self,
        folder: Folder,
        corrections: Callable[[], Corrections],
        course: Course,
        others: Callable[[], Sequence[Student]] = tuple,
    ) -> None:
        """`others` are students whom the exam's own roster may lack."""
        self.folder, self.store, self.lock = folder, Store(folder), threading.RLock()
        self.decisions, self.pile, self.others = Decisions(), Pile(), others
        self.undone: Step = ()  # so that what was typed is offered again
        self.guesses: dict[Read, str] = {}  # for the grid, which would read every page for each screenful
        self._corrections, self._course = corrections, course
        self._catching_up = threading.Thread()
        self._seen: dict[str, object] = {}
        self._typed: list[Submission] = []
        self._weighed: dict[str, tuple[_Told, Weighed]] = {}
        self._sheets: dict[str, web_paper.Paper] = {}
        self._entries: dict[str, Entry] | None = None
        self.refresh()

    def refresh(self) -> None:
        corrections = self._corrections()
        if self._seen.get("exam") != (exam := (_stamp(self.folder.exam_json), corrections)):
            self.marker, self._weighed = _RememberingMarker(self.folder.exams(), corrections), {}
            self._seen["exam"], self._entries, self._sheets = exam, None, {}
        if self._seen.get("decisions") != (stamp := _stamp(self.folder.teacher / "decisions.json")):
            self.decisions = read_decisions(self.folder)
            self._seen["decisions"], self._entries = stamp, None
        if self._seen.get("pile") != (pile := (self.store.pages(), self.decisions.pages)):
            self.pile = read_pile(self.folder, self.decisions)
            self._seen["pile"], self._entries = pile, None

    def include(self, marked: Marking) -> None:
        """Take in the typed files of a run, and the weighing that it has done."""
        scans = marked.scanned
        self._typed = [
            replace(each, sender=None) for each in marked.submissions if each.answers and not each.paper
        ]
        self._weighed = {each.paper.key: (_told(each.paper, scans.decisions), each) for each in scans.papers}
        self._entries = None
        self.refresh()

    def record(self, step: Iterable[Settlement]) -> None:
        record(self.folder, step)
        self.undone = ()
        self.refresh()

    def undo(self) -> Step:
        """The step that was taken back, if there was one."""
        self.undone = self.decisions.steps[-1] if self.decisions.steps else ()
        undo(self.folder)
        self.refresh()
        return self.undone

    def sheet(self, variant: str) -> web_paper.Paper:
        if variant not in self._sheets:
            self._sheets[variant] = web_paper.Paper(*self.marker.directory.variants[variant])
        return self._sheets[variant]

    def _due(self, *, exact: bool) -> list[_Told]:
        """The papers to weigh again. Boxes that were settled as they were read change nothing else."""
        due = []
        for now in (_told(paper, self.decisions) for paper in self.pile.papers):
            then, scan = self._weighed.get(now.paper.key, (None, None))
            if not (then and scan and now.adds_boxes_to(then)):
                due.append(now)
            elif len(now.boxes) == len(then.boxes):
                self._weighed[now.paper.key] = now, scan  # the same objects are quick to compare
            elif all(now.boxes.get(read.box.id, read.text) == read.text for read in scan.boxes):
                reads = (
                    r._replace(sure=True, settled=True) if r.box.id in now.boxes else r for r in scan.boxes
                )
                self._weighed[now.paper.key] = now, replace(scan, boxes=tuple(reads))
            elif exact:
                due.append(now)
        return due

    def _weigh(self, due: Sequence[_Told], progress: Progress = unwatched) -> None:
        if due:
            papers, watch = [now.paper for now in due], progress("Weighing", len(due))
            fresh = weighed(papers, self.store, self.decisions, self.marker, watch)
            self._weighed |= {now.paper.key: (now, each) for now, each in zip(due, fresh, strict=True)}

    def scans(self, *, exact: bool = True, progress: Progress = unwatched) -> list[Weighed]:
        """Unless `exact`, a paper is not weighed again just because some of its boxes were corrected."""
        self._weigh(self._due(exact=exact), progress)
        return [self._weighed[paper.key][1] for paper in self.pile.papers]

    def catch_up(self) -> None:
        """Weigh the corrected papers while the teacher looks at the next screenful, not after the last."""

        def work() -> None:
            with suppress(ExgenError):  # the next request meets it too, and tells
                while True:
                    time.sleep(PAUSE_SECONDS)
                    with self.lock:
                        if not (due := self._due(exact=True)):
                            return
                        self._weigh(due[:1])

        if not self._catching_up.is_alive():
            self._catching_up = threading.Thread(target=work, daemon=True)
            self._catching_up.start()

    def entries(self, progress: Progress = unwatched) -> dict[str, Entry]:
        """By the key that decisions use, with the marks that `exgen grade` gives."""
        if self._entries is None:
            scans, directory = self.scans(progress=progress), self.marker.directory
            papers = (from_paper(each, self.decisions, directory) for each in scans)
            decided = [as_decided(each, self.decisions, directory) for each in (*self._typed, *papers)]
            sent = self._course.attributed(decided, directory, lambda note: None)
            results = mark_class(self.marker, sent, lambda note: None, progress("Marking", len(sent)))
            rows = zip(sent, results, [*[None] * len(self._typed), *scans], strict=False)
            self._entries = {row[0].key: Entry(*row) for row in rows}
        return self._entries
