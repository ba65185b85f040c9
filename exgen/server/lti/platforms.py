"""Registering an LMS, and the values to paste into it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from sqlalchemy import select

from exgen.errors import InputError
from exgen.server.database import term
from exgen.server.lti.outbox import SCORE_SCOPE
from exgen.server.schema import Platform
from exgen.server.served_course import Course

LOOPBACK = ("127.0.0.1", "localhost", "::1")
# Canvas's own number for a user, which is the column "ID" of its gradebook.
CUSTOM_FIELDS = {"canvas_user_id": "$Canvas.user.id"}


class Endpoints(NamedTuple):
    issuer: str
    auth_url: str
    token_url: str
    keys_url: str


CANVAS = Endpoints(
    "https://canvas.instructure.com",
    "https://sso.canvaslms.com/api/lti/authorize_redirect",
    "https://sso.canvaslms.com/login/oauth2/token",
    "https://sso.canvaslms.com/api/lti/security/jwks",
)


def moodle(address: str) -> Endpoints:
    """
    >>> moodle("https://example.org/moodle/").token_url
    'https://example.org/moodle/mod/lti/token.php'
    """
    root = address.rstrip("/")
    return Endpoints(root, *(f"{root}/mod/lti/{name}.php" for name in ("auth", "token", "certs")))


def origin(address: object) -> str:
    """The scheme, host and port of a web address, safe to put in a header; empty for anything else.

    >>> origin("https://lms.example.org:8443/a?b"), origin("javascript:1"), origin("https://a;b/")
    ('https://lms.example.org:8443', '', '')
    """
    try:
        parts = urlsplit(str(address))
    except ValueError:
        return ""
    plain = parts.netloc and all(c.isascii() and (c.isalnum() or c in ".-_:[]") for c in parts.netloc)
    return f"{parts.scheme}://{parts.netloc}" if plain and parts.scheme in ("http", "https") else ""


def public_url(address: str) -> str:
    if not origin(address) or origin(address) != address.rstrip("/"):
        raise InputError(
            f'--url cannot be "{address}"', "Give one such as https://exam.example.org, with no path"
        )
    return origin(address)


def require_https(address: str) -> None:
    if not origin(address) or not (address.startswith("https:") or urlsplit(address).hostname in LOOPBACK):
        raise InputError(f'"{address}" is not an https address', "Copy it from the LMS's page on the tool")


def register(
    course: Course, endpoints: Endpoints, client_id: str, deployments: Sequence[str], audience: str = ""
) -> None:
    """Add a platform, or correct it. Deployments add to those that it has."""
    for address in endpoints[1:]:
        require_https(address)
    with course.database.writing() as session:
        term(session, lock=True)
        known = select(Platform).where(Platform.issuer == endpoints.issuer, Platform.client_id == client_id)
        platform = session.scalar(known) or Platform(client_id=client_id, deployments=[])
        platform.issuer, platform.auth_url, platform.token_url, platform.keys_url = endpoints
        platform.deployments = sorted({*platform.deployments, *deployments})
        platform.audience = audience or platform.audience or ""
        session.add(platform)


def values_to_paste(url: str, title: str) -> str:
    launch, choose, login, keys = (f"{url}/lti/{name}" for name in ("launch", "choose", "login", "jwks"))
    placements = [
        {
            "placement": "assignment_selection",
            "message_type": "LtiDeepLinkingRequest",
            "target_link_uri": choose,
        }
    ]
    canvas = {
        "title": title,
        "description": title,
        "oidc_initiation_url": login,
        "target_link_uri": launch,
        "public_jwk_url": keys,
        "custom_fields": CUSTOM_FIELDS,
        "scopes": [SCORE_SCOPE],
        "extensions": [
            {
                "domain": urlsplit(url).netloc,
                "platform": "canvas.instructure.com",
                "privacy_level": "public",
                "settings": {"text": title, "placements": placements},
            }
        ],
    }
    return f"""\
Moodle: add an external tool, configured manually
  Tool URL                 {launch}
  LTI version              LTI 1.3
  Public key type          Keyset URL
  Public keyset            {keys}
  Initiate login URL       {login}
  Redirection URI(s)       {launch}
  Supports Deep Linking    yes
  Content Selection URL    {choose}
  Tool configuration usage Show in activity chooser and as a preconfigured tool
  Default launch container New window
  Assignment and Grade Services: use for grade sync
  Privacy: always share the name and email; always accept grades

Canvas: add a developer key of the kind LTI Key, by the method Paste JSON
  Redirect URIs            {launch}
  LTI 1.3 Configuration    {json.dumps(canvas, ensure_ascii=False)}"""
