"""What an autograder may tell a student before the marks are out. It runs in the LMS's sandbox."""

from __future__ import annotations

from collections.abc import Iterator

from exgen.grading.part_labels import with_ids
from exgen.grading.results import Result
from exgen.grading.submission import Submission, shortened
from exgen.questions.grader import PartMark

MAX_EXCERPT = 2000  # characters


def reading_notes(result: Result, submission: Submission) -> Iterator[str]:
    """Which answers cannot be read or are missing; the same for right answers and for wrong ones."""
    say = result.exam.style.say
    counted = [mark for mark in result.parts if mark.max]
    unreadable = [mark for mark in counted if mark.verdict == "unreadable"]
    for mark in unreadable:
        yield str(say("autograder.unreadable", part=result.labels(mark.id), why=mark.feedback))
    if blank := [mark.id for mark in counted if mark.verdict == "blank"]:
        yield str(say("autograder.blank", parts=result.labels(*blank)))
    known = {mark.id.lower() for mark in result.parts}
    if result.variant:
        submission = with_ids(submission, result.variant.parts)
        yield from (
            each.told(result.exam.style) for each in submission.problems if each.key == "whole_question"
        )
    if unknown := [
        part for part, typed in submission.answers if typed and part.partition(":")[0].lower() not in known
    ]:
        yield str(say("autograder.unknown", parts=shortened(", ".join(dict.fromkeys(unknown)))))
    if not unreadable and any(mark.typed for mark in counted):
        yield str(say("autograder.readable"))


def typed_excerpt(mark: PartMark) -> str:
    """The student's answer, short enough to show back."""
    return mark.typed if len(mark.typed) <= MAX_EXCERPT else mark.typed[:MAX_EXCERPT] + "…"
