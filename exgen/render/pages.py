"""Cutting and joining PDFs so that each file holds its own pages and every font once."""

from __future__ import annotations

import errno
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from hashlib import sha256
from itertools import islice
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream

from exgen.errors import ExgenError, InputError

_VERSION = "1.7"


def split_pdfs(
    pdfs: Sequence[bytes],
    counts: Sequence[int],
    paths: Sequence[Path],
    finish: Callable[[Path, Pdf], None] = lambda path, pdf: None,
) -> None:
    """Deal the pages of these PDFs, in order, to new files: `counts[k]` of them to `paths[k]`."""
    with ExitStack() as stack:
        pages = [page for data in pdfs for page in stack.enter_context(Pdf.open(io.BytesIO(data))).pages]
        if len(counts) != len(paths) or sum(counts) != len(pages):
            cause = "the preamble or a template adds pages outside the documents"
            raise InputError(cause, "Move that text into the template of the title block")
        remaining = iter(pages)
        for path, count in zip(paths, counts, strict=True):
            with _new_pdf(path) as document:
                for page in islice(remaining, count):
                    document.pages.append(page)
                finish(path, document)


def merge_pdfs(parts: Iterable[Path], merged: Path, *, duplex: bool = True) -> None:
    """Join PDFs in order, for `duplex` each starting on a fresh leaf. What they share is stored once."""
    with _new_pdf(merged) as whole:
        shared: dict[bytes, Object] = {}
        pages: list[Object] = []
        for path in parts:
            with _opened(path) as part:
                pages += _copies(part, whole, shared)
            if duplex and len(pages) % 2:
                blank = Dictionary(Type=Name.Page, MediaBox=pages[-1].MediaBox, Resources=Dictionary())
                pages.append(whole.make_indirect(blank))
        tree = whole.Root.Pages  # filled at once, since each `pages.append` goes through all earlier pages
        tree.Kids, tree.Count = Array(pages), len(pages)
        for page in pages:
            page.Parent = tree


def _copies(part: Pdf, whole: Pdf, shared: dict[bytes, Object]) -> Iterator[Object]:
    """pikepdf would copy every file's fonts and pictures anew, so the pages travel without them."""
    fingerprints: dict[tuple[int, int], bytes] = {}

    def share(resource: Object) -> Object:
        key = _fingerprint(resource, fingerprints)
        if key not in shared:
            shared[key] = whole.copy_foreign(part.make_indirect(resource))
        return shared[key]

    for page in part.pages:
        resources = {
            kind: Dictionary({name: share(resource) for name, resource in named.items()})
            for kind, named in page.resources.items()
            if isinstance(named, Dictionary)
        }
        contents = share(page.obj.get("/Contents", Array()))
        page.obj.Resources, page.obj.Contents = Dictionary(), Array()
        if "/AcroForm" in part.Root:  # the sheets' fields have the same names, and print nothing
            page.obj.Annots = Array()
        copy = whole.copy_foreign(page.obj)
        copy.Resources, copy.Contents = Dictionary(resources), contents
        yield copy


def _fingerprint(value: object, known: dict[tuple[int, int], bytes]) -> bytes:
    """The same for equal objects of different files. `known` holds those of one file, by number."""
    if not isinstance(value, Object):
        return repr(value).encode()
    if not value.is_indirect:
        return _digest(value, known)
    if (number := value.objgen) not in known:
        known[number] = repr(number).encode()  # stands in for it if it refers to itself
        known[number] = _digest(value, known)
    return known[number]


def _digest(value: Object, known: dict[tuple[int, int], bytes]) -> bytes:
    if isinstance(value, Stream):
        return sha256(_fingerprint(value.stream_dict, known) + value.read_raw_bytes()).digest()
    written = value.unparse(resolved=True)
    if b" R" in written and isinstance(value, Dictionary):
        written = repr(sorted((key, _fingerprint(each, known)) for key, each in value.items())).encode()
    elif b" R" in written and isinstance(value, Array):
        written = repr([_fingerprint(each, known) for each in value]).encode()
    return sha256(written).digest()


def _opened(path: Path) -> Pdf:
    try:
        return Pdf.open(io.BytesIO(path.read_bytes()), attempt_recovery=False)
    except (OSError, pikepdf.PdfError) as error:
        raise ExgenError("this PDF is missing or damaged", "Delete it and build again", path) from error


@contextmanager
def _new_pdf(path: Path) -> Iterator[Pdf]:
    """It appears whole or not at all, and holds no date, so that equal pages give equal bytes."""
    saved = io.BytesIO()
    with Pdf.new() as pdf:
        yield pdf
        pdf.save(saved, min_version=_VERSION, deterministic_id=True, fix_metadata_version=False)
    partial = path.with_name(f".{path.name[:200]}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(saved.getbuffer())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise
        remedy = "Close it if it is open in a viewer, and check that its folder can be written to"
        raise InputError(f"this PDF cannot be written ({error.strerror})", remedy, path) from error
