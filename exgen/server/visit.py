"""What every page shares: who is asking, whether they may, and the language to answer in."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from flask import Response, current_app, g, make_response, render_template, request, session
from sqlalchemy import bindparam, select
from sqlalchemy.orm import joinedload

from exgen.document.messages import Argument, Catalogue, catalogue
from exgen.document.text import Text
from exgen.exam.stored import Exam
from exgen.server.schema import Person, Seat, Sitting
from exgen.server.secret_keys import same
from exgen.server.served_course import Course
from exgen.server.served_exam import Site
from exgen.translation.phrasebook import phrasebook

LANGUAGES = ("en", "fr")

_WITH_SEAT = (
    select(Sitting, Seat)
    .outerjoin(Seat, (Seat.assignment == Sitting.id) & (Seat.person_id == bindparam("person")))
    .options(joinedload(Seat.person, innerjoin=False))
    .where(Sitting.id == bindparam("number"))
)

View = TypeVar("View", bound=Callable[..., Any])
_for_assistants: set[Callable[..., Any]] = set()


class Refusal(Exception):
    """Ends a request with the message "server.error.<key>"."""

    def __init__(self, status: int, key: str, /, **arguments: Argument) -> None:
        super().__init__(key)
        self.status, self.key, self.arguments = status, key, arguments


def course() -> Course:
    own: Course = current_app.extensions["course"]
    return own


def _settings() -> Sitting | None:
    """Of the assignment that the address names, or of the only one. Read once for each request."""
    if "settings" not in g:
        number = 1 if course().single else g.get("assignment")
        found = None
        if number is not None:  # with the visitor's seat, which most requests need next
            with course().database.reading() as database:
                row = database.execute(
                    _WITH_SEAT, {"number": number, "person": session.get("person")}
                ).first()
            found, g.seat = row or (None, None)
        # To all but the staff, an assignment that is not published does not exist.
        g.settings = found if found and found.build and (found.published or is_staff()) else None
    own: Sitting | None = g.settings
    return own


def settings() -> Sitting:
    if (own := _settings()) is None:
        raise Refusal(404, "not_found")
    return own


def site() -> Site:
    own: Site = g.get("site") or g.setdefault("site", Site(course(), settings().id))
    return own


def exam() -> Exam:
    return course().exam(settings().build)


def root() -> str:
    """What the addresses of this assignment's pages begin with."""
    return "" if course().single else f"/a/{settings().id}"


def wording() -> Catalogue:
    """The assignment's; on the course's pages, the course's language, or else the browser's."""
    if _settings():
        return exam().style.catalogue
    if "language" not in g:
        g.language = course().language() or request.accept_languages.best_match(LANGUAGES, "en")
    return catalogue(g.language)


def say(key: str, /, **arguments: Argument) -> Text:
    return wording().say(f"server.{key}", **arguments)


def told(message: object) -> str:
    """An error or a note of exgen's own, in the page's language."""
    return phrasebook(wording().language).told(str(message))


def page(name: str, status: int = 200, /, **values: Any) -> Response:
    """Outside an assignment, the template's `exam` and `settings` are None."""
    own: dict[str, Any] = {"exam": exam(), "root": root()} if _settings() else {"exam": None, "root": ""}
    return make_response(render_template(name, settings=_settings(), **own, **values), status)


def base_url() -> str:
    return course().config.url or request.host_url.rstrip("/")


def limit(what: str, who: object = None) -> None:
    if not current_app.extensions["limiter"].allows(what, str(who or request.remote_addr)):
        raise Refusal(429, "too_often")


def _pass(token: str) -> str:
    """What a session holds of a link: renewing the link ends the session."""
    return course().keys.derived(f"session {token}")


def sign_in(person: Person | None, frames: Iterable[str] = (), name: str = "") -> None:
    """As this person, or with None as the teacher. `frames` are the origins that may frame the pages.

    `name` signs a teacher's hand marks.
    """
    session.clear()
    session.permanent = person is not None and course().practice
    session.update(person=person and person.id, frames=sorted(set(filter(None, frames))), name=name)
    session["pass"] = _pass(person.token if person else course().teacher_token)


def author() -> str:
    """Who signs a hand mark or a reply. Empty for the teacher's link."""
    assistant = signed_in()
    return assistant.name or assistant.email if assistant else str(session.get("name", ""))


def shelf(seat: Seat) -> str:
    """Names the student's unsent answers in a browser's storage. It outlasts a renewed link."""
    return course().keys.derived(f"shelf {seat.id}")[:12]


def sign_out() -> None:
    _require_own_form()
    session.clear()


def csrf_token() -> str:
    """The same at each sign-in, so that a page left open still saves after the link is opened again."""
    return course().keys.derived(f"form {session.get('pass')}")


def _holds(person: Person) -> bool:
    return not person.removed and same(session["pass"], _pass(person.token))


def signed_in() -> Person | None:
    """The student or assistant."""
    if "person" not in g:
        person = course().person(session["person"]) if session.get("person") else None
        g.person = person if person and _holds(person) else None
    own: Person | None = g.person
    return own


def signed_in_student() -> Person | None:
    return None if is_staff() else signed_in()


def signed_in_seat() -> Seat | None:
    """In this assignment. A student of the course has none until they first open it."""
    settings()
    seat: Seat | None = g.seat
    return seat if seat and not seat.dropped and _holds(seat.person) else None


def is_teacher() -> bool:
    return same(session.get("pass", ""), _pass(course().teacher_token))


def is_staff() -> bool:
    return is_teacher() or bool((person := signed_in()) and person.assistant)


def require_seat(seat: Seat | None = None) -> Seat:
    """`seat` is that of `signed_in_seat`, if it has been read already."""
    seat = seat or signed_in_seat()
    if seat is None:
        raise Refusal(403, "signed_out")
    limit("student", seat.id)
    _require_own_form()
    return seat


def assistants_too(view: View) -> View:
    """Opens a page of a blueprint that `require_staff` guards. The others are for the teacher alone."""
    _for_assistants.add(view)
    return view


def require_staff() -> None:
    shared = current_app.view_functions.get(request.endpoint or "") in _for_assistants
    if not (is_staff() if shared else is_teacher()):
        raise Refusal(403, "not_for_assistants" if is_staff() else "teacher_only")
    limit("teacher", session.get("person") or "teacher")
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
