"""The text layer of a PDF."""

from __future__ import annotations

import re
import threading
from typing import Any

from exgen.files.documents.extracted import MAX_CHARACTERS, Extracted, Layout, Refused

MAX_PDF_PAGES = 50

_PDFIUM = threading.Lock()  # PDFium is not thread-safe, and the server has threads


def pdf_text(data: bytes, layout: Layout) -> Extracted:
    try:
        import pypdfium2
    except ImportError:
        raise Refused("no_pdf_reader") from None
    pages: list[list[str]] = []
    pictures, room = False, MAX_CHARACTERS
    with _PDFIUM, pypdfium2.PdfDocument(data) as pdf:
        if len(pdf) > MAX_PDF_PAGES:
            raise Refused("too_many_pages", str(MAX_PDF_PAGES))
        for page in pdf:
            layer = page.get_textpage()
            if (room := room - layer.count_chars()) < 0:
                raise Refused("too_long", str(MAX_CHARACTERS))
            # PDFium takes a minus sign at the end of a line for a hyphen, and marks it so.
            text = re.sub("[\x02\ufffe]", "-", layer.get_text_bounded())
            pages.append([line.strip() for line in text.splitlines() if line.strip()])
            pictures = pictures or _has_pictures(page, pypdfium2.raw)
    if not any(pages):
        raise Refused("picture")
    return Extracted(layout.pages(pages), pictures)


def _has_pictures(page: Any, raw: Any) -> bool:
    """What is written on a page with a pen or a text box is an annotation, outside the text layer."""
    for k in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, k)
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        raw.FPDFPage_CloseAnnot(annotation)
        if kind != raw.FPDF_ANNOT_LINK:
            return True
    return next(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]), None) is not None
