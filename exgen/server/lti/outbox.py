"""Scores on their way to the LMS. A released mark is tried again until the LMS takes or refuses it."""

from __future__ import annotations

import logging
import time
from datetime import datetime, timezone
from fractions import Fraction
from functools import lru_cache
from typing import Final, NamedTuple

import requests
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.exception import LtiException, LtiServiceException
from pylti1p3.grade import Grade
from pylti1p3.service_connector import ServiceConnector
from sqlalchemy import ColumnElement, select, update

from exgen.server.database import locked_seat
from exgen.server.handing_in import handed_in_at
from exgen.server.lti.launch_checks import TIMEOUT_SECONDS, Http, registration
from exgen.server.people import tidy
from exgen.server.schema import Delivery, Platform, Seat, Submission
from exgen.server.served_course import Course
from exgen.server.served_exam import Site

SCORE_SCOPE: Final = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"
MAX_PAUSE_SECONDS = 900  # between two tries; the first pause is 2 s, and each doubles
LEASE_SECONDS = 6 * TIMEOUT_SECONDS  # after which the score of a worker that died is tried again

log = logging.getLogger(__name__)


class Failure(NamedTuple):
    error: str
    final: bool = False  # the same score would be refused again


class Connector(ServiceConnector):
    """Has its own token: the library's cache is shared by all the clients of an issuer."""

    token, expires = "", 0.0

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        return self.token if time.time() < self.expires else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        self.token, self.expires = access_token, time.time() + float(expires_in) - 30


def _check_scope(response: requests.Response, **_: object) -> None:
    """Moodle grants only the scopes that the tool's settings permit."""
    if "client_assertion=" not in str(response.request.body):
        return
    granted = response.json().get("scope", SCORE_SCOPE) if response.ok else SCORE_SCOPE
    if SCORE_SCOPE not in granted or "invalid_scope" in response.text:
        raise LtiException("the LMS does not allow scores: turn on grade sync in the tool's settings")


@lru_cache(maxsize=64)
def _connector(course: Course, platform_id: int) -> Connector:
    http = Http()
    http.hooks["response"].append(_check_scope)
    with course.database.reading() as session:
        return Connector(registration(course, session.get_one(Platform, platform_id)), http)


def address(site: Site, seat: Seat, platform: Platform, link: str, subject: str, line_item: str) -> None:
    """Note where a student's score goes, at each launch."""
    with site.database.writing() as session:
        locked_seat(session, seat.id)
        delivery = session.scalar(select(Delivery).where(Delivery.seat == seat.id, Delivery.link == link))
        if delivery is None:
            session.add(
                Delivery(seat=seat.id, platform=platform.id, link=link, subject=subject, line_item=line_item)
            )
        elif line_item and line_item != delivery.line_item:
            delivery.line_item, delivery.score, delivery.due = line_item, "", 0
            delivery.submission, delivery.refused = None, False
        elif delivery.refused:  # the student may be enrolled again
            delivery.refused, delivery.due = False, 0
        if line_item:  # grade sync may have been turned on after others came
            waiting = Delivery.platform == platform.id, Delivery.link == link, Delivery.line_item == ""
            if session.scalar(select(Delivery.id).where(*waiting).limit(1)):
                session.execute(update(Delivery).where(*waiting).values(line_item=line_item))


def _differs(site: Site) -> ColumnElement[bool]:
    behind = (Delivery.score != Seat.score) | (Delivery.maximum != Seat.maximum)
    behind |= Delivery.submission.is_distinct_from(Seat.counted)
    return (Delivery.seat == Seat.id) & (Seat.assignment == site.id) & Seat.counted.is_not(None) & behind


def unsent(site: Site) -> list[tuple[Delivery, Seat]]:
    with site.database.reading() as session:
        return [(row[0], row[1]) for row in session.execute(select(Delivery, Seat).where(_differs(site)))]


def retry_now(site: Site) -> None:
    with site.database.writing() as session:
        session.execute(
            update(Delivery).where(_differs(site), Delivery.error != "").values(due=0, tries=0, refused=False)
        )


