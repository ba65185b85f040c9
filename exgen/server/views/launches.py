"""LTI 1.3: registration, login, launch, deep linking and our public key."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import jwt
from flask import Blueprint, Response, g, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue
from pylti1p3.contrib.flask.oidc_login import FlaskOIDCLogin
from pylti1p3.contrib.flask.request import FlaskRequest
from pylti1p3.deep_link_resource import DeepLinkResource
from pylti1p3.exception import LtiException, OIDCException
from pylti1p3.lineitem import LineItem
from pylti1p3.registration import Registration
from sqlalchemy import select

from exgen.errors import InputError
from exgen.exam.stored import Student
from exgen.server import enrolment, marks, people, practice, visit
from exgen.server.lti import dynamic_registration, launch_checks, outbox
from exgen.server.lti.launch_checks import CLAIM
from exgen.server.lti.platforms import CUSTOM_FIELDS, origin
from exgen.server.people import Account, tidy
from exgen.server.schema import Delivery, Person, Platform, Seat, Sitting
from exgen.server.secret_keys import same
from exgen.server.served_exam import Site, assignments
from exgen.server.visit import Refusal, course, page

pages = Blueprint("lti", __name__, url_prefix="/lti")
log = logging.getLogger(__name__)

_MEMBER = "http://purl.imsglobal.org/vocab/lis/v2/membership"
_STAFF = {"Instructor", "Administrator", "TeachingAssistant"}
# The library reads claims of any type before it checks the signature.
_MALFORMED = (LtiException, OIDCException, jwt.PyJWTError, AttributeError, LookupError, TypeError, ValueError)


@pages.before_request
def _limit() -> None:
    visit.limit("stranger")


@pages.after_request
def _allow_frames(response: Response) -> Response:
    """Until a launch is verified, nothing tells which site the LMS is."""
    policy = visit.content_policy(frame_ancestors="*", form_action=g.get("returns_to", "'none'"))
    response.headers["Content-Security-Policy"] = policy
    return response


def _request() -> FlaskRequest:
    return FlaskRequest(request_is_secure=visit.base_url().startswith("https:"))  # type: ignore[no-untyped-call]


def _platforms() -> launch_checks.Platforms:
    return launch_checks.Platforms(course())  # type: ignore[abstract]  # what is missing serves one-client issuers only


def _refusal(error: Exception) -> Refusal:
    why = tidy(error) if isinstance(error, LtiException | OIDCException | jwt.PyJWTError) else "malformed"
    log.warning("a launch was refused: %s", why)
    return Refusal(403, "launch", why=why)


@pages.get("/jwks")
def keys() -> ResponseReturnValue:
    return jsonify(keys=[Registration.get_jwk(course().keys.public_key)])


@pages.get("/register")
def register() -> ResponseReturnValue:
    """The LMS opens this in a frame, and closes it when the page says so."""
    if not same(request.args.get("key", ""), dynamic_registration.key(course())):
        visit.limit("wrong link")
        raise Refusal(403, "wrong_link")
    if not (configuration := request.args.get("openid_configuration")):
        raise Refusal(400, "paste_it")
    token = request.args.get("registration_token", "")
    try:
        dynamic_registration.register(course(), visit.base_url(), course().title(), configuration, token)
    except InputError as error:
        raise Refusal(400, "registration", why=tidy(visit.told(error.cause))) from None
    return page("registered.html")


def _is_framed() -> bool:
    return request.headers.get("Sec-Fetch-Dest") in ("iframe", "frame")


def _is_choosing() -> bool:
    """Deep linking must stay in its frame to hand the activity back. Moodle's hint tells it too."""
    target, hint = (request.values.get(name, "") for name in ("target_link_uri", "lti_message_hint"))
    return target.endswith(url_for(".choose")) or "ContentItemSelectionRequest" in hint


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    oidc = FlaskOIDCLogin(_request(), _platforms(), session_service=launch_checks.Nonces(course()))
    if _is_framed() and not _is_choosing() and "lti1p3_new_window" not in request.args:
        # A frame may be denied cookies. This page tests for that, and offers a window instead.
        _, parameters = oidc.get_cookies_allowed_js_check_params()
        return page("cookies.html", onward=url_for(".login", **dict[str, Any](parameters)))
    try:
        onward: Response = oidc.redirect(visit.base_url() + url_for(".launch"))
    except _MALFORMED as error:
        raise _refusal(error) from None
    return onward


