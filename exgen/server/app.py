"""The WSGI application."""

from __future__ import annotations

import logging
from datetime import timedelta
from typing import Any

from flask import Flask, Response, g, jsonify, make_response, request
from sqlalchemy.exc import DBAPIError
from werkzeug.exceptions import HTTPException

from exgen.errors import InputError
from exgen.server import marks, visit
from exgen.server.coaching import topic_menu
from exgen.server.editor import building_pages, editing_pages
from exgen.server.page_kit import equip
from exgen.server.proofs import photo_names, read_proof
from exgen.server.rate_limits import MAX_REQUEST_BYTES, MAX_REQUEST_FIELDS, Limiter
from exgen.server.served_course import Course
from exgen.server.views import (
    assignments,
    by_question,
    class_list,
    entrance,
    launches,
    photo_pages,
    practising,
    queries,
    scanned_papers,
    student,
    teacher,
)

PRACTICE_DAYS = 180  # for which a browser stays signed in to a practice server

log = logging.getLogger(__name__)


def create_app(course: Course) -> Flask:
    app = Flask(__name__, template_folder="pages")
    secure = course.config.url.startswith("https:")
    app.config.update(
        SECRET_KEY=course.keys.derived("cookies"),
        # Browsers share cookies between the ports of a host, so each server names its own.
        SESSION_COOKIE_NAME=f"{'__Host-' * secure}exgen-{course.keys.derived('cookie name')[:8]}",
        SESSION_COOKIE_SECURE=secure,
        SESSION_COOKIE_PARTITIONED=secure,
        SESSION_COOKIE_SAMESITE="None" if secure else "Lax",  # an LMS's frame is another site
        PERMANENT_SESSION_LIFETIME=timedelta(days=PRACTICE_DAYS if course.practice else 1),
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES,
        MAX_FORM_PARTS=MAX_REQUEST_FIELDS,
    )
    app.extensions.update(course=course, limiter=Limiter())
    equip(app, visit.wording, visit.csrf_token)
    app.jinja_env.globals.update(
        shelf=visit.shelf,
        course=course,
        topic_menu=topic_menu,
        asked_by=queries.asked_by,
        unanswered=queries.unanswered,
        has_scans=scanned_papers.has_scans,
        is_teacher=visit.is_teacher,
        scale=lambda: marks.corrections(visit.site()).scale,
    )
    app.jinja_env.filters.update(
        proof=read_proof,
        photo_names=photo_names,
    )
    _add_pages(app, course)
    app.add_url_rule("/healthz", view_func=_health)
    app.register_error_handler(visit.Refusal, _refused)
    app.register_error_handler(InputError, _impossible)
    app.register_error_handler(HTTPException, _failed)
    app.register_error_handler(DBAPIError, _unavailable)
    return app


def _add_pages(app: Flask, course: Course) -> None:
    """An assignment's pages are under /a/NUMBER, or at the root for an exam that is served alone."""
    of_an_assignment = [student.pages, practising.pages, photo_pages.pages, teacher.pages]
    if not course.practice:
        of_an_assignment += [by_question.pages, scanned_papers.pages, queries.pages]
    of_the_course = [entrance.pages, class_list.pages, launches.pages]
    if not course.single:
        of_the_course += [assignments.pages]
    if course.sets_exams:
        of_the_course += [editing_pages.pages, building_pages.pages]
    prefix = "" if course.single else f"/a/<int(min=0, max={2**31 - 1}):assignment>"
    for pages in of_an_assignment:
        app.register_blueprint(pages, url_prefix=prefix + (pages.url_prefix or ""))
    for pages in of_the_course:
        app.register_blueprint(pages)
    if not course.single:
        app.add_url_rule("/", "contents", entrance.contents)
        app.add_url_rule("/practice", "corner", practising.corner)

    @app.url_value_preprocessor
    def take_assignment(_endpoint: str | None, values: dict[str, Any] | None) -> None:
        g.assignment = (values or {}).pop("assignment", None)

    @app.url_defaults
    def give_assignment(endpoint: str, values: dict[str, Any]) -> None:
        if course.single:
            values.pop("assignment", None)
        elif app.url_map.is_endpoint_expecting(endpoint, "assignment"):
            values.setdefault("assignment", g.get("assignment"))


def _health() -> Response:
    visit.course().term()
    return jsonify(status="ok")


def _refused(refusal: visit.Refusal) -> Response:
    message = visit.say(f"error.{refusal.key}", **refusal.arguments)
    if request.accept_mimetypes.best == "application/json":
        response = make_response(jsonify(error=str(message)), refusal.status)
    else:
        response = visit.page("message.html", refusal.status, message=message)
    if refusal.status == 429:
        response.headers["Retry-After"] = "60"
    return response


def _impossible(error: InputError) -> Response:
    """Its words may name files and options, which are for the teacher."""
    log.warning("%s", error)
    return _refused(
        visit.Refusal(409, "told", why=visit.told(error))
        if visit.is_teacher()
        else visit.Refusal(409, "other")
    )


def _failed(error: HTTPException) -> Response:
    status = error.code or 500
    return _refused(visit.Refusal(status, {404: "not_found", 413: "too_large"}.get(status, "other")))


def _unavailable(error: DBAPIError) -> Response:
    """Without the database there is no language to answer in."""
    log.error("the database failed: %s", type(error.orig).__name__)
    text = "The database does not answer. Try again.\nLa base de données ne répond pas. Réessayez.\n"
    return Response(text, 503, {"Retry-After": "5"}, mimetype="text/plain")
