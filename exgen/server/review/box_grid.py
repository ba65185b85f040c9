"""Boxes in a grid, each over its likely reading: the doubtful ones, or all that cost marks."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from flask import abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from exgen.answers.box_contents import GAP
from exgen.grading.decisions import BoxText
from exgen.grading.results import HandMark
from exgen.grading.weighing import Read, Weighed
from exgen.scan.reading import TICK, Reading, meaning
from exgen.server.review.host import page, review
from exgen.server.review.under_review import Review

SCREENFUL = 96  # at most: the page leaves out those that do not fit
MAX_LENGTH = 50
UNCLEAR = "?"  # stored as a gap, which sends the part to marking by question
# Most answers are right, so the key is the better guess unless the reader finds it this much less likely.
KEY_ODDS = 50


class Tile(NamedTuple):
    read: Read
    guess: str

    @property
    def name(self) -> str:
        return f"{self.read.page} {self.read.box.id}"

    @property
    def group(self) -> tuple[str, int, str]:
        return self.read.box.kind, len(self.guess), self.guess


def guess(read: Read, reading: Reading) -> str:
    """What is offered for a doubtful box. A person checks it, so the key may weigh on it."""
    if read.box.kind == "tick":
        return read.text
    if not reading.candidates or reading.filled > 0.5:
        return UNCLEAR
    key = read.box.key
    favoured = key and KEY_ODDS * reading.probability(key) >= reading.probability(read.text)
    return key if favoured and meaning(key) != meaning(read.text) else read.text


def _open(own: Review, scan: Weighed) -> Iterator[Read]:
    """Its numbers and ticks that nobody has looked at, in the parts whose mark still hangs on them."""
    decisions, key = own.decisions, scan.paper.key
    closed = {part for part, mark in decisions.marks.get(key, {}).items() if mark.score}
    closed |= set(decisions.answers.get(key, ()))
    for read in scan.boxes:
        is_seen = read.settled or read.box.id in decisions.boxes.get(read.page, ())
        if not (is_seen or read.box.kind == "text" or read.box.part in closed):
            yield read


def doubtful(own: Review) -> list[Read]:
    """Papers are weighed again once these run out: a corrected box may cast doubt on another."""

    def among(scans: Sequence[Weighed]) -> list[Read]:
        return [read for scan in scans for read in _open(own, scan) if not read.sure]

    return among(own.scans(exact=False)) or among(own.scans())


def costly(own: Review) -> list[Read]:
    """Those that differ from the key, in a part that has lost marks."""
    found: list[Read] = []
    for _, result, scan in own.entries().values():
        lost = {mark.id for mark in result.parts if mark.score < mark.max and not isinstance(mark, HandMark)}
        reads = (read for read in _open(own, scan) if read.box.part in lost) if scan else ()
        found += (r for r in reads if r.text != r.box.key and meaning(r.text) != meaning(r.box.key))
    return found


def _screenful(own: Review, reads: Sequence[Read]) -> list[Tile]:
    """In the order of their readings, which does not change as they are settled."""
    fresh = (read for read in reads if read not in own.guesses)
    for scanned, some in groupby(fresh, lambda read: read.page):
        readings = own.store.readings(scanned)
        own.guesses |= {r: r.text if r.sure else guess(r, readings.get(r.box.id, Reading())) for r in some}
    return sorted((Tile(read, own.guesses[read]) for read in reads), key=lambda tile: tile.group)[:SCREENFUL]


def _mode() -> dict[str, Any]:
    return {"lost": "1"} if "lost" in request.args else {}


def boxes() -> ResponseReturnValue:
    own = review()
    reads = costly(own) if _mode() else doubtful(own)
    if not reads:
        return redirect(url_for(".piles"), 303)
    tiles = _screenful(own, reads)
    typed = {f"{s.page} {s.box}": s.text.replace(GAP, UNCLEAR) for s in own.undone if isinstance(s, BoxText)}
    return page(
        "review/boxes.html",
        groups=[list(group) for _, group in groupby(tiles, lambda tile: tile.group)],
        left=len(reads),
        typed=typed,
        crop=lambda read: b64encode(own.store.crop(read.page, read.box.id)).decode(),
        mode=_mode(),
    )


def accept() -> ResponseReturnValue:
    """Each box comes as what it holds now, then its guess. A square that is not ticked sends only that."""
    own, step = review(), []
    kinds = {
        f"{on.id} {box.id}": box.kind
        for paper in own.pile.papers
        for box in paper.boxes
        if (on := paper.pages.get(box.page))
    }
    for name, (*now, guessed) in request.form.lists():
        if name not in kinds:  # the token, or a page that has been set aside since
            continue
        text, (scanned, _, box) = "".join(now[:1]).strip(), name.partition(" ")
        if (
            len(text) > MAX_LENGTH
            or not text.isprintable()
            or (kinds[name] == "tick" and text not in ("", TICK))
        ):
            abort(400)
        # An older tab's guess must not overwrite what has been settled since.
        if text != guessed or box not in own.decisions.boxes.get(scanned, ()):
            step.append(BoxText(scanned, box, _as_stored(text)))
    own.record(step)
    own.catch_up()
    return redirect(url_for(".boxes", **_mode()), 303)


def _as_stored(text: str) -> str:
    """
    >>> _as_stored("-1,5"), _as_stored("1?"), _as_stored("2+M")
    ('-1.5', '_', '2+M')
    """
    return GAP if UNCLEAR in text else re.sub(r"\A(-?[0-9]+),(?=[0-9]+\Z)", r"\1.", text)
