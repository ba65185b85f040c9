"""LTI Dynamic Registration 1.0: the LMS opens one address of ours, and the two exchange their settings.

pylti1p3next's own version asks for the LMS's configuration without the token, which Canvas needs.
"""

from __future__ import annotations

from typing import Any
from urllib.parse import urlsplit

import requests

from exgen.errors import InputError
from exgen.server.lti import platforms
from exgen.server.lti.launch_checks import Http
from exgen.server.lti.outbox import SCORE_SCOPE
from exgen.server.lti.platforms import Endpoints, origin, require_https
from exgen.server.served_course import Course

_ENDPOINTS = ("issuer", "authorization_endpoint", "token_endpoint", "jwks_uri")
_AGAIN = "Paste the address into the LMS again, or configure the tool by hand"


def key(course: Course) -> str:
    """Whoever registers an LMS can name its teachers, so the address is a secret."""
    return course.keys.derived("registration")


def address(course: Course, url: str) -> str:
    return f"{url}/lti/register?key={key(course)}"


def register(course: Course, url: str, title: str, configuration_url: str, token: str) -> None:
    """Read the LMS's settings, give it ours, and store the client id that it answers with."""
    lms = _exchange(configuration_url, token)
    endpoints = Endpoints(*(_text(lms, name) for name in _ENDPOINTS))
    if not _speaks_for(configuration_url, endpoints.issuer):
        raise InputError(f"{origin(configuration_url)} gives the settings of {endpoints.issuer}", _AGAIN)
    for each in endpoints[1:]:  # before the LMS has a tool that we would then refuse
        require_https(each)
    client = _exchange(_text(lms, "registration_endpoint"), token, _tool(url, title))
    # Canvas names only a host here, and takes its token address as Moodle does.
    audience = str(server) if origin(server := lms.get("authorization_server")) else ""
    platforms.register(course, endpoints, _text(client, "client_id"), (), audience)


def _speaks_for(configuration_url: str, issuer: str) -> bool:
    """The settings must come from the issuer's own host. Instructure's hosts all share its issuers."""

    def is_instructure(address: str) -> bool:
        return (urlsplit(origin(address)).hostname or "").endswith((".instructure.com", ".canvaslms.com"))

    return origin(configuration_url) == origin(issuer) or all(
        map(is_instructure, (configuration_url, issuer))
    )


def _exchange(address: str, token: str, body: object = None) -> dict[str, Any]:
    require_https(address)
    headers = {"Accept": "application/json", **({"Authorization": f"Bearer {token}"} if token else {})}
    try:
        with Http() as http:
            reply = http.request(
                "POST" if body else "GET", address, json=body, headers=headers, allow_redirects=False
            )
        if reply.status_code in (200, 201):
            return dict(reply.json())
    except (requests.RequestException, TypeError, ValueError):
        raise InputError(f"{origin(address)} gave no valid reply", _AGAIN) from None
    raise InputError(f"{origin(address)} answered HTTP {reply.status_code}", _AGAIN)


def _text(reply: dict[str, Any], name: str) -> str:
    value = reply.get(name)
    if not (value and isinstance(value, str) and value.isprintable()):
        raise InputError(f"the LMS gave no {name}", _AGAIN)
    return value


def _tool(url: str, title: str) -> dict[str, object]:
    choose = {
        "type": "LtiDeepLinkingRequest",
        "target_link_uri": f"{url}/lti/choose",
        "label": title,
        "placements": ["assignment_selection"],  # Canvas's name; Moodle has only one place
    }
    return {
        "application_type": "web",
        "client_name": title,
        "response_types": ["id_token"],
        "grant_types": ["client_credentials", "implicit"],
        "token_endpoint_auth_method": "private_key_jwt",
        "initiate_login_uri": f"{url}/lti/login",
        "redirect_uris": [f"{url}/lti/launch"],
        "jwks_uri": f"{url}/lti/jwks",
        "scope": SCORE_SCOPE,
        "https://purl.imsglobal.org/spec/lti-tool-configuration": {
            "domain": urlsplit(url).netloc,
            "target_link_uri": f"{url}/lti/launch",
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "custom_parameters": platforms.CUSTOM_FIELDS,
            "messages": [choose],
            "https://canvas.instructure.com/lti/privacy_level": "public",
        },
    }
