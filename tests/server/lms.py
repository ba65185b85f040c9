"""An LMS on loopback: lti1p3platform, with the routes that it lacks and Moodle's or Canvas's rules."""

from contextlib import contextmanager
from datetime import datetime
from functools import cache
from html import escape
from urllib.parse import urlencode

import jwt
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from flask import Flask, request
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request

from exgen.server.lti import platforms
from exgen.server.lti.outbox import CANVAS_SUBMISSION, SCORE_SCOPE
from exgen.server.secret_keys import Keys
from tests.server.harness import Visitor, hidden_fields, threaded

ROLE = "http://purl.imsglobal.org/vocab/lis/v2/"
LEARNER, INSTRUCTOR = ROLE + "membership#Learner", ROLE + "membership#Instructor"
USERS = {
    "ada": ([LEARNER, ROLE + "institution/person#Instructor"], "A. Byron", "ADA@example.org"),
    "new": ([LEARNER], "Noor Haddad", "noor@example.org"),
    "shy": ([LEARNER], None, None),
    "prof": ([INSTRUCTOR], "Prof", "prof@example.org"),
    "parent": ([ROLE + "membership#Mentor"], "Parent", None),
}
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_NEW_KEYS = Keys._new  # before a fixture replaces it


@cache
def key_pair(_owner):
    return _NEW_KEYS()


@cache
def signing_key(owner):
    """Parsed once: checking an RSA key costs more than all else in a launch."""
    return load_pem_private_key(key_pair(owner).private_key.encode(), None)


class _Registration(Registration):
    def get_kid(self):
        return self.get_jwks()[0]["kid"]


class _Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self, **_):
        return self._registration


class _Request(Request):
    def build_metadata(self, flask_request):
        return {"get_data": flask_request.args.to_dict(), "form_data": {}}


def _form(action, fields):
    inputs = "".join(f'<input type="hidden" name="{k}" value="{escape(v)}">' for k, v in fields.items())
    return f'<form method="post" action="{action}">{inputs}<button>Go</button></form>'


class _Launch(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data, **_):
        form = _form(launch_data.pop("launch_url"), launch_data)
        return form + "<script>document.forms[0].submit()</script>"


