"""Photos of written answers. Only a fresh JPEG of the pixels is kept, so no metadata and no other content."""

from __future__ import annotations

import io
from secrets import token_hex

from sqlalchemy import func, select

from exgen.server.database import locked_seat
from exgen.server.schema import Photo, Seat
from exgen.server.served_exam import Site

MAX_PIXELS = 25_000_000
MAX_KEPT = 60  # for a student in an assignment, with those that she took off again
MAX_STORED_BYTES = 1_000_000
LONG_SIDE = 2000  # pixels


class BadPhoto(Exception):
    """Its argument is the key of the message."""


def cleaned(data: bytes) -> bytes:
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(data), formats=["JPEG", "PNG", "WEBP"]) as opened:
            if opened.width * opened.height > MAX_PIXELS:
                raise ValueError("too many pixels")
            opened.thumbnail((LONG_SIDE, LONG_SIDE))
            upright = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    except Exception:  # noqa: BLE001 - each decoder has errors of its own
        raise BadPhoto("bad_photo") from None
    page = Image.new("RGB", upright.size, "white")
    page.paste(upright, mask=upright)
    for quality in (80, 50, 20):
        page.save(out := io.BytesIO(), "JPEG", quality=quality)
        if out.tell() <= MAX_STORED_BYTES:
            return out.getvalue()
    raise BadPhoto("bad_photo")


def keep(site: Site, seat: Seat, data: bytes) -> str:
    """Its name, which an answer can then list."""
    photo = Photo(name=token_hex(16), seat=seat.id, jpeg=cleaned(data))
    with site.database.writing() as session:
        locked_seat(session, seat.id)
        if (session.scalar(select(func.count()).where(Photo.seat == seat.id)) or 0) >= MAX_KEPT:
            raise BadPhoto("photos_spent")
        session.add(photo)
    return photo.name


def find(site: Site, name: str, owner: Seat | None) -> bytes | None:
    """Of this student; with None, of anyone in the assignment."""
    whose = Seat.id == owner.id if owner else Seat.assignment == site.id
    with site.database.reading() as session:
        return session.scalar(select(Photo.jpeg).join(Seat).where(Photo.name == name, whose))
