"""A handed-in file as a submission. Its content decides how it is read, and no content raises."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from exgen.files.encodings import decode
from exgen.grading.extracted import Extracted, Refused
from exgen.grading.submission import Problem, Submission, from_text, unread

MAX_FILE_BYTES = 20_000_000

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp|BM....\x00{4}", re.DOTALL
)
_HTML = re.compile(
    r"\s*<(?:!doctype html|html|head|body|meta|p|div|span|pre|table|h[1-6])[\s>]", re.IGNORECASE
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_submission(name: str, data: bytes) -> Submission:
    r"""
    >>> read_submission("a.html", b"<p>1.x: 1;&nbsp;2</p><p>1.z: 3</p>").answers
    (('1.x', '1; 2'), ('1.z', '3'))
    >>> read_submission("page 1.jpg", b"\xff\xd8\xff\xe0").problems
    (Problem(key='picture', detail=''),)
    """
    try:
        found = _extracted(name.lower(), data)
    except Refused as refusal:
        return unread(name, *refusal.args)
    submission = from_text(name, found.text)
    if found.pictures:
        return replace(submission, problems=(Problem("has_pictures"), *submission.problems))
    return submission


def _extracted(name: str, data: bytes) -> Extracted:
    if _PICTURE.match(data):
        raise Refused("picture")
    if len(data) > MAX_FILE_BYTES:
        raise Refused("too_large", str(MAX_FILE_BYTES // 10**6))
    # Each reader is imported when needed: most files are plain text.
    if data.startswith(b"PK"):
        from exgen.grading.office import office_text

        return _guarded(office_text, data)
    if data.lstrip()[:5] == b"{\\rtf":
        from exgen.grading.rtf import rtf_text

        return _guarded(rtf_text, data)
    if b"%PDF-" in data[:20]:
        from exgen.grading.printed import pdf_text

        return _guarded(pdf_text, data)
    text = decode(data)
    if len(_CONTROL.findall(text[:2000])) > 3:
        raise Refused("format")
    if name.endswith((".html", ".htm", ".xhtml")) or _HTML.match(text):
        from exgen.grading.webpage import html_text

        return _guarded(html_text, text)
    # Markdown editors put a backslash before punctuation, and at the end of a line to break it.
    return Extracted(
        re.sub(r"(?<!\\)\\(?=[-+.*_#<=>|]|$)", "", text, flags=re.M) if name.endswith(".md") else text
    )


def _guarded(reader: Callable[[Any], Extracted], content: bytes | str) -> Extracted:
    try:
        return reader(content)
    except Refused:
        raise
    except Exception as error:  # zipfile, zlib, expat and PDFium each have their own errors
        raise Refused("damaged") from error
