"""The pages on which an exam is begun and edited."""

from __future__ import annotations

import re
import shutil
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flask import Blueprint, Response, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from exgen.exam.exam_file import preset_text, presets
from exgen.files.encodings import decode
from exgen.server import visit
from exgen.server.editor import exam_form, jobs, previews
from exgen.server.editor.drafts import (
    MAX_CHARACTERS,
    MAX_DRAFTS,
    Draft,
    drafts,
    new_draft,
    secret_seed,
    version_of,
    write_whole,
)
from exgen.server.editor.statements import Address, quoted, with_value
from exgen.server.views.staff_forms import back
from exgen.server.visit import Refusal, course, page, say
from exgen.topics.registry import TYPES

DRAFT = "/<int(min=1, max=999999999):number>"

pages = Blueprint("editor", __name__, url_prefix="/teacher/exams")
pages.before_request(visit.require_staff)


def draft_of(number: int) -> Draft:
    if not (draft := Draft(course().root, number)).exists:
        raise Refusal(404, "not_found")
    return draft


def title_of(draft: Draft) -> str:
    form = exam_form.form_of(draft.text())
    titles = [field.value for field in form.fields if field.name == "title"] if form else []
    return "".join(titles).strip()[:300] or str(say("editor.untitled", number=draft.number))


def wants_json() -> bool:
    return request.accept_mimetypes.best == "application/json"


@pages.get("")
def start(status: int = 200, mistake: object = "") -> ResponseReturnValue:
    previews.want(course().root)
    in_order = sorted(presets(), key=lambda name: len(preset_text(name)))  # the simplest first
    listed = [(draft, title_of(draft)) for draft in drafts(course().root)]
    return page("editor/start.html", status, drafts=listed, presets=in_order, types=TYPES, mistake=mistake)


def _chosen() -> str:
    """The presets and ticked types, in the language of the pages unless a preset has its own."""
    preset, language, text = request.form.get("preset"), visit.wording().language, ""
    if preset in presets():
        text = re.sub(r"\A# .*\n+", "", preset_text(preset, language))  # edits would outdate its description
    else:
        for name in dict.fromkeys(request.form.getlist("type")):
            text = exam_form.with_exercise(text, name) if name in TYPES else text
    if text and not re.search("^language =", text, re.MULTILINE):
        text = with_value(text, ("language",), quoted(language))
    return text


@pages.post("")
def create() -> ResponseReturnValue:
    if upload := request.files.get("file"):
        text = decode(upload.read())
        # Neither a built exam nor an archive is opened: all that is ever built is read from this text.
        if "\0" in text or text.lstrip().startswith(("{", "PK\3", "%PDF")) or not text.strip():
            return start(400, say("editor.not_an_exam_file"))
    elif not (text := _chosen()):
        return start(400, say("editor.nothing_chosen"))
    if len(text) > MAX_CHARACTERS:
        return start(413, say("error.exam_too_long", most=MAX_CHARACTERS))
    if len(drafts(course().root)) >= MAX_DRAFTS:
        return start(409, say("editor.too_many", most=MAX_DRAFTS))
    draft = new_draft(course().root, text, {each.folder for each in course().sittings()})
    previews.want(draft.course, draft.number)
    return back(".edit", number=draft.number)


def _preview(draft: Draft, text: str) -> dict[str, Any]:
    if not (made := previews.preview_of(draft, text)):
        previews.want(draft.course, draft.number)
    return made | {"points": Fraction(made["points"])} if "points" in made else made


def _editor(draft: Draft, text: str, conflict: bool = False) -> Response:
    stored = draft.text()
    return page(
        "editor/edit.html",
        409 if conflict else 200,
        draft=draft,
        name=title_of(draft),
        text=text,
        version=version_of(stored),
        form=exam_form.form_of(text),
        types=TYPES,
        preview=_preview(draft, stored),
        conflict=conflict,
    )


@pages.get(DRAFT)
def edit(number: int) -> ResponseReturnValue:
    draft = draft_of(number)
    return _editor(draft, draft.text())


def _as_stored(typed: str) -> str:
    """As it will be read back, so that its version stays the same."""
    return decode(unicodedata.normalize("NFC", typed).replace("\0", "").encode(errors="replace"))


def _after_button(text: str) -> str:
    """A button's value is what to do, then the numbers of an exercise and of a question."""
    found = re.fullmatch(r"([a-z]+)(?: ([0-9]{1,3}))?(?: ([0-9]{1,3}))?", request.form.get("do", ""))
    if found is None or exam_form.form_of(text) is None:
        return text
    action, number = found[1], int(found[2] or 0)
    table: Address = ("exercise", number, *(("question", int(found[3])) if found[3] else ()))
    edits: dict[str, Callable[[], str]] = {
        "remove": lambda: exam_form.without(text, table),
        "up": lambda: exam_form.moved_up(text, table),
        "redraw": lambda: with_value(text, ("seed",), quoted(secret_seed())),
    }
    if (name := request.form.get(f"new-{number}", "")) in TYPES:
        edits["add"] = lambda: (
            exam_form.with_question(text, number, name) if number else exam_form.with_exercise(text, name)
        )
    return edits[action]() if action in edits else text


@pages.post(DRAFT)
def save(number: int) -> ResponseReturnValue:
    """A text with errors is saved too. One that another tab has changed meanwhile is not overwritten."""
    draft = draft_of(number)
    if len(typed := request.form["source"]) > MAX_CHARACTERS:
        raise Refusal(413, "exam_too_long", most=MAX_CHARACTERS)
    fields = {name: _as_stored(value) for name, value in request.form.items()}
    with draft.locked():
        stored, text = draft.text(), _as_stored(typed)
        is_current = request.form.get("version") == version_of(stored)
        # The script sends only changed fields; without it, they all come as the stored text had them.
        shown = stored if is_current and not wants_json() else text
        text = _after_button(exam_form.with_fields(text, fields, shown))
        if len(text) > MAX_CHARACTERS:
            raise Refusal(413, "exam_too_long", most=MAX_CHARACTERS)
        if conflict := not (is_current or text == stored):
            return (
                (jsonify(version=version_of(stored)), 409) if wants_json() else _editor(draft, text, conflict)
            )
        write_whole(draft.file, text)
    previews.want(draft.course, number)
    if not wants_json():
        return back(".edit", number=number)
    form = render_template("editor/form.html", form=exam_form.form_of(text), types=TYPES)
    return jsonify(text=text, version=version_of(text), form=form, name=title_of(draft))


@pages.get(DRAFT + "/preview")
def preview(number: int) -> ResponseReturnValue:
    """Of the stored text. 202 while it is being made."""
    draft = draft_of(number)
    if not (made := _preview(draft, draft.text())):
        return jsonify(), 202
    faults = render_template("editor/faults.html", preview=made)
    points = str(visit.wording().points(made["points"])) if "points" in made else ""
    return jsonify(faults=faults, points=points, sheet=made.get("sheet"), solution=made.get("solution"))


@pages.post(DRAFT + "/delete")
def delete(number: int) -> ResponseReturnValue:
    """Only one that was never built: the others may have sheets in students' hands."""
    draft = draft_of(number)
    with draft.locked():
        if draft.is_built or jobs.pending(draft):
            raise Refusal(409, "built_already")
        draft.file.unlink()
    shutil.rmtree(draft.folder.root, ignore_errors=True)
    return back(".start")
