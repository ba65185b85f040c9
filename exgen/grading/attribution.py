"""Whose a submission is, and which variant it is marked against.

The teacher's ruling comes first, then the LMS's word on who sent it, then the name in the file, and
last the variant that the file names.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from exgen.document.style import Style
from exgen.errors import InputError
from exgen.exam.person_names import name_key
from exgen.exam.stored import Student, Variant
from exgen.grading.corrections import Ruling
from exgen.grading.name_lookup import Directory, contradict, variant_key
from exgen.grading.submission import Submission, shortened


@dataclass
class Match:
    style: Style
    student: Student | None = None
    variant: Variant | None = None
    review: list[str] = field(default_factory=list)
    doubtful: bool = False

    def flag(self, key: str, **details: str) -> None:
        self.review.append(str(self.style.say(f"review.{key}", **details)))


def match(directory: Directory, submission: Submission, ruling: Ruling) -> Match:
    found = Match(directory.exams[0].style)
    student, variant = ruled(directory, ruling)
    if variant:
        found.variant = variant
        found.student = student or _sender(found, directory, submission) or directory.owner(variant)
        return found
    named = _named_variant(found, directory, submission)
    found.student = student or _sender(found, directory, submission)
    if found.student is None and submission.identity and directory.people.students:
        found.student = _claimant(found, directory, submission, named)
    own = directory.assigned(found.student)
    if named is None and own is None and not submission.variants:
        named = _by_file_name(found, directory, submission)
    _settle(found, directory, named, own)
    if found.variant is None and not submission.variants and (submission.answers or submission.identity):
        found.flag("no_variant")
    if found.variant and directory.exam_of(found.variant) is not directory.exams[0]:
        found.flag("earlier_build", variant=found.variant.id)
    return found


def ruled(directory: Directory, ruling: Ruling) -> tuple[Student | None, Variant | None]:
    """The student and the variant that the teacher names."""
    variant, students = directory.variant(ruling.variant), directory.people.named(ruling.student)
    if ruling.variant and variant is None:
        raise InputError(f'the exam has no variant "{ruling.variant}"', "Copy its id from the sheet")
    if len(students) > 1:
        raise InputError(f'"{ruling.student}" names several students', "Give the id or the email")
    if ruling.student and not students:
        if directory.people.students and variant is None:
            remedy = "Check the spelling, or give the variant as well"
            raise InputError(f'"{ruling.student}" is not on the roster', remedy)
        students = [Student(name=ruling.student)]
    return next(iter(students), None), variant


def _named_variant(found: Match, directory: Directory, submission: Submission) -> Variant | None:
    distinct = {variant_key(typed) or typed: typed for typed in submission.variants}
    if len(distinct) > 1:
        found.flag("several_variants", variants=shortened(", ".join(distinct.values())))
        return None
    for typed in distinct.values():
        if variant := directory.variant(typed):
            return variant
        found.flag("unknown_variant", typed=shortened(typed))
    return None


def _sender(found: Match, directory: Directory, submission: Submission) -> Student | None:
    sender = submission.sender
    if sender is None or not directory.people.students:
        return sender
    listed = directory.people.find(sender)
    if listed is None:
        found.flag("not_on_roster", who=shortened(str(sender)))
    elif sender.email and listed.email and contradict(listed, sender):
        found.flag("by_name_only", who=shortened(sender.email), student=f"{listed} ({listed.email})")
    return listed or sender


def _claimant(
    found: Match, directory: Directory, submission: Submission, named: Variant | None
) -> Student | None:
    students, owner = directory.people.claimed(submission.identity), directory.owner(named)
    claim = shortened(", ".join(submission.identity))
    if len(students) == 1:
        return students[0]
    if students:
        if owner not in students or len({name_key(student.name) for student in students}) > 1:
            found.flag("several_students", who=claim, students=shortened(", ".join(map(str, students)), 120))
            found.doubtful = True
    elif owner is None or set(name_key(claim).split()).isdisjoint(name_key(owner.name).split()):
        found.flag("not_on_roster", who=claim)
        found.doubtful = True
    return None


def _by_file_name(found: Match, directory: Directory, submission: Submission) -> Variant | None:
    """A sheet's file keeps its name, and a teacher may name a scan after its student."""
    stem = re.split(r"[/\\]", submission.source)[-1].rpartition(".")[0]
    variant = directory.variant(stem)
    if variant is None and found.student is None and not submission.identity:
        students = directory.people.named(stem) if len(stem) > 3 else []
        variant = directory.assigned(students[0]) if len(students) == 1 else None
    if variant and submission.answers:
        found.flag("by_file_name", variant=variant.id)
    return variant


def _settle(found: Match, directory: Directory, named: Variant | None, own: Variant | None) -> None:
    owner = directory.owner(named)
    found.variant, found.student = named or own, found.student or owner
    if named is None or owner == found.student:
        return
    if owner is None:
        if own:
            found.flag("spare", variant=named.id, own=own.id)
    elif own:
        found.variant, found.doubtful = own, True
        found.flag("not_own", variant=named.id, owner=str(owner), own=own.id)
    else:
        found.flag("someone_elses", variant=named.id, owner=str(owner))
