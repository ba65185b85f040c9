"""Scanned papers as submissions, and the teacher's decisions applied to any submission."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from exgen.errors import InputError
from exgen.grading.attribution import ruled
from exgen.grading.corrections import Ruling
from exgen.grading.decisions import Decisions
from exgen.grading.name_lookup import Directory
from exgen.grading.pile import why
from exgen.grading.submission import Problem, Submission, shortened
from exgen.grading.weighing import Weighed
from exgen.lp.numbers import exact
from exgen.scan.store import Page


def awaited(weighed: Weighed, decisions: Decisions, parts: Sequence[str]) -> dict[str, str]:
    """The parts that wait for the teacher, and why: "doubt", "written" or "missing"."""
    paper = weighed.paper
    boxed = {box.part for box in paper.boxes}
    found = {part: "written" for part in parts if part not in boxed}  # its answer is elsewhere on the paper
    found |= {read.box.part: "written" for read in weighed.boxes if not read.sure}
    found |= {read.box.part: "doubt" for read in weighed.boxes if not read.sure and read.box.kind != "text"}
    if paper.key not in decisions.checked:
        found |= {box.part: "missing" for box in paper.boxes if box.page not in paper.pages}
    done = {part for part, mark in decisions.marks.get(paper.key, {}).items() if mark.score}
    done |= set(decisions.answers.get(paper.key, ()))
    return {part: reason for part, reason in found.items() if part not in done}


def from_paper(
    weighed: Weighed, decisions: Decisions, directory: Directory, strays: Sequence[Page] = ()
) -> Submission:
    """`strays` are the unplaced pages that its sender handed in."""
    paper, variant = weighed.paper, directory.variant(weighed.paper.variant)
    parts = [part.id for part in variant.parts] if variant else []
    waiting, problems = awaited(weighed, decisions, parts), list(unplaced(strays, directory))
    if paper.key not in decisions.checked:
        if paper.missing:
            problems.append(Problem("missing_pages", ", ".join(map(str, paper.missing))))
        if paper.copies > 1:
            problems.append(Problem("shared_sheet", str(paper.copies)))
    return Submission(
        paper.source,
        tuple((part, weighed.answers.get(part, "")) for part in parts),
        (paper.variant,),
        problems=tuple(problems),
        paper=paper.key,
        awaited=tuple(waiting.items()),
        empty=tuple(part for part in parts if part not in waiting and not weighed.answers.get(part)),
    )


def unplaced(pages: Sequence[Page], directory: Directory) -> Iterator[Problem]:
    """One for each file and cause."""
    numbers: dict[tuple[str, str], list[str]] = {}
    for page in pages:
        numbers.setdefault((page.source, why(page, directory.exams[0].style)), []).append(str(page.number))
    for (source, cause), some in numbers.items():
        yield Problem("unplaced", f"{source.rpartition('/')[2]}, p. {shortened(', '.join(some))}. {cause}")


def as_decided(submission: Submission, decisions: Decisions, directory: Directory) -> Submission:
    key, marks = submission.key, decisions.marks.get(submission.key, {})
    student = decisions.students.get(key, "")
    try:
        ruled(directory, Ruling(student, submission.variants[0] if submission.paper else ""))
    except InputError:  # the roster has changed since
        student, problem = "", Problem("named", shortened(student))
        submission = replace(submission, problems=(*submission.problems, *[problem] * bool(problem.detail)))
    return replace(
        submission,
        student=student,
        retyped=tuple(decisions.answers.get(key, {}).items()),
        given=tuple((m.part, exact(m.score) if m.score else None, m.comment) for m in marks.values()),
    )
