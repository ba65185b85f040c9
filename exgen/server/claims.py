"""Sharing out answers among markers, so that no two have the same one in hand."""

from __future__ import annotations

import time
from collections import Counter

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from exgen.server.database import sitting
from exgen.server.schema import Claim, HandMark, Seat
from exgen.server.served_exam import Site

CLAIM_SECONDS = 900  # after which the answer of a marker who has walked away goes to another


def _unmarked(session: Session, site: Site) -> tuple[dict[int, list[str]], set[tuple[int, str]]]:
    """The waiting parts of each submission that counts; and the answers that have a hand mark."""
    own = Seat.assignment == site.id
    seats = session.execute(select(Seat.counted, Seat.waiting).where(own, Seat.counted.is_not(None)))
    scored = select(HandMark.submission, HandMark.part).join(Seat, Seat.counted == HandMark.submission)
    marked = {(row[0], row[1]) for row in session.execute(scored.where(own, HandMark.score != ""))}
    return {row.counted: row.waiting for row in seats}, marked


def waiting(site: Site) -> Counter[str]:
    """By part."""
    with site.database.reading() as session:
        parts, marked = _unmarked(session, site)
    return Counter(part for paper, own in parts.items() for part in own if (paper, part) not in marked)


def take(site: Site, marker: str, part: str, after: int, *, waiting_only: bool) -> int | None:
    """A submission's id. Among all answers, those that the marker has passed stay theirs: they were read."""
    now = time.time()
    with site.database.writing() as session:
        sitting(session, site.id, lock=True)
        parts, marked = _unmarked(session, site)
        here = (
            Claim.part == part,
            Claim.submission.in_(select(Seat.counted).where(Seat.assignment == site.id)),
        )
        session.execute(
            delete(Claim).where(*here, (Claim.until < now) | ((Claim.marker == marker) & waiting_only))
        )
        held = set(session.scalars(select(Claim.submission).where(*here, Claim.marker != marker)))
        free = [
            paper
            for paper, own in parts.items()
            if paper > after
            and paper not in held
            and (paper, part) not in marked
            and (part in own or not waiting_only)
        ]
        if free:
            session.merge(Claim(submission=min(free), part=part, marker=marker, until=now + CLAIM_SECONDS))
    return min(free, default=None)


def hold(site: Site, marker: str, part: str, submission: int) -> None:
    """For an answer that is about to lose its hand mark, and stays with whoever takes that back."""
    with site.database.writing() as session:
        sitting(session, site.id, lock=True)
        session.merge(
            Claim(submission=submission, part=part, marker=marker, until=time.time() + CLAIM_SECONDS)
        )
