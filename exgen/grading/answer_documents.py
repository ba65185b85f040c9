"""A handed-in document as a submission: its tables, headings and pages become the answer file's lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from exgen.answers.sheet import as_label, parse_answers
from exgen.files.documents.extracted import Layout, Refused
from exgen.files.documents.formats import document_text
from exgen.grading.filled_boxes import from_form
from exgen.grading.submission import Problem, Submission, from_text, unread

FULL_LINE = 40  # characters; a shorter line was not wrapped
EDGE = 2  # lines at either end of a page that may be its header or footer

_PAGE_NUMBER = r"(?:page )?-? ?{}(?: ?(?:/|of|sur) ?[0-9]+)? ?-?"
_BROWSER = re.compile(r"(?:file|https?)://|[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4},? [0-9]{1,2}:[0-9]{2}")
_LABEL = re.compile(
    r"[0-9]{1,3}\.(?:[a-z]\.)?[a-z][\w-]*|[0-9]{1,3} ?[a-z](?:\.[0-9]{1,2})?\)"
    r"|variante?|sujet|name|nom|pr[ée]nom|id|e-?mail",
    re.IGNORECASE,
)


def read_submission(name: str, data: bytes) -> Submission:
    r"""No content raises.

    >>> read_submission("a.html", b"<p>1.x: 1;&nbsp;2</p><p>1.z: 3</p>").answers
    (('1.x', '1; 2'), ('1.z', '3'))
    >>> read_submission("page 1.jpg", b"\xff\xd8\xff\xe0").problems
    (Problem(key='picture', detail=''),)
    """
    try:
        if form := from_form(name, data):
            return form
        found = document_text(name, data, Layout(table_row, _heading, _unprinted))
    except Refused as refusal:
        return unread(name, *refusal.args)
    submission = from_text(name, found.text)
    if found.pictures:
        return replace(submission, problems=(Problem("has_pictures"), *submission.problems))
    return submission


def table_row(cells: Sequence[str]) -> str:
    r"""A row of a table as a line: a label and its answer, or a row of a tableau.

    >>> table_row(["1.y", "1; 2\n"]), table_row(["x3", "1 1/2", "", "4"])
    ('1.y: 1; 2\n', 'x3 & 1 1/2 &  & 4\n')
    """
    first, *rest = [cell.strip() for cell in cells] or [""]
    label = first.rstrip(":= \u00a0")
    # In a wider table, "2x" is a term of an answer.
    # A part's id beside an empty cell is a blank answer, and not more of the one above.
    if _LABEL.fullmatch(label) or (len(rest) == 1 and as_label(label)):
        return f"{label}: {' '.join(rest)}\n"
    return " & ".join([first, *rest]) + "\n"


def _heading(text: str) -> str:
    r"""A heading as a line. Editors that know Markdown make headings of the answer file's comments.

    >>> _heading("Give y."), _heading("1.y"), _heading("1.y: 3")
    ('# Give y.\n', '1.y:\n', '1.y: 3\n')
    """
    line = text.strip()
    if _LABEL.fullmatch(line):
        return f"{line}:\n"
    found = parse_answers(line)
    return f"{line}\n" if found.entries or not found.stray else f"# {' '.join(line.split())}\n"


def _unprinted(pages: Sequence[list[str]]) -> str:
    """The text of a PDF, without what printing added to it."""
    return "\n".join(_comments_rejoined(_bodies(pages)))


def _shape(line: str) -> str:
    return re.sub("[0-9]+", "0", line)


def _bodies(pages: Sequence[list[str]]) -> Iterator[str]:
    """Left in, a header or a footer would join the answer above it."""
    edges = [{_shape(line) for line in (*lines[:EDGE], *lines[-EDGE:])} for lines in pages]
    everywhere = set.intersection(*edges) if len(pages) > 1 else set()
    running = {s for s in everywhere if re.search(r"[^\W\d]{5}", s) and not parse_answers(s).entries}
    for number, lines in enumerate(pages, 1):
        numbered = len(lines) > 1 and re.fullmatch(_PAGE_NUMBER.format(number), lines[-1], re.IGNORECASE)
        for k, line in enumerate(lines[:-1] if numbered and not lines[-2].endswith(":") else lines):
            added = _BROWSER.match(line) or (_shape(line) in running and parse_answers(line).stray)
            if not added or EDGE <= k < len(lines) - EDGE:
                yield line


def _comments_rejoined(lines: Iterator[str]) -> list[str]:
    """Printing wraps the blank file's long prompts, and their second lines have no #."""
    kept: list[str] = []
    for line in lines:
        wrapped = (
            kept and kept[-1].startswith("#") and len(kept[-1]) > FULL_LINE and parse_answers(line).stray
        )
        kept.append(f"# {line}" if wrapped else line)
    return kept
