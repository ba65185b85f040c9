"""Adding a photo to an answer, and showing it to its student and to the markers."""

from __future__ import annotations

from flask import Blueprint, Response, jsonify, request
from flask.typing import ResponseReturnValue

from exgen.server import handing_in, photos, visit
from exgen.server.proofs import MAX_PHOTOS, photo_names
from exgen.server.views.student import back_to_sheet, saved_page, working_seat
from exgen.server.visit import Refusal, settings, site

pages = Blueprint("photos", __name__)


@pages.get("/photos/<name>")
def show(name: str) -> ResponseReturnValue:
    owner = None if visit.is_staff() else visit.require_seat()
    if photo_names(name) != [name] or (jpeg := photos.find(site(), name, owner)) is None:
        raise Refusal(404, "not_found")
    return Response(jpeg, mimetype="image/jpeg")


@pages.post("/photos")
def change() -> ResponseReturnValue:
    """A script gets the photo's name, and saves that like any text. A plain form is saved here."""
    seat, by_script = working_seat(), request.accept_mimetypes.best == "application/json"
    part, _, removed = request.form.get("photo", "").partition(" ")
    if (field := f"{part}:photos") not in site().paper(seat).boxes:
        raise Refusal(404, "not_found")
    if not by_script:
        seat = saved_page(seat)
    if handing_in.state(settings(), seat, handing_in.GRACE_SECONDS) != "open":
        raise Refusal(409, "closed")
    names = [name for name in photo_names(request.form.get(field, "")) if name != removed]
    if not removed:
        visit.limit("photo", seat.id)
        if len(names) >= MAX_PHOTOS:
            raise Refusal(409, "too_many_photos", most=MAX_PHOTOS)
        upload = request.files.get(f"file-{part}")
        try:
            names.append(photos.keep(site(), seat, upload.read() if upload else b""))
        except photos.BadPhoto as refusal:
            raise Refusal(400, str(refusal)) from None
    if by_script:
        return jsonify(names=names)
    saved_page(seat, {field: " ".join(names)})
    return back_to_sheet(seat, part)
