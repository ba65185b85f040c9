"""The scanned pages sorted into papers, as the teacher's decisions have it. No page is left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from exgen.document.style import Style
from exgen.grading.decisions import Decisions
from exgen.grading.submission import Problem
from exgen.scan.store import Box, Page, Store

FEW_SHEETS = 6  # as many as a group may hand in
FEW_BOXES = 2  # with no more written than this, two students' pages may well look alike


@dataclass(frozen=True)
class Paper:
    """One student's copy of a sheet."""

    variant: str
    sender: str
    copy: int  # from 1
    copies: int  # more than 1 where different handwriting was found on one printed page
    pages: Mapping[int, Page]  # by their number in the sheet, in the order scanned
    boxes: tuple[Box, ...]  # of the whole sheet, missing pages included
    repeats: tuple[Page, ...] = ()  # further scans of its pages

    @property
    def key(self) -> str:
        """What decisions know it by. Later scans do not change it."""
        return self.variant + f"@{self.sender}" * bool(self.sender) + f"#{self.copy}" * (self.copy > 1)

    @property
    def source(self) -> str:
        """It starts with a file's name, which is where an LMS says who sent it."""
        first = next(iter(self.pages.values()))
        return f"{first.source}, {self.variant}" + f" ({self.copy})" * (self.copy > 1)

    @property
    def missing(self) -> list[int]:
        """Only pages with boxes can be missed."""
        return sorted({box.page for box in self.boxes} - set(self.pages))


@dataclass(frozen=True)
class Pile:
    papers: tuple[Paper, ...] = ()
    unplaced: tuple[Page, ...] = ()  # for the teacher to assign or set aside; other exams' are among them
    duplicates: tuple[Page, ...] = ()
    blank: tuple[Page, ...] = ()
    set_aside: tuple[Page, ...] = ()

    def __bool__(self) -> bool:
        return any(vars(self).values())


def why(page: Page, style: Style) -> str:
    """Why it is not placed."""
    return Problem(page.why, page.detail).told(style)


def assigned_id(page: str, variant: str, number: int) -> str:
    return f"{page}-{variant}-{number}"


def sorted_pile(store: Store, decisions: Decisions) -> Pile:
    pages = _by_true_senders(list(_as_assigned(_current(store.pages()), decisions)))
    aside = [page for page in pages if (told := decisions.pages.get(_own_id(page))) and not told.variant]
    unwanted = {page.id for page in aside}
    pages = [page for page in pages if page.id not in unwanted]
    sheets: dict[tuple[str, str], list[Page]] = {}
    for page in pages:
        if page.state == "placed":
            sheets.setdefault((page.variant, page.sender), []).append(page)
    papers = [paper for key in sorted(sheets) for paper in _papers(sheets[key], store, decisions)]
    return Pile(
        tuple(papers),
        tuple(page for page in pages if page.state not in ("placed", "blank")),
        tuple(page for paper in papers for page in paper.repeats),
        tuple(page for page in pages if page.state == "blank"),
        tuple(aside),
    )


def _current(pages: Sequence[Page]) -> list[Page]:
    """Without what was refused, where a sound file of that name has come since."""
    last = {(page.source, page.number): page for page in pages}
    return [page for page in pages if page.state != "refused" or last[page.source, page.number] is page]


def _by_true_senders(pages: Sequence[Page]) -> list[Page]:
    """A copier's "scan_2026_05_12.pdf" is named as Canvas would, but no student hands in a pile."""
    sheets = Counter(sender for sender, _ in {(p.sender, p.variant) for p in pages if p.state == "placed"})
    return [replace(page, sender="") if sheets[page.sender] > FEW_SHEETS else page for page in pages]


def _own_id(page: Page) -> str:
    return page.origin or page.id


def _as_assigned(pages: Sequence[Page], decisions: Decisions) -> Iterator[Page]:
    again = {page.id: page for page in pages if page.origin}
    for page in (page for page in pages if not page.origin):
        told = decisions.pages.get(page.id)
        if (
            told
            and told.variant
            and (page.state, page.variant, page.page) != ("placed", told.variant, told.number)
        ):
            unread = replace(page, state="unplaced", why="assigned", detail=told.variant)
            yield again.get(assigned_id(page.id, told.variant, told.number), unread)
        else:
            yield page


@dataclass
class _Copy:
    pages: dict[int, Page] = field(default_factory=dict)
    repeats: list[Page] = field(default_factory=list)


def _papers(pages: Sequence[Page], store: Store, decisions: Decisions) -> Iterator[Paper]:
    """The copies of one sheet. Where there are several, a page goes with its neighbours in the pile."""
    copies: dict[int, _Copy] = {}
    home: dict[str, int] = {}  # the copy of each page so far
    order = {page.id: k for k, page in enumerate(pages)}
    chosen = {page.id: told.copy for page in pages if (told := decisions.pages.get(_own_id(page)))}
    # The teacher's choices come first. What is empty or seen twice must not push a written page out.
    for page in sorted(pages, key=lambda p: (not chosen.get(p.id), not p.written or p.twin in order)):
        lacking = {k: copy for k, copy in copies.items() if page.page not in copy.pages}
        is_repeat = page.twin in home or (not page.written and bool(copies))
        if chosen.get(page.id):
            number = chosen[page.id]
        elif lacking and (not is_repeat or page.written <= FEW_BOXES):
            number = min(lacking, key=lambda k: _distance(page, lacking[k].pages.values(), order))
        elif is_repeat:
            number = home.get(page.twin, min(copies))
        else:
            number = next(k for k in range(1, len(copies) + 2) if k not in copies)
        copy, home[page.id] = copies.setdefault(number, _Copy()), number
        if copy.pages.setdefault(page.page, page) is not page:
            copy.repeats.append(page)
    for number, copy in sorted(copies.items()):
        own = dict(sorted(copy.pages.items(), key=lambda pair: order[pair[1].id]))
        boxes = store.boxes(next(iter(own.values())).layout)
        yield Paper(pages[0].variant, pages[0].sender, number, len(copies), own, boxes, tuple(copy.repeats))


def _distance(page: Page, others: Iterable[Page], order: Mapping[str, int]) -> tuple[int, int]:
    """How far the page lies from where one of these would have it, in a pile that runs either way."""
    gaps = ((abs(order[page.id] - order[other.id]), abs(page.page - other.page)) for other in others)
    return min((abs(in_pile - in_sheet), in_pile) for in_pile, in_sheet in gaps)
