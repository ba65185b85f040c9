"""Telling a correction of the exam that is served from another exam that was built into its folder."""

from __future__ import annotations

from collections import Counter

from sqlalchemy import func, select

from exgen.errors import InputError
from exgen.exam.stored import Exam
from exgen.server.database import sitting
from exgen.server.schema import Seat
from exgen.server.served_exam import Site
from exgen.server.web_paper import asks_the_same


def is_correction(old: Exam, new: Exam) -> bool:
    """It changes at most one of the title, the seed and the questions, and keeps most exercises' types."""
    changes = (old.heading.title != new.heading.title, old.seed != new.seed, not asks_the_same(old, new))
    before, after = (Counter(plan.type for plan in exam.plans) for exam in (old, new))
    return sum(changes) <= 1 and 2 * (before & after).total() > max(before.total(), after.total())


def refuse_another_exam(site: Site, exam: Exam) -> None:
    """Once a student has started, the two exams would share links, attempts and one gradebook."""
    with site.database.reading() as session:
        build = sitting(session, site.id).build
        started = session.scalar(select(func.count(Seat.id)).where(Seat.assignment == site.id, Seat.started))
    if started and not is_correction(served := site.exam(build), exam):
        raise InputError(
            f'it now holds another exam than "{served.title}", which {started} of the class started online',
            "Build the new exam into a folder of its own, and the first one here again "
            f"(seed {served.seed}): no work is lost. If this is the same exam, corrected, "
            "start `exgen serve` with --same-exam",
            site.folder.root,
        )
