"""The process that draws a draft's first variant, and writes its sheet and solution as HTML."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from markupsafe import Markup

from exgen.document.blocks import Document
from exgen.document.text import joined
from exgen.errors import ExgenError
from exgen.exam import sheets
from exgen.exam.dealing import Dealer
from exgen.exam.exam_file import read_upload
from exgen.exam.stored import Exam
from exgen.lp.numbers import added
from exgen.render.html import blocks_to_html, text_to_html
from exgen.server.editor import previews
from exgen.server.editor.apart import orders
from exgen.server.editor.fault_lines import located
from exgen.topics.registry import TYPES, exercise_type

MAX_MEMORY = 2_000_000_000
_PAGE = Markup('<div lang="{}"><h3 class="paper-title">{}</h3><p class="paper-facts">{}</p>{}</div>')


def _html(document: Document) -> str:
    facts = joined(filter(None, (document.subtitle, document.course, *document.details, document.tag)), " · ")
    pieces = text_to_html(document.title), text_to_html(facts), blocks_to_html(document.blocks)
    return _PAGE.format(document.language, *map(Markup, pieces))


def preview(text: str, seed: str, last: Exam | None = None) -> tuple[dict[str, Any], Exam | None]:
    """Also the exam that was drawn. Given as `last`, it spares drawing the exercises that are unchanged."""
    notes: dict[str, None] = {}
    try:
        exam = read_upload(text, notes.setdefault).exam
        exam = replace(exam, seed=exam.seed or seed)
        kept = last if last and last.seed == exam.seed else None
        dealer = Dealer(exam, kept.plans if kept else ())
        variant, drawn = dealer.settle(1, None, dealer.first_draws(1, kept.variants[0] if kept else None))
        live = [drawn.get(int(each.id)) or exam.exercise(each) for each in variant.exercises]
        made = {
            "sheet": _html(sheets.sheet(exam, variant, live)),
            "solution": _html(sheets.solution(exam, variant, live)),
            "points": str(added(each.points for each in variant.exercises)),
            "notes": [located(text, note) for note in notes],
        }
    except ExgenError as error:
        return {"error": located(text, error)}, last
    return made, replace(exam, variants=(variant,))


def main() -> None:
    wanted, last = orders(MAX_MEMORY, niceness=0), None
    for name in TYPES:
        exercise_type(name)
    for draft in wanted:
        text = draft.record("previewing")["text"]
        made, last = preview(text, draft.seed, last)
        previews.keep(draft, text, made)


if __name__ == "__main__":
    main()
