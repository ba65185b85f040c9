"""Documents into PDFs, many to a run of the engine.

To build incrementally, keep each `Source.digest`. Next time give `write_pdfs` only the jobs whose digest
has changed, keep the other PDFs, and join them all with `merge_pdfs`, which stores shared fonts once.
"""

from __future__ import annotations

import hashlib
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate, chain, groupby, islice, pairwise
from pathlib import Path

from exgen.document.blocks import Document
from exgen.errors import InputError
from exgen.parallel import cores
from exgen.render.engines import Compiled, Compiler, choose_engine
from exgen.render.latex import LatexWriter, complete
from exgen.render.look import PLAIN, Look, assets
from exgen.render.pages import Excerpt, Pages, binding, merge_pdfs
from exgen.render.typst import MAX_RUN, TypstWriter, weight

__all__ = [
    "Excerpt",
    "Job",
    "Source",
    "choose_engine",
    "merge_pdfs",
    "prepare",
    "typesetting",
    "write_pdf",
    "write_pdfs",
]

_LATEX_BATCH = 128  # documents to a run, at most
_SORTED = 200  # documents among which Typst's runs are put together
_LATEX_RUNS = (4, 8)  # at a time, least and most: with more runs than cores, none idles before the end


@dataclass(frozen=True)
class Source:
    """A document ready for its engine."""

    tex: str  # compiles alone, whichever the engine
    digest: str  # changes exactly when the PDF would
    warnings: tuple[str, ...]
    preamble: str  # these two are in the engine's language
    parts: tuple[str, ...]


@dataclass(frozen=True)
class Job:
    path: Path
    source: Source


def prepare(document: Document, look: Look = PLAIN, engine: str = "latex") -> Source:
    """All the work that Python does for one document. Any engine but "typst" gets LaTeX."""
    writer = LatexWriter(look)
    preamble = writer.preamble()
    parts: tuple[str, ...] = (writer.body(document),)
    tex, warnings = complete(preamble, parts), list(writer.warnings)
    if engine == "typst":
        other = TypstWriter(look)
        preamble, parts = other.preamble(), other.parts(document)
        warnings = list(other.warnings)
        if look.preamble.strip():
            warnings.append("The preamble is LaTeX, so the Typst engine ignores it.")
        if look.overrides("latex") and not look.overrides("typst"):
            warnings.append("Your templates are for LaTeX, so the Typst engine ignores them.")
    elif engine == "latex" and look.overrides("typst") and not look.overrides("latex"):
        warnings.append("Your templates are for Typst, so LaTeX ignores them: add --engine typst.")
    digest = hashlib.sha256("".join((preamble, *parts)).encode("utf-8"))
    digest.update(b"".join(assets(look).values()))
    return Source(tex, digest.hexdigest(), tuple(warnings), preamble, parts)


def write_pdf(document: Document, path: Path, engine: str = "auto", look: Look = PLAIN) -> tuple[str, ...]:
    """Write one PDF, and return the warnings about it."""
    chosen = choose_engine(engine)
    source = prepare(document, look, chosen)
    write_pdfs([Job(Path(path), source)], look, chosen)
    return source.warnings


def write_pdfs(
    jobs: Sequence[Job],
    look: Look,
    engine: str,
    *,
    merged: Path | None = None,
    progress: Callable[[int], None] | None = None,
) -> None:
    """Write every job's PDF, and all of them in order into `merged`."""
    with typesetting(jobs, len(jobs), look, engine, progress):
        pass
    if merged is not None and jobs:
        merge_pdfs([job.path for job in jobs], merged)


