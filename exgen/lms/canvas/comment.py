"""A worked solution as a question's comment, which Canvas refuses to save past 5,120 characters."""

from __future__ import annotations

from typing import NamedTuple

from exgen.lms.banks.question_html import Page, unstyled
from exgen.questions.exercise import Exercise

MAX_COMMENT_LENGTH = 5_000
_GROWTH = {"<img": 300, "<table": 15, "\u00a0": 4}  # when Canvas rewrites the HTML


class Comment(NamedTuple):
    html: str
    pictures: dict[str, bytes]
    is_whole: bool


def solution_comment(exercise: Exercise, folder: str) -> Comment:
    """The solution as it is, else without its styling, else without its middle."""
    page = Page(folder)
    steps = [page.blocks([block]) for block in exercise.solution()]
    if not _fits(steps):
        steps = list(map(unstyled, steps))
    if not (is_whole := _fits(steps)):
        steps = _ends(steps, unstyled(page.blocks([exercise.style.note("bank.shortened")])))
    html = "\n".join(steps)
    return Comment(html, {name: data for name, data in page.pictures.items() if name in html}, is_whole)


def _fits(steps: list[str]) -> bool:
    html = "\n".join(steps)
    growth = sum(more * html.count(piece) for piece, more in _GROWTH.items())
    return len(html.encode()) + growth <= MAX_COMMENT_LENGTH


def _ends(steps: list[str], gap: str) -> list[str]:
    """The first steps, then `gap`, then the last ones, which hold the conclusion."""
    head, tail = 0, len(steps)
    while True:
        more = [(head, tail - 1), (head + 1, tail)]
        if head < len(steps) - tail:  # the ends grow in turn
            more.reverse()
        fitting = [(h, t) for h, t in more if h < t and _fits([*steps[:h], gap, *steps[t:]])]
        if not fitting:
            break
        head, tail = fitting[0]
    while head and steps[head - 1].endswith(("</h3>", ":</p>")):  # it announces what is left out
        head -= 1
    return [*steps[:head], gap, *steps[tail:]]
