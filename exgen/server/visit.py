"""What every page shares: who is asking, whether they may, and the language to answer in."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flask import Response, current_app, g, make_response, render_template, request, session

from exgen.document.messages import Argument
from exgen.document.text import Text
from exgen.exam.stored import Exam
from exgen.server.schema import Seat, Sitting
from exgen.server.secret_keys import same
from exgen.server.served_exam import Site


class Refusal(Exception):
    """Ends a request with the message "server.error.<key>"."""

    def __init__(self, status: int, key: str, /, **arguments: Argument) -> None:
        super().__init__(key)
        self.status, self.key, self.arguments = status, key, arguments


def site() -> Site:
    own: Site = current_app.extensions["site"]
    return own


def settings() -> Sitting:
    """Read once for each request."""
    if "settings" not in g:
        g.settings = site().sitting()
    own: Sitting = g.settings
    return own


def exam() -> Exam:
    return site().exam(settings().build)


def say(key: str, /, **arguments: Argument) -> Text:
    return exam().style.say(f"server.{key}", **arguments)


def page(name: str, status: int = 200, /, **values: Any) -> Response:
    return make_response(render_template(name, exam=exam(), settings=settings(), **values), status)


def base_url() -> str:
    return site().config.url or request.host_url.rstrip("/")


def limit(what: str, who: object = None) -> None:
    if not current_app.extensions["limiter"].allows(what, str(who or request.remote_addr)):
        raise Refusal(429, "too_often")


def _pass(token: str) -> str:
    """What a session holds of a link: renewing the link ends the session."""
    return site().keys.derived(f"session {token}")


def sign_in(seat: Seat | None, frames: Iterable[str] = (), name: str = "") -> None:
    """As this student, or with None as the teacher. `frames` are the origins that may frame the pages.

    `name` signs a teacher's hand marks.
    """
    session.clear()
    session.permanent = seat is not None and site().practice
    session.update(seat=seat and seat.id, frames=sorted(set(filter(None, frames))), name=name)
    session["pass"] = _pass(seat.token if seat else site().teacher_token)


def teachers_name() -> str:
    return str(session.get("name", ""))


def shelf(seat: Seat) -> str:
    """Names the student's unsent answers in a browser's storage. It outlasts a renewed link."""
    return site().keys.derived(f"shelf {seat.id}")[:12]


def sign_out() -> None:
    _require_own_form()
    session.clear()


def csrf_token() -> str:
    """The same at each sign-in, so that a page left open still saves after the link is opened again."""
    return site().keys.derived(f"form {session.get('pass')}")


def signed_in_seat() -> Seat | None:
    seat = site().seat(session["seat"]) if session.get("seat") else None
    return seat if seat and not seat.dropped and same(session["pass"], _pass(seat.token)) else None


def is_teacher() -> bool:
    return same(session.get("pass", ""), _pass(site().teacher_token))


def require_seat(seat: Seat | None = None) -> Seat:
    """`seat` is that of `signed_in_seat`, if it has been read already."""
    seat = seat or signed_in_seat()
    if seat is None:
        raise Refusal(403, "signed_out")
    limit("student", seat.id)
    _require_own_form()
    return seat


def require_teacher() -> None:
    if not is_teacher():
        raise Refusal(403, "teacher_only")
    limit("teacher", "teacher")
    _require_own_form()


def _require_own_form() -> None:
    if request.method not in ("GET", "HEAD") and not same(request.form.get("csrf", ""), csrf_token()):
        raise Refusal(403, "stale_page")


def content_policy(**changes: str) -> str:
    """Nothing inline and nothing from elsewhere."""
    rules = {
        "default_src": "'none'",
        "script_src": "'self'",
        "style_src": "'self'",
        "img_src": "'self' data:",
        "connect_src": "'self'",
        "base_uri": "'none'",
        "form_action": "'self'",
        "frame_ancestors": " ".join(session.get("frames", ())) or "'none'",
    }
    return "; ".join(f"{name.replace('_', '-')} {value}" for name, value in (rules | changes).items())
