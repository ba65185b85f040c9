"""Marks, from the grader that `exgen grade` uses. They are worked out apart from any submitting request."""

from __future__ import annotations

import json
import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile

from sqlalchemy import delete, select, update

from exgen.document.text import Text
from exgen.errors import InputError
from exgen.exam.stored import Variant
from exgen.grading import submission as handed_in
from exgen.grading.corrections import FILE_NAME, WHOLE, Corrections, Given, read_corrections
from exgen.grading.marker import Marker, mark_variant
from exgen.grading.results import Result, is_awaited
from exgen.server import enrolment
from exgen.server.database import locked_seat
from exgen.server.handing_in import history
from exgen.server.schema import Fields, HandMark, Seat, Submission
from exgen.server.served_exam import Site
from exgen.server.web_paper import Paper

MAX_COMMENT_LENGTH = 2000
CALM_SECONDS = 0.5

log = logging.getLogger(__name__)


def reread(site: Site) -> None:
    """Take in the folder's build and teacher/marks.toml. Every paper is then marked again."""
    exams, decided = site.folder.exams(), Corrections()
    if not site.practice:
        decided = replace(read_corrections(site.folder.teacher / FILE_NAME), files={})
        Marker(exams, decided)  # refuses unknown parts and unclear names before anything changes
        decided.maximum(exams[0].variants[0])
    enrolment.load_folder(site, exams[0], json.dumps(decided.to_dict()))


def corrections(site: Site) -> Corrections:
    return _parsed(site.sitting().corrections)


@lru_cache(maxsize=2)
def _parsed(text: str) -> Corrections:
    return Corrections.from_dict(json.loads(text))


def hand_marks(site: Site, seat: Seat) -> dict[str, HandMark]:
    with site.database.reading() as session:
        return {
            m.part: m for m in session.scalars(select(HandMark).where(HandMark.submission == seat.counted))
        }


def set_hand_marks(site: Site, seat: Seat, given: Mapping[str, Given]) -> None:
    """They belong to the submission, so a later attempt does not inherit them."""
    with site.database.writing() as session:
        locked_seat(session, seat.id).revision += 1
        session.execute(delete(HandMark).where(HandMark.submission == seat.counted))
        for part, mark in given.items():
            score = "" if mark.score is None else str(mark.score)
            comment = enrolment.tidy(mark.comment, MAX_COMMENT_LENGTH)
            session.add(HandMark(submission=seat.counted, part=part, score=score, comment=comment))


def _for_variant(
    decided: Corrections, variant: Variant, source: str, hand: Mapping[str, HandMark]
) -> Corrections:
    """Without the parts that only another build has, and with the page's hand marks, which come last."""
    known = {WHOLE, *(part.id for part in variant.parts), *(exercise.id for exercise in variant.exercises)}
    worth = {
        f"{e.id}.{name}": points for e in variant.exercises for name, points in decided.points_of(e).items()
    }
    own = {
        part: Given(min(Fraction(mark.score), worth[part]) if mark.score else None, mark.comment)
        for part, mark in hand.items()
    }
    tables = {**decided.marks, source: own} if own else decided.marks
    return replace(
        decided,
        void=tuple(known.intersection(decided.void)),
        award=tuple(known.intersection(decided.award)),
        points={part: points for part, points in decided.points.items() if part in known},
        marks={who: {part: m for part, m in table.items() if part in known} for who, table in tables.items()},
    )


def result(site: Site, seat: Seat) -> Result:
    """The marks of the submission that counts."""
    with site.database.reading() as session:
        counted = session.get_one(Submission, seat.counted)
    paper, student, source = site.paper(seat), enrolment.student_of(seat), f"submission {seat.counted}"
    variant = replace(paper.variant, student=student if str(student) else None)
    decided = _for_variant(corrections(site), variant, source, hand_marks(site, seat))
    marker = Marker([replace(paper.exam, variants=(variant,))], decided)
    marked = marker.mark(handed_in.Submission(source, tuple(counted.answers.items()), (variant.id,)))
    return _naming_gaps(marked, paper, counted.fields)


def practice_result(paper: Paper, fields: Fields) -> Result:
    parts = mark_variant(paper.exam, paper.variant, paper.answers(fields))
    return _naming_gaps(Result("", paper.exam, paper.variant, None, parts), paper, fields)


def _naming_gaps(marked: Result, paper: Paper, fields: Fields) -> Result:
    """The grader knows no boxes, so it complains of a sign that the student never typed."""
    style, parts, review = paper.exam.style, list(marked.parts), marked.review
    for k, mark in enumerate(parts):
        if mark.verdict == "unreadable" and (told := paper.questions[mark.id].about_gap(fields, style)):
            plain, comment = style.say("server.box_empty"), Text(mark.feedback.spans[len(told.spans) :])
            parts[k] = replace(mark, feedback=plain + comment)
            review = tuple(reason.replace(str(told), str(plain)) for reason in review)
    return replace(marked, parts=tuple(parts), review=review)


def mark_when_calm(site: Site) -> None:
    """Marking gives way while submissions are coming in."""
    mark_stale(site, lambda: time.monotonic() - site.last_submission < CALM_SECONDS)


def mark_stale(site: Site, enough: Callable[[], bool] = lambda: False) -> None:
    """Store the totals that are out of date. Any worker may: one that was overtaken stores nothing."""
    stale = Seat.marked != Seat.revision
    with site.database.reading() as session:
        waiting = session.scalars(select(Seat.id).where(stale)).all()
    for seat_id in takewhile(lambda _: not enough(), waiting):
        seat = site.seat(seat_id)
        if seat and seat.marked != seat.revision:
            totals = {"marked": seat.revision, **_totals(site, seat)}
            with site.database.writing() as session:
                session.execute(
                    update(Seat).where(Seat.id == seat.id, Seat.revision == seat.revision), totals
                )


def _totals(site: Site, seat: Seat) -> dict[str, object]:
    with site.database.reading() as session:
        submissions = history(session, seat)
    say, unseen = site.paper(seat).exam.style.say, [each for each in submissions if each.id > seat.reviewed]
    refused = any(each.refused and each.id != seat.counted for each in unseen)
    review = [str(say("server.teacher.review_refused"))] * refused
    if not seat.counted:
        return {"review": review}
    try:
        marked = result(site, seat)
    except Exception as error:  # such as a mark in marks.toml above its part's points; the others go on
        log.warning(
            "submission %s was not marked: %s",
            seat.counted,
            error,
            exc_info=not isinstance(error, InputError),
        )
        return {"score": "", "incomplete": True, "review": [str(error)]}
    incomplete = marked.total is None and any(map(is_awaited, marked.parts))
    if unseen or incomplete:
        review += marked.review
    return {
        "score": str(marked.score),
        "maximum": str(marked.max),
        "incomplete": incomplete,
        "review": review,
    }
