"""Reading the forms of the teacher's pages, and showing one again when it is refused."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flask import Response, redirect, request, url_for
from flask.typing import ResponseReturnValue

from exgen.answers import Number, Unreadable
from exgen.document.text import Text
from exgen.server.form_edits import Edit
from exgen.server.schema import Fields
from exgen.server.visit import Refusal

MAX_ID = 2**31 - 1
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def back(endpoint: str, **values: Any) -> ResponseReturnValue:
    return redirect(url_for(endpoint, **values), 303)


def whole(name: str, least: int = 1, most: int = MAX_ID) -> int:
    value = request.form.get(name, type=int)
    if value is None or not least <= value <= most:
        raise Refusal(400, "range", least=least, most=most)
    return value


def number(text: str) -> Fraction | None:
    try:
        return Number().read(text) if text.strip() else None
    except Unreadable:
        return None


def edited(form: str, typed: Fields) -> Edit:
    """A form's hidden field holds the values that it was shown with. A box that is not sent is unchanged."""
    try:
        seen = dict(json.loads(request.form.get(f"seen-{form}", "{}")))
    except (TypeError, ValueError, RecursionError):
        raise Refusal(400, "stale_page") from None
    return Edit({name: text for name, text in typed.items() if name in request.form}, seen)


def attachment(name: str, data: bytes) -> Response:
    kind = "text/csv" if name.endswith(".csv") else XLSX
    return Response(data, mimetype=kind, headers={"Content-Disposition": f"attachment; filename={name}"})


@dataclass(frozen=True)
class Unsaved:
    """A refused form, to show again: an error page would lose all that was typed on it."""

    changes: Fields = field(default_factory=dict)
    conflicts: Fields = field(default_factory=dict)  # what someone else has stored meanwhile
    mistakes: Mapping[str, Text] = field(default_factory=dict)  # by part
    resubmitted: bool = False  # the marks were for a submission that no longer counts

    @property
    def status(self) -> int:
        return 400 if self.mistakes else 409 if self.conflicts or self.resubmitted else 200
