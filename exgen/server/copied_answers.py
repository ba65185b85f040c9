"""Wrong answers that fit another seat's key, weighed as `exgen grade` weighs them. No mark changes."""

from __future__ import annotations

import json
from functools import lru_cache

from sqlalchemy import func, select

from exgen.exam.stored import Variant
from exgen.grading.copying import Keys
from exgen.grading.results import Result
from exgen.server.people import student_of
from exgen.server.schema import Seat
from exgen.server.served_exam import Site


@lru_cache(maxsize=4)
def _keys(site: Site, _seating: tuple[object, ...]) -> tuple[Keys, dict[str, int]]:
    """And each variant's seat. `_seating` changes whenever a variant comes or goes."""
    with site.database.reading() as session:
        rows = session.execute(select(Seat.id, Seat.variant).where(Seat.assignment == site.id)).all()
    variants = {seat_id: Variant.from_dict(json.loads(text)) for seat_id, text in rows}
    return Keys(variants.values()), {variant.id: seat_id for seat_id, variant in variants.items()}


def suspicions(site: Site, seat: Seat, marked: Result) -> list[str]:
    wrong = {mark.id: mark.respelt for mark in marked.parts if mark.respelt}
    if not wrong:
        return []
    with site.database.reading() as session:
        numbers = session.scalar(select(func.sum(Seat.number)).where(Seat.assignment == site.id))
    keys, seats = _keys(site, (site.sitting().build, numbers))
    own = site.paper(seat).variant
    other, parts = keys.closer(own.id, marked.parts, wrong)
    if not other:
        return []
    owner = str(student_of(holder)) if (holder := site.seat(seats[other])) else ""
    named = f"{other} ({owner})" if owner else other
    return [str(marked.exam.style.say("review.copied", parts=own.labels(*parts), variant=named))]