def send_due(site: Site) -> None:
    """An LMS shows a score to its student, so none leaves before release, or with a part unmarked."""
    while site.sitting().released and (claimed := _claim(site)):
        delivery, seat = claimed
        outcome: dict[str, object] = {"score": seat.score, "maximum": seat.maximum, "tries": 0, "due": 0}
        outcome["submission"] = seat.counted
        if failure := _post(site, delivery, seat, new=delivery.submission != seat.counted):
            log.warning("a score was not sent: %s", failure.error)
            pause = min(2 ** min(delivery.tries, 20), MAX_PAUSE_SECONDS)
            outcome = {"error": failure.error, "refused": failure.final, "due": time.time() + pause}
        with site.database.writing() as session:
            ours = Delivery.id == delivery.id, Delivery.stamp == delivery.stamp
            session.execute(update(Delivery).where(*ours).values(outcome))


def _claim(site: Site) -> tuple[Delivery, Seat] | None:
    now = time.time()
    ready = Delivery.due <= now, Delivery.line_item != "", Seat.marked == Seat.revision, ~Seat.incomplete
    query = (
        select(Delivery, Seat)
        .where(_differs(site), ~Delivery.refused, *ready)
        .order_by(Delivery.due)
        .limit(1)
    )
    with site.database.reading() as session:
        if session.execute(query).first() is None:
            return None
    with site.database.writing() as session:
        row = session.execute(query.with_for_update(of=Delivery, skip_locked=True)).first()
        if row is None:
            return None
        delivery, seat = row
        # Moodle refuses a score unless its time is a whole second later than the last one's.
        delivery.stamp = max(int(now), delivery.stamp + 1)
        # Until the LMS answers, nobody knows which score it holds.
        delivery.score, delivery.error = "", ""
        delivery.tries, delivery.due = delivery.tries + 1, now + LEASE_SECONDS
    return delivery, seat


def _iso(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, timezone.utc).isoformat(timespec="milliseconds")


def _post(site: Site, delivery: Delivery, seat: Seat, *, new: bool) -> Failure | None:
    """Unless it is `new`, the score is a changed mark for work that the LMS knows of."""
    with site.database.reading() as session:
        handed_in = _iso(handed_in_at(site.sitting(), seat, session.get_one(Submission, seat.counted)))
    grade = Grade().set_user_id(delivery.subject).set_timestamp(_iso(delivery.stamp))
    grade.set_score_given(float(Fraction(seat.score))).set_score_maximum(float(Fraction(seat.maximum)) or 1)
    grade.set_activity_progress("Completed").set_grading_progress("FullyGraded")
    canvas = {"new_submission": new, "submitted_at": handed_in}
    grade.set_extra_claims({"submission": {"submittedAt": handed_in}, CANVAS_SUBMISSION: canvas})
    service = {"scope": [SCORE_SCOPE], "lineitem": delivery.line_item}
    try:
        AssignmentsGradesService(_connector(site.course, delivery.platform), service).put_grade(grade)  # type: ignore[arg-type]
    except (
        LtiException,
        requests.RequestException,
        KeyError,
        TypeError,
        ValueError,
        AttributeError,
    ) as error:
        _connector.cache_clear()  # the token may be revoked, or the registration corrected
        if not isinstance(error, LtiServiceException):
            told = tidy(error) if isinstance(error, LtiException) else ""
            return Failure(told or f"no valid reply ({type(error).__name__})")
        if new and error.response.status_code == 422 and "allowed attempts" in error.response.text:
            return _post(site, delivery, seat, new=False)  # Canvas counts fewer attempts than we do
        return _failure(site, error.response)
    return None


def _failure(site: Site, reply: requests.Response) -> Failure:
    """For someone who is not a student of the course, Moodle answers 400 and Canvas 422."""
    status, of_score = reply.status_code, "client_assertion=" not in str(reply.request.body)
    # These come with the same codes from Canvas, and pass with time or once the teacher publishes.
    if (
        of_score
        and status in (400, 422)
        and not any(word in reply.text for word in ("timestamp", "future", "unpublished"))
    ):
        if status == 400 or "student" in reply.text:
            say = site.exam(site.sitting().build).style.say
            return Failure(str(say("server.teacher.not_gradable", status=status)), final=True)
        return Failure(tidy(f"HTTP {status}: {reply.text}"), final=True)
    reason = reply.text if status == 422 else reply.reason
    return Failure(tidy(f"HTTP {status}: {reason} ({reply.url})"))
