"""Scores on their way to the LMS. A released mark is tried again until the LMS has taken it."""

from __future__ import annotations

import logging
import time
from datetime import datetime, timezone
from fractions import Fraction
from functools import lru_cache
from typing import Final

import requests
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.exception import LtiException, LtiServiceException
from pylti1p3.grade import Grade
from pylti1p3.service_connector import ServiceConnector
from sqlalchemy import ColumnElement, select, update

from exgen.server.database import locked_seat
from exgen.server.enrolment import tidy
from exgen.server.lti.launch_checks import TIMEOUT_SECONDS, Http, registration
from exgen.server.schema import Delivery, Platform, Seat
from exgen.server.served_exam import Site

SCORE_SCOPE: Final = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
MAX_PAUSE_SECONDS = 900  # between two tries; the first pause is 2 s, and each doubles
LEASE_SECONDS = 6 * TIMEOUT_SECONDS  # after which the score of a worker that died is tried again

log = logging.getLogger(__name__)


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
def _connector(site: Site, platform_id: int) -> Connector:
    http = Http()
    http.hooks["response"].append(_check_scope)
    with site.database.reading() as session:
        return Connector(registration(site, session.get_one(Platform, platform_id)), http)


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
        if line_item:  # grade sync may have been turned on after others came
            waiting = Delivery.platform == platform.id, Delivery.link == link, Delivery.line_item == ""
            if session.scalar(select(Delivery.id).where(*waiting).limit(1)):
                session.execute(update(Delivery).where(*waiting).values(line_item=line_item))


def _differs() -> ColumnElement[bool]:
    behind = (Delivery.score != Seat.score) | (Delivery.maximum != Seat.maximum)
    return (Delivery.seat == Seat.id) & Seat.counted.is_not(None) & behind


def unsent(site: Site) -> list[tuple[Delivery, Seat]]:
    with site.database.reading() as session:
        return [(row[0], row[1]) for row in session.execute(select(Delivery, Seat).where(_differs()))]


def retry_now(site: Site) -> None:
    with site.database.writing() as session:
        session.execute(update(Delivery).where(Delivery.error != "").values(due=0, tries=0))


def send_due(site: Site) -> None:
    """An LMS shows a score to its student, so none leaves before release, or with a part unmarked."""
    while site.sitting().released and (claimed := _claim(site)):
        delivery, seat = claimed
        outcome: dict[str, object] = {"score": seat.score, "maximum": seat.maximum, "tries": 0, "due": 0}
        if error := _post(site, delivery, seat):
            log.warning("a score was not sent: %s", error)
            pause = min(2 ** min(delivery.tries, 20), MAX_PAUSE_SECONDS)
            outcome = {"error": error, "due": time.time() + pause}
        with site.database.writing() as session:
            ours = Delivery.id == delivery.id, Delivery.stamp == delivery.stamp
            session.execute(update(Delivery).where(*ours).values(outcome))


def _claim(site: Site) -> tuple[Delivery, Seat] | None:
    now = time.time()
    ready = Delivery.due <= now, Delivery.line_item != "", Seat.marked == Seat.revision, ~Seat.incomplete
    query = select(Delivery, Seat).where(_differs(), *ready).order_by(Delivery.due).limit(1)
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


def _post(site: Site, delivery: Delivery, seat: Seat) -> str:
    """What went wrong, or nothing."""
    grade = Grade().set_user_id(delivery.subject)
    grade.set_score_given(float(Fraction(seat.score))).set_score_maximum(float(Fraction(seat.maximum)) or 1)
    grade.set_activity_progress("Completed").set_grading_progress("FullyGraded")
    grade.set_timestamp(
        datetime.fromtimestamp(delivery.stamp, timezone.utc).isoformat(timespec="milliseconds")
    )
    service = {"scope": [SCORE_SCOPE], "lineitem": delivery.line_item}
    try:
        AssignmentsGradesService(_connector(site, delivery.platform), service).put_grade(grade)  # type: ignore[arg-type]
    except (
        LtiException,
        requests.RequestException,
        KeyError,
        TypeError,
        ValueError,
        AttributeError,
    ) as error:
        _connector.cache_clear()  # the token may be revoked, or the registration corrected
        if isinstance(error, LtiServiceException):
            return tidy(f"HTTP {error.response.status_code}: {error.response.reason} ({error.response.url})")
        return tidy(error) if isinstance(error, LtiException) else f"no valid reply ({type(error).__name__})"
    return ""