@pages.post("/choose", endpoint="choose")
@pages.post("/launch")
def launch() -> ResponseReturnValue:
    platforms = _platforms()
    message = launch_checks.Launch(
        _request(),
        platforms,
        session_service=launch_checks.Nonces(course()),
        requests_session=launch_checks.Http(),
    )
    try:
        claims: Mapping[str, Any] = message.validate().get_launch_data()
        platform = platforms.named(message.get_iss(), message.get_client_id())
        if not tidy(claims.get("sub")) or not (message.is_resource_launch() or message.is_deep_link_launch()):
            raise LtiException("it names no user, or is of a kind that this tool does not take")
    except _MALFORMED as error:
        raise _refusal(error) from None
    roles = _course_roles(claims[CLAIM + "roles"])
    teaches = bool(roles & _STAFF)
    assists = (
        "TeachingAssistant" in roles and "Administrator" not in roles
    )  # Canvas calls them Instructor too
    if (
        (assists or not teaches)
        if message.is_deep_link_launch()
        else not (teaches or "Learner" in roles or course().practice)
    ):
        raise Refusal(403, "role")
    context = _claim(claims, "context")
    where = tidy(f"{claims[CLAIM + 'deployment_id']} {context.get('id', '')}")
    subject, title = str(claims["sub"]), tidy(context.get("title")) or where
    found = launch_checks.course_of(course(), platform, where, title, subject if teaches else "")
    if not found.admitted:
        raise Refusal(403, "course")
    if message.is_deep_link_launch():
        return _deep_link(message, claims)
    frames = [origin(platform.issuer), origin(_claim(claims, "launch_presentation").get("return_url"))]
    chosen = _assignment(platform, claims)
    person: Person | None
    if assists:
        person = people.appoint(course(), _student(claims), f"{platform.issuer} {subject}")
    else:
        person = None if teaches else _learner(platform, claims, chosen, has_taught=subject in found.teachers)
    if person and person.removed:
        raise Refusal(403, "dropped")
    visit.sign_in(person, frames, _student(claims).name if teaches else "")
    if chosen and (teaches or chosen.published):
        target = url_for("teacher.overview" if teaches else "student.home", assignment=chosen.id)
    else:
        target = "/teacher" if teaches else "/"
    response = redirect(target, 303)
    secure = visit.base_url().startswith("https:")
    spent = f"lti1p3-{request.form['state']}"
    response.delete_cookie(spent, secure=secure, partitioned=secure, samesite="None" if secure else None)
    return response


def _claim(claims: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    value = claims.get(name if "/" in name else CLAIM + name)
    return value if isinstance(value, dict) else {}


def _course_roles(roles: list[str]) -> set[str]:
    """Roles in the course, not in the institution: a lecturer may follow a colleague's course.

    >>> _course_roles([_MEMBER + "#Learner", _MEMBER.replace("membership", "institution/person#Instructor")])
    {'Learner'}
    """
    whole = (str(role).replace("/Instructor#", "#").removeprefix(_MEMBER + "#") for role in roles)
    return {role for role in whole if role.isalpha()}


def _student(claims: Mapping[str, Any]) -> Student:
    """`person_sourcedid` is Canvas's SIS id, and Moodle's ID number."""
    name = claims.get("name") or f"{claims.get('given_name') or ''} {claims.get('family_name') or ''}"
    return Student(tidy(_claim(claims, "lis").get("person_sourcedid")), tidy(name), tidy(claims.get("email")))


def _assignment(platform: Platform, claims: Mapping[str, Any]) -> Sitting | None:
    """The one that deep linking chose; or, for an exam that has moved into the course, its activity's."""
    known = {str(each.id): each for each in assignments(course())}
    if course().single:
        return known["1"]
    if chosen := known.get(str(_claim(claims, "custom").get("assignment"))):
        return chosen
    activity = Delivery.platform == platform.id, Delivery.link == tidy(_claim(claims, "resource_link")["id"])
    with course().database.reading() as session:
        return known.get(
            str(session.scalar(select(Seat.assignment).join(Delivery).where(*activity).limit(1)))
        )


def _learner(
    platform: Platform, claims: Mapping[str, Any], chosen: Sitting | None, *, has_taught: bool
) -> Person:
    student, subject = _student(claims), str(claims["sub"])
    if student.id.startswith("$"):  # Canvas leaves the variable's name where a user has no SIS id
        student = replace(student, id="")
    login, number = _claim(claims, "ext").get("user_username"), _claim(claims, "custom").get("canvas_user_id")
    account = Account(f"{platform.issuer} {subject}", tidy(login), tidy(number))
    if course().practice:
        return practice.visitor(course(), student, account.key)
    with course().database.reading() as session:
        if has_taught and not people.known(session, student, account):
            raise Refusal(403, "switched_role")
    if chosen is None:
        return people.enrol(course(), student, account)
    site = Site(course(), chosen.id)
    seat = enrolment.admit(site, student, account)
    service = _claim(claims, "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint")
    line_item = service.get("lineitem") if outbox.SCORE_SCOPE in (service.get("scope") or ()) else None
    link = tidy(_claim(claims, "resource_link")["id"])
    outbox.address(site, seat, platform, link, subject, str(line_item) if origin(line_item) else "")
    return seat.person


def _resource(settings: Sitting) -> DeepLinkResource:
    title = course().exam(settings.build).title
    resource = DeepLinkResource().set_url(visit.base_url() + url_for(".launch")).set_title(title)
    if not course().single:
        resource.set_custom_params({**CUSTOM_FIELDS, "assignment": str(settings.id)})
    if points := not course().practice and marks.maximum(Site(course(), settings.id)):
        resource.set_lineitem(LineItem().set_score_maximum(float(points)).set_label(title))
    return resource


def _deep_link(message: launch_checks.Launch, claims: Mapping[str, Any]) -> ResponseReturnValue:
    """A signed reply for each assignment, so that choosing one needs no cookie."""
    back = _claim(claims, "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings")
    if not origin(back.get("deep_link_return_url")):
        raise _refusal(LtiException("it has no address to return to"))
    link, choices = message.get_deep_link(), []
    for settings in assignments(course()):
        reply = link.get_message_jwt([_resource(settings)])
        token = link.encode_jwt({name: value for name, value in reply.items() if value is not None})  # type: ignore[no-untyped-call]
        choices.append((settings, token))
    g.returns_to = origin(back["deep_link_return_url"])
    return page("deep_link.html", target=back["deep_link_return_url"], choices=choices, framed=_is_framed())
