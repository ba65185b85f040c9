"""The text of a document. Its content decides how it is read."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from exgen.files.documents.extracted import MAX_FILE_BYTES, Extracted, Layout, Refused
from exgen.files.encodings import decode

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp|BM....\x00{4}", re.DOTALL
)
_HTML = re.compile(
    r"\s*<(?:!doctype html|html|head|body|meta|p|div|span|pre|table|h[1-6])[\s>]", re.IGNORECASE
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def document_text(name: str, data: bytes, layout: Layout) -> Extracted:
    """Whatever the content, only `Refused` is raised."""
    if _PICTURE.match(data):
        raise Refused("picture")
    if len(data) > MAX_FILE_BYTES:
        raise Refused("too_large", str(MAX_FILE_BYTES // 10**6))
    # Each reader is imported when needed: most files are plain text.
    if data.startswith(b"PK"):
        from exgen.files.documents.office import office_text

        return _guarded(office_text, data, layout)
    if data.lstrip()[:5] == b"{\\rtf":
        from exgen.files.documents.rtf import rtf_text

        return _guarded(rtf_text, data, layout)
    if b"%PDF-" in data[:20]:
        from exgen.files.documents.pdf_text import pdf_text

        return _guarded(pdf_text, data, layout)
    text = decode(data, name)
    if len(_CONTROL.findall(text[:2000])) > 3:
        raise Refused("format")
    if name.lower().endswith((".html", ".htm", ".xhtml")) or _HTML.match(text):
        from exgen.files.documents.webpage import html_text

        return _guarded(html_text, text, layout)
    # Markdown editors put a backslash before punctuation, and at the end of a line to break it.
    return Extracted(
        re.sub(r"(?<!\\)\\(?=[-+.*_#<=>|]|$)", "", text, flags=re.M) if name.lower().endswith(".md") else text
    )


def _guarded(reader: Callable[[Any, Layout], Extracted], content: bytes | str, layout: Layout) -> Extracted:
    try:
        return reader(content, layout)
    except Refused:
        raise
    except Exception as error:  # zipfile, zlib, expat and PDFium each have their own errors
        raise Refused("damaged") from error
