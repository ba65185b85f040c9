"""The picture of a scanned page: whole, or around the name, a part's boxes or one box."""

from __future__ import annotations

from io import BytesIO

from flask import Response, abort, request
from PIL import Image, ImageDraw

from exgen.scan.store import NAME, PIXELS_PER_POINT, Box
from exgen.server.review.host import review

MARGINS = (70, 36)  # across and down, in points: a correction is written beside its box
BLUE = (43, 125, 233)


def picture(scanned: str) -> Response:
    store, around = review().store, request.args.get("around", "")
    data = (store.crop(scanned, NAME) if around == NAME else b"") or store.picture(scanned) or abort(404)
    boxes = [
        box
        for paper in review().pile.papers
        for number, own in paper.pages.items()
        if own.id == scanned
        for box in paper.boxes
        if box.page == number and around in (box.id, box.part)
    ]
    return Response(_cut(data, boxes, framed=":" in around) if boxes else data, mimetype="image/jpeg")


def _cut(data: bytes, boxes: list[Box], *, framed: bool) -> bytes:
    whole, (across, down) = Image.open(BytesIO(data)).convert("RGB"), MARGINS
    lefts, tops, rights, bottoms = zip(*(box.rect for box in boxes), strict=True)

    def widened(x: float, y: float) -> tuple[int, int, int, int]:
        sides = (min(lefts) - x, min(tops) - y, max(rights) + x, max(bottoms) + y)
        left, top, right, bottom = (max(round(side * PIXELS_PER_POINT), 0) for side in sides)
        return left, top, min(right, whole.width), min(bottom, whole.height)

    if framed:
        ImageDraw.Draw(whole).rectangle(widened(2, 2), outline=BLUE, width=3)
    whole.crop(widened(3 * across, 3 * down) if framed else widened(across, down)).save(
        out := BytesIO(), "JPEG", quality=80
    )
    return out.getvalue()