@contextmanager
def typesetting(
    jobs: Iterable[Job], expected: int, look: Look, engine: str, progress: Callable[[int], None] | None = None
) -> Iterator[Callable[[Path], Path | Excerpt]]:
    """Take `expected` jobs at most, as they come: the engine works while the next ones are made.

    The block begins after the last, and is given a function that waits for one PDF and returns it for
    `merge_pdfs`. All are written when it ends. `progress` is told how many more documents are done.
    """
    chosen = choose_engine(engine)
    # Typst is hungry for memory, and shares one run among the cores by itself.
    runs = min(max(_LATEX_RUNS[0], cores() + 1), _LATEX_RUNS[1]) if chosen == "latex" else 1
    pending: deque[tuple[list[Path], Future[Compiled]]] = deque()
    awaited: set[Path] = set()
    at_hand: dict[Path, Excerpt] = {}  # of the last few batches only, or memory would grow with the class

    def collect() -> dict[Path, Excerpt]:
        paths, result = pending.popleft()
        excerpts = _split(paths, result.result(), chosen)
        awaited.difference_update(paths)
        if progress:
            progress(len(paths))
        return excerpts

    def wait_for(path: Path) -> Path | Excerpt:
        while path in awaited:
            at_hand.update(collect())
        return at_hand.pop(path, path)

    with tempfile.TemporaryDirectory(prefix="exgen-") as folder:
        compiler, pool = Compiler(look, chosen, Path(folder)), ThreadPoolExecutor(runs)
        try:
            if chosen == "latex" and expected:
                compiler.warm(LatexWriter(look).preamble())
            for preamble, batch in batches(jobs, chosen, expected):
                while pending and (pending[0][1].done() or len(pending) >= max(runs, 3)):
                    collect()
                paths: list[Path] = []
                pending.append((paths, pool.submit(compiler.start(preamble, _noting(batch, paths)))))
                awaited.update(paths)
            compiler.favour_last()
            yield wait_for
            while pending:
                collect()
        finally:
            compiler.stop()
            pool.shutdown(cancel_futures=True)


def _noting(batch: Iterable[Job], paths: list[Path]) -> Iterator[tuple[str, ...]]:
    for job in batch:
        paths.append(job.path)
        yield job.source.parts


def batches(
    jobs: Iterable[Job], engine: str, expected: int | None = None
) -> Iterator[tuple[str, Iterable[Job]]]:
    """The preamble and the jobs of each run of the engine, to be used up in turn.

    They depend on the jobs alone, so that the bytes of a PDF do not depend on the number of cores.
    """
    if expected is None:
        expected = len(jobs := list(jobs))
    size = _latex_batch(expected) if engine == "latex" else _SORTED
    for preamble, alike in groupby(jobs, lambda job: job.source.preamble):
        for first in alike:
            some = chain([first], islice(alike, size - 1))  # noqa: B031
            yield from (
                (preamble, batch) for batch in ([some] if engine == "latex" else _typst_batches(some))
            )


def _latex_batch(documents: int) -> int:
    """Large, since pdflatex is slow to start. A power of two of them keeps the cores equally busy."""
    count = 1
    while documents > count * min(_LATEX_BATCH, 16 * count * count):
        count *= 2
    return max(1, -(-documents // count))


def _typst_batches(jobs: Iterable[Job]) -> Iterator[list[Job]]:
    """A document of several parts is over the limit by itself, and so comes alone."""
    batch: list[Job] = []
    size = 0
    # Sheets go with sheets, so that the file that joins them gets fewer copies of its fonts.
    for job in sorted(jobs, key=lambda job: job.path.parent):
        length = sum(map(weight, job.source.parts))
        if batch and size + length > MAX_RUN:
            yield batch
            batch, size = [], 0
        batch.append(job)
        size += length
    yield batch


def _split(paths: Sequence[Path], compiled: Compiled, engine: str) -> dict[Path, Excerpt]:
    """Write each document, and return those that lie in one file."""
    files = [Pages(data, from_tex=engine == "latex") for data in compiled.pdfs]
    if len(compiled.counts) != len(paths) or sum(compiled.counts) != sum(len(file.numbers) for file in files):
        cause = "the preamble or a template adds pages outside the documents"
        raise InputError(cause, "Move that text into the template of the title block")
    excerpts = {}
    for path, (start, end) in zip(paths, pairwise([0, *accumulate(compiled.counts)]), strict=True):
        with binding(path) as binder:
            for file in files:
                binder.add(file, file.numbers[start:end])
        if len(files) == 1:
            excerpts[path] = Excerpt(files[0], files[0].numbers[start:end])
    return excerpts