class Lms:
    def __init__(self, tool):
        self.tool, self.url, self.scores, self.items = tool, "", [], []
        self.down, self.loses_replies, self.grants_scores = False, False, True
        self.canvas, self.allowed_attempts, self.posts = False, 9, 0
        self.users, self.claims, self.tools, self.settings = dict(USERS), {}, [], {}
        self.course, self.app = "lp-2027", Flask(__name__)
        self.registration = _Registration().set_client_id("exgen").set_deployment_id("1")
        self.registration.set_launch_url(f"{tool}/lti/launch").set_deeplink_launch_url(f"{tool}/lti/launch")
        self.registration.set_tool_key_set_url(f"{tool}/lti/jwks")
        self.registration.set_platform_private_key(signing_key("lms"))
        self.registration.set_platform_public_key(key_pair("lms").public_key)
        self.configuration = _Configuration(registration=self.registration)
        for path, view in {
            "/course": self._course,
            "/mod/lti/auth.php": self._authorise,
            "/mod/lti/certs.php": self.configuration.get_jwks,
            "/mod/lti/token.php": self._token,
            "/items/7/scores": self._score,
            "/openid": self._settings,
            "/register": self._register,
            "/chosen": self._chosen,
        }.items():
            self.app.add_url_rule(path, view_func=view, methods=["GET", "POST"])

    def register(self, site, deployments=()):
        platforms.register(site.course, platforms.moodle(self.url), "exgen", deployments)

    def login(self, user, hint="launch"):
        fields = {"iss": self.url, "login_hint": user, "lti_message_hint": hint, "client_id": "exgen"}
        fields["target_link_uri"] = f"{self.tool}/lti/{'choose' if hint == 'choose' else 'launch'}"
        return f"{self.tool}/lti/login?{urlencode(fields)}"

    def registering(self, address):
        query = {"openid_configuration": self.url + "/openid", "registration_token": "once"}
        return f"{address}&{urlencode(query)}"

    def begin(self, user, hint="launch"):
        """A visitor who has logged in, and the launch that they are about to post."""
        visitor = Visitor(self.tool)
        return visitor, hidden_fields(visitor.get(self.login(user, hint)).text)

    def launch(self, user, hint="launch"):
        visitor, fields = self.begin(user, hint)
        return visitor.shown(visitor.post(f"{self.tool}/lti/launch", fields))

    def _course(self):
        if "register" in request.args:
            listen = "<script>onmessage = ({data}) => document.body.append(data.subject)</script>"
            return f'<iframe src="{escape(self.registering(request.args["register"]))}"></iframe>{listen}'
        login = escape(self.login(request.args["user"], request.args.get("hint", "launch")))
        if "framed" in request.args:
            return f'<iframe src="{login}" width="900" height="600"></iframe>'
        return f'<a href="{login}">Exam</a>'

    def _authorise(self):
        launch, user = _Launch(_Request(request), self.configuration), request.args["login_hint"]
        assert request.args["redirect_uri"] == f"{self.tool}/lti/launch"
        launch.set_user_data(user, *self.users[user])
        launch.set_extra_claims(dict(self.claims))
        launch.set_launch_context_claim(self.course, context_title=f"Course {self.course}")
        if request.args["lti_message_hint"] == "choose":
            launch.set_dl(f"{self.url}/chosen")
        else:
            launch.set_resource_link_claim("activity-1")
            launch.set_ags(f"{self.url}/items?type_id=3", f"{self.url}/items/7?type_id=3")
        return launch.lti_launch()

    def _token(self):
        if self.down:
            return "maintenance", 503
        granted = self.configuration.get_access_token(request.form.to_dict())
        assertion = jwt.decode(request.form["client_assertion"], options={"verify_signature": False})
        assert assertion["aud"] == f"{self.url}/mod/lti/token.php"
        return granted if self.grants_scores else ({"error": "invalid_scope"}, 400)

    def _score(self):
        if self.down:
            return "maintenance", 503
        assert self.configuration.validate_token(request.authorization.token, [SCORE_SCOPE])
        assert request.content_type == "application/vnd.ims.lis.v1.score+json"
        score = request.get_json()
        if request.args.get("type_id") != "3" or not score.get("scoreMaximum"):
            return "", 400
        self.posts += 1
        if LEARNER not in self.users[score["userId"]][0]:
            return ("User not found in course or is not a student", 422) if self.canvas else ("", 400)
        if score["gradingProgress"] != "FullyGraded":
            return "", 400
        attempts = sum(each[CANVAS_SUBMISSION]["new_submission"] for each in (*self.scores, score))
        if self.canvas and attempts > self.allowed_attempts:
            return "The maximum number of allowed attempts has been reached", 422
        second = int(datetime.fromisoformat(score["timestamp"]).timestamp())
        if any(old["userId"] == score["userId"] and old["second"] >= second for old in self.scores):
            return "", 409
        self.scores.append({**score, "second": second})
        return "", 504 if self.loses_replies else 200

    def _settings(self):
        if self.canvas and request.headers.get("Authorization") != "Bearer once":
            return "", 401
        names = ("issuer", "authorization_endpoint", "token_endpoint", "jwks_uri")
        own = dict(zip(names, platforms.moodle(self.url), strict=True))
        host = {"authorization_server": "canvas.example.org"} if self.canvas else {}
        return {**own, **host, "registration_endpoint": f"{self.url}/register", **self.settings}

    def _register(self):
        """What Moodle's or Canvas's source requires of a tool."""
        if request.headers.get("Authorization") != "Bearer once" or self.tools:
            return "", 401
        tool = request.get_json()
        assert (tool["application_type"], tool["token_endpoint_auth_method"]) == ("web", "private_key_jwt")
        assert (set(tool["grant_types"]), tool["response_types"]) == (
            {"implicit", "client_credentials"},
            ["id_token"],
        )
        assert all(tool[name] for name in ("initiate_login_uri", "redirect_uris", "client_name", "jwks_uri"))
        assert all(tool[TOOL][name] for name in ("domain", "target_link_uri", "claims", "messages"))
        self.tools.append(tool)
        return {**tool, "client_id": "exgen"}

    def _chosen(self):
        self.items += self.configuration.validate_deeplinking_resp(request.form.to_dict())
        return "Added"


@contextmanager
def running_lms(tool, host="127.0.0.1"):
    """With the host "localhost", a browser takes it for another site than the tool."""
    lms = Lms(tool)
    with threaded(lms.app) as port:
        lms.url = f"http://{host}:{port}"
        lms.registration.set_iss(lms.url)
        yield lms
