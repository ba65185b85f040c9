"""pylti1p3next over our database, with what it leaves open closed: nonces, leeway, time-outs, caches."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

import jwt
import requests
from pylti1p3.contrib.flask.message_launch import FlaskMessageLaunch
from pylti1p3.contrib.flask.request import FlaskRequest
from pylti1p3.contrib.flask.session import FlaskSessionService
from pylti1p3.deployment import Deployment
from pylti1p3.exception import LtiException, LtiKeyException
from pylti1p3.registration import Registration, TKeySet
from pylti1p3.tool_config.abstract import ToolConfAbstract
from sqlalchemy import delete, select

from exgen import __version__
from exgen.server.database import term
from exgen.server.schema import LmsCourse, Nonce, Platform
from exgen.server.served_course import Course

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
LEEWAY_SECONDS = 60  # between the LMS's clock and ours
LOGIN_SECONDS = 300  # from a login to its launch
TIMEOUT_SECONDS = 10  # for an LMS to answer
KEYS_SECONDS = 600  # for which an LMS's keys are remembered

_key_sets: dict[str, tuple[float, TKeySet]] = {}


class Http(requests.Session):
    """The library's requests have no time-out of their own."""

    def __init__(self) -> None:
        super().__init__()
        self.headers["User-Agent"] = f"exgen/{__version__}"

    def request(self, *arguments: Any, **options: Any) -> requests.Response:
        return super().request(*arguments, **{**options, "timeout": TIMEOUT_SECONDS})


def registration(course: Course, platform: Platform) -> Registration:
    return (
        Registration()
        .set_issuer(platform.issuer)
        .set_client_id(platform.client_id)
        .set_auth_login_url(platform.auth_url)
        .set_auth_token_url(platform.token_url)
        .set_auth_audience(platform.audience or platform.token_url)
        .set_key_set_url(platform.keys_url)
        .set_tool_private_key(course.keys.private_key)
        .set_tool_public_key(course.keys.public_key)
    )


class Platforms(ToolConfAbstract[FlaskRequest]):
    def __init__(self, course: Course) -> None:
        with course.database.reading() as session:
            self.course, self.known = course, list(session.scalars(select(Platform)))

    def named(self, issuer: str, client_id: str | None) -> Platform:
        """A login need not name the client, if the issuer has only one."""
        found = [each for each in self.known if each.issuer == issuer and client_id in (None, each.client_id)]
        if len(found) != 1:
            raise LtiException(f"issuer {issuer} with client id {client_id} is not registered")
        return found[0]

    def check_iss_has_one_client(self, iss: str) -> bool:
        return False

    def find_registration_by_params(
        self, iss: str, client_id: str, *args: Any, **kwargs: Any
    ) -> Registration:
        return registration(self.course, self.named(iss, client_id or None))

    def find_deployment_by_params(
        self, iss: str, deployment_id: str, client_id: str, *args: Any, **kwargs: Any
    ) -> Deployment | None:
        allowed: Sequence[str] = self.named(iss, client_id).deployments
        return (
            Deployment().set_deployment_id(deployment_id) if not allowed or deployment_id in allowed else None
        )


class Nonces(FlaskSessionService):
    """In the database, so that any worker can finish a login, and only once. Nothing else is kept."""

    def __init__(self, course: Course) -> None:
        self.database = course.database

    def save_nonce(self, nonce: str) -> None:
        with self.database.writing() as session:
            session.execute(delete(Nonce).where(Nonce.expires < time.time()))
            session.add(Nonce(value=nonce, expires=time.time() + LOGIN_SECONDS))

    def check_nonce(self, nonce: str) -> bool:
        if not (isinstance(nonce, str) and nonce.isascii() and nonce.isalnum()):
            return False
        with self.database.writing() as session:
            used = delete(Nonce).where(Nonce.value == nonce, Nonce.expires >= time.time())
            return session.connection().execute(used).rowcount == 1

    def _set_value(self, key: str, value: object) -> None:
        """The library would remember a launch, and then accept its state without the cookie."""

    def _get_value(self, key: str) -> None:
        return None


class Launch(FlaskMessageLaunch):
    def fetch_public_key(self, key_set_url: str) -> TKeySet:
        """Remembered, so that a class arriving at once asks the LMS once; a new key is asked for at once."""
        fetched, keys = _key_sets.get(key_set_url, (0.0, TKeySet(keys=[])))
        known = any(key.get("kid") == self._jwt["header"].get("kid") for key in keys["keys"])
        if not known or time.time() - fetched > KEYS_SECONDS:
            keys = super().fetch_public_key(key_set_url)
            if not isinstance(keys, dict) or not isinstance(keys.get("keys"), list):
                raise LtiKeyException(f"{key_set_url} holds no keys")
            _key_sets[key_set_url] = time.time(), keys
        return keys

    def validate_state(self) -> Launch:
        """The state's cookie ties a sign-in to its browser. Deep linking signs nobody in, and needs none."""
        self.validate_jwt_format()
        if not self.is_deep_link_launch():
            super().validate_state()
        return self

    def validate_jwt_signature(self) -> Launch:
        assert self._registration is not None
        key, _ = self.get_public_key()
        client_id = self._registration.get_client_id()
        claims = jwt.decode(
            self._get_id_token(),
            key,
            algorithms=["RS256"],
            audience=client_id,
            leeway=LEEWAY_SECONDS,
            options={"require": ["exp", "iat"]},
        )
        if claims.get("azp", client_id) != client_id:
            raise LtiException("the launch is meant for another tool")
        return self


def course_of(course: Course, platform: Platform, context: str, title: str, teacher: str = "") -> LmsCourse:
    """The first course is admitted; another waits for the teacher.

    A tool that is installed for a whole site can be launched by the teacher of any course.
    `teacher` is the launch's subject, if they teach the course.
    """
    with course.database.writing() as session:
        term(session, lock=True)
        courses = list(session.scalars(select(LmsCourse)))
        found = next((c for c in courses if (c.platform, c.context) == (platform.id, context)), None)
        if found is None:
            found = LmsCourse(
                platform=platform.id, context=context, title=title, admitted=not courses, teachers=[]
            )
            session.add(found)
        if teacher and teacher not in found.teachers:
            found.teachers = [*found.teachers, teacher]
    return found
