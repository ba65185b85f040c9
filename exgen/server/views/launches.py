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

from exgen.errors import InputError
from exgen.exam.stored import Student
from exgen.server import enrolment, marks, practice, visit
from exgen.server.enrolment import Account, tidy
from exgen.server.lti import dynamic_registration, launch_checks, outbox
from exgen.server.lti.launch_checks import CLAIM
from exgen.server.lti.platforms import origin
from exgen.server.schema import Platform, Seat
from exgen.server.secret_keys import same
from exgen.server.visit import Refusal, page, site

pages = Blueprint("lti", __name__, url_prefix="/lti")
log = logging.getLogger(__name__)

_MEMBER = "http://purl.imsglobal.org/vocab/lis/v2/membership"
_TEACHERS = {"Instructor", "Administrator", "TeachingAssistant"}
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
    return launch_checks.Platforms(site())  # type: ignore[abstract]  # what is missing serves one-client issuers only


def _refusal(error: Exception) -> Refusal:
    why = tidy(error) if isinstance(error, LtiException | OIDCException | jwt.PyJWTError) else "malformed"
    log.warning("a launch was refused: %s", why)
    return Refusal(403, "launch", why=why)


@pages.get("/jwks")
def keys() -> ResponseReturnValue:
    return jsonify(keys=[Registration.get_jwk(site().keys.public_key)])


@pages.get("/register")
def register() -> ResponseReturnValue:
    """The LMS opens this in a frame, and closes it when the page says so."""
    if not same(request.args.get("key", ""), dynamic_registration.key(site())):
        visit.limit("wrong link")
        raise Refusal(403, "wrong_link")
    if not (configuration := request.args.get("openid_configuration")):
        raise Refusal(400, "paste_it")
    token = request.args.get("registration_token", "")
    try:
        dynamic_registration.register(site(), visit.base_url(), visit.exam().title, configuration, token)
    except InputError as error:
        raise Refusal(400, "registration", why=tidy(error.cause)) from None
    return page("registered.html")


def _is_framed() -> bool:
    return request.headers.get("Sec-Fetch-Dest") in ("iframe", "frame")


def _is_choosing() -> bool:
    """Deep linking must stay in its frame to hand the activity back. Moodle's hint tells it too."""
    target, hint = (request.values.get(name, "") for name in ("target_link_uri", "lti_message_hint"))
    return target.endswith(url_for(".choose")) or "ContentItemSelectionRequest" in hint


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    oidc = FlaskOIDCLogin(_request(), _platforms(), session_service=launch_checks.Nonces(site()))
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
        session_service=launch_checks.Nonces(site()),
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
    teaches = bool(roles & _TEACHERS)
    if not teaches and (message.is_deep_link_launch() or not ("Learner" in roles or site().practice)):
        raise Refusal(403, "role")
    context = _claim(claims, "context")
    where = tidy(f"{claims[CLAIM + 'deployment_id']} {context.get('id', '')}")
    subject, title = str(claims["sub"]), tidy(context.get("title")) or where
    course = launch_checks.course_of(site(), platform, where, title, subject if teaches else "")
    if not course.admitted:
        raise Refusal(403, "course")
    if message.is_deep_link_launch():
        return _deep_link(message, claims)
    frames = [origin(platform.issuer), origin(_claim(claims, "launch_presentation").get("return_url"))]
    if teaches:
        visit.sign_in(None, frames, _student(claims).name)
    else:
        visit.sign_in(_seat(platform, claims, has_taught=subject in course.teachers), frames)
    response = redirect(url_for("teacher.overview" if teaches else "student.home"), 303)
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


def _seat(platform: Platform, claims: Mapping[str, Any], *, has_taught: bool) -> Seat:
    student, subject = _student(claims), str(claims["sub"])
    if student.id.startswith("$"):  # Canvas leaves the variable's name where a user has no SIS id
        student = replace(student, id="")
    login, number = _claim(claims, "ext").get("user_username"), _claim(claims, "custom").get("canvas_user_id")
    account = Account(f"{platform.issuer} {subject}", tidy(login), tidy(number))
    if site().practice:
        return practice.join(site(), student, account.key)
    if has_taught and not enrolment.has_seat(site(), student, account):
        raise Refusal(403, "switched_role")
    seat = enrolment.admit(site(), student, account)
    service = _claim(claims, "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint")
    line_item = service.get("lineitem") if outbox.SCORE_SCOPE in (service.get("scope") or ()) else None
    link = tidy(_claim(claims, "resource_link")["id"])
    outbox.address(site(), seat, platform, link, subject, str(line_item) if origin(line_item) else "")
    return seat


def _deep_link(message: launch_checks.Launch, claims: Mapping[str, Any]) -> ResponseReturnValue:
    """There is one thing to choose: this exam, with a column in the gradebook."""
    title, back = (
        visit.exam().title,
        _claim(claims, "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"),
    )
    if not origin(back.get("deep_link_return_url")):
        raise _refusal(LtiException("it has no address to return to"))
    resource = DeepLinkResource().set_url(visit.base_url() + url_for(".launch")).set_title(title)
    if not site().practice:
        points = marks.corrections(site()).maximum(site().folder.exam().variants[0])
        resource.set_lineitem(LineItem().set_score_maximum(float(points)).set_label(title))
    link = message.get_deep_link()
    reply = {name: value for name, value in link.get_message_jwt([resource]).items() if value is not None}
    g.returns_to = origin(back["deep_link_return_url"])
    token = link.encode_jwt(reply)  # type: ignore[no-untyped-call]
    return page("deep_link.html", target=back["deep_link_return_url"], token=token, framed=_is_framed())
