"""Running pdflatex and Typst on a batch of documents."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import chain, count, pairwise
from pathlib import Path
from typing import NamedTuple

from exgen.errors import ExgenError, InputError, suggest
from exgen.render import latex
from exgen.render.glyphs import Engine
from exgen.render.look import Look, assets

MAX_TEX_SECONDS = 600  # for one batch: past it, a macro is taken to be looping

# The last three stand for the fonts and for a kernel with shipout hooks (October 2020).
_NEEDED = (
    *("amsmath.sty", "amssymb.sty", "geometry.sty", "graphicx.sty", "lmodern.sty", "tikz.sty", "xcolor.sty"),
    *("ec-lmr10.tfm", "lmr10.pfb", "atbegshi-ltx.sty"),
)
_INSTALL = (
    "Install TeX Live 2021 or later (on Debian and Ubuntu: texlive-latex-recommended, texlive-pictures, "
    "texlive-lang-french and lmodern), or use --engine typst, which needs nothing"
)
# Unwrapped log lines, and no file read or written outside the batch's folder and TeX's own.
_TEX_SETTINGS = {"max_print_line": "1000", "openin_any": "p", "openout_any": "p"}
# The file is cut up next, so object streams would be packed only to be unpacked.
_BATCH_SETTINGS = r"\pdfobjcompresslevel=0 \pdfsuppressptexinfo=-1 "
# TeX waits for its next line only in scroll mode, and asks no other question only in batch mode.
_READ = r"\batchmode\csname @@input\endcsname %d.tex \scrollmode"
# Apart from the marks: were a mark to hold its own page, every run would be laid out a third time.
_TYPST_ENDS = "#context [#metadata(query(<exgen-end>).map(end => end.location().page()))<exgen-ends>]"
_NICENESS = 8
_TYPST_MEMORY = 11  # it keeps all the layouts of its last ten runs, so empty runs free them


def choose_engine(wanted: str = "auto") -> Engine:
    """LaTeX where it is installed with all that the sheets need, and otherwise Typst.

    >>> choose_engine("typst")
    'typst'
    """
    if wanted not in ("auto", "latex", "typst"):
        raise InputError(f'there is no engine "{wanted}"', suggest(wanted, ("auto", "latex", "typst")))
    if wanted == "typst":
        return "typst"
    lacking = _lacking(shutil.which("pdflatex"))
    if lacking and wanted == "latex":
        raise InputError(f"LaTeX cannot be used: {lacking} is not installed", _INSTALL)
    return "typst" if lacking else "latex"


def engine_or_none(wanted: str) -> str:
    """As `choose_engine`, for the commands that can also do without PDFs."""
    if wanted not in (known := ("auto", "latex", "typst", "none")):
        raise InputError(f'there is no engine "{wanted}"', suggest(wanted, known))
    return wanted if wanted == "none" else choose_engine(wanted)


def _lacking(pdflatex: str | None) -> str:
    if pdflatex is None:
        return "pdflatex"
    beside = os.pathsep.join(str(path.parent) for path in (Path(pdflatex), Path(pdflatex).resolve()))
    finder = shutil.which("kpsewhich", path=beside) or shutil.which("kpsewhich")
    if finder is None:
        return "kpsewhich"
    try:
        found = subprocess.run([finder, *_NEEDED], capture_output=True, timeout=60, check=False).stdout
    except (OSError, subprocess.TimeoutExpired):
        return "kpsewhich"
    return next((name for name in _NEEDED if name.encode() not in found), "")


class Compiled(NamedTuple):
    pdfs: list[bytes]  # more than one only for the parts of a single document
    counts: list[int]  # the pages of each document


class Compiler:
    """Compiles batches, each in a folder of its own under `home`."""

    def __init__(self, look: Look, engine: Engine, home: Path) -> None:
        self._look, self._engine = look, engine
        self._folders = (home / str(k) for k in count())
        self._lock = threading.Lock()
        self._running: list[subprocess.Popen[bytes]] = []
        self._warm: dict[str, tuple[Path, subprocess.Popen[bytes]]] = {}
        self._stopped = False

    def warm(self, preamble: str) -> None:
        """Have a pdflatex read this preamble now, for the next batch that has it."""
        folder = self._new_folder()
        (folder / "0.tex").write_bytes((preamble + latex.BEGIN).encode("utf-8"))
        # An interrupt strikes only the main thread, and could strike between starting it and noting it.
        with ThreadPoolExecutor(1) as aside:
            self._warm[preamble] = folder, aside.submit(self._pdflatex, folder).result()

    def _new_folder(self) -> Path:
        (folder := next(self._folders)).mkdir()
        for name, data in assets(self._look).items():
            (folder / name).write_bytes(data)
        return folder

    def start(self, preamble: str, documents: Iterable[Sequence[str]]) -> Callable[[], Compiled]:
        """Take a batch, and return what finishes it in any thread. pdflatex sets each document as it comes.

        Each document is a sequence of parts. One of several parts must come alone.
        """
        if self._engine == "latex":
            if preamble not in self._warm:
                self.warm(preamble)
            folder, process = self._warm.pop(preamble)
            finish = self._latex(folder, process, map("".join, documents))
        else:
            folder, parts = self._new_folder(), list(documents)
            run = self._typst if all(len(each) == 1 for each in parts) else self._typst_parts
            finish = partial(run, folder, preamble, list(chain(*parts)))

        def finished() -> Compiled:
            try:
                return finish()
            finally:
                shutil.rmtree(folder, ignore_errors=True)

        return finished

    def favour_last(self) -> None:
        """The last run started last. With a little more of the cores, it does not end alone.

        The oldest keeps its share, and so ends in time to be cut up while the others go on.
        """
        for process in [each for each in self._running if each.returncode is None][1:-1]:
            _give_way(process, _NICENESS + 1)

    def stop(self) -> None:
        """End every pdflatex that is running, and start no more runs."""
        with self._lock:
            self._stopped = True
        for process in self._running:
            process.kill()
            with suppress(OSError):
                process.__exit__(None, None, None)

    def _latex(
        self, folder: Path, process: subprocess.Popen[bytes], bodies: Iterable[str]
    ) -> Callable[[], Compiled]:
        assert process.stdin is not None
        with process.stdin as terminal:
            for number, source in enumerate(chain(bodies, [latex.END]), 1):
                (folder / f"{number}.tex").write_bytes(source.encode("utf-8"))
                with suppress(OSError):  # it has stopped, and its log says why
                    terminal.write(f"{_READ % number}\n".encode())
        return partial(self._latex_result, folder, process, number - 1)

    def _pdflatex(self, folder: Path) -> subprocess.Popen[bytes]:
        options = ("-no-shell-escape", "-interaction=batchmode", "-halt-on-error", "-jobname=batch")
        with self._lock:
            if self._stopped:
                raise ExgenError("the build was stopped")
            process = subprocess.Popen(
                [shutil.which("pdflatex") or "pdflatex", *options, _BATCH_SETTINGS + _READ % 0],
                bufsize=0,
                cwd=folder,
                env=os.environ | _TEX_SETTINGS,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
            )
            self._running.append(process)
        # It yields to this process, which feeds it: otherwise the last batch would start late and run alone.
        _give_way(process, _NICENESS)
        return process

    def _latex_result(self, folder: Path, process: subprocess.Popen[bytes], documents: int) -> Compiled:
        # Popen.wait would poll if it had the time limit itself.
        alarm = threading.Timer(MAX_TEX_SECONDS, process.kill)
        alarm.start()
        try:
            status = process.wait()
        finally:
            alarm.cancel()
        log_file = folder / "batch.log"
        log = log_file.read_text(encoding="utf-8", errors="replace") if log_file.exists() else ""
        counts = [int(pages) for pages in re.findall(r"^exgen-pages=(\d+)$", log, re.MULTILINE)]
        if status or len(counts) != documents:
            raise self._failure(_relevant(log))
        return Compiled([(folder / "batch.pdf").read_bytes()], counts)

    def _typst_parts(self, folder: Path, preamble: str, parts: Sequence[str]) -> Compiled:
        """Twice over, since every page shows the total."""
        counts = [sum(self._typst(folder, preamble, [part]).counts) for part in parts]
        pdfs = []
        for k, part in enumerate(parts):
            pdfs += self._typst(folder, preamble, [part], sum(counts[:k]), sum(counts[k + 1 :])).pdfs
        return Compiled(pdfs, [sum(counts)])

    def _typst(
        self, folder: Path, preamble: str, bodies: Sequence[str], before: int = 0, after: int = 0
    ) -> Compiled:
        import typst

        if self._stopped:
            raise ExgenError("the build was stopped")
        elsewhere = {"before": str(before), "after": str(after)}
        source = folder / "batch.typ"
        source.write_bytes("".join([preamble, *bodies, _TYPST_ENDS]).encode("utf-8"))
        try:
            compiler = typst.Compiler(source, root=folder, ignore_system_fonts=True, sys_inputs=elsewhere)
            data = compiler.compile(format="pdf", pdf_tags=False)
            ends = json.loads(compiler.query("<exgen-ends>", field="value", one=True))
            for _ in range(_TYPST_MEMORY):
                compiler.compile(b"", format="svg")
        except typst.TypstError as error:
            raise self._failure(error.diagnostic.replace(str(folder), "").strip()[:1500]) from error
        assert isinstance(data, bytes)
        return Compiled([data], [end - start for start, end in pairwise([0, *ends])])

    def _failure(self, lines: str) -> ExgenError:
        look, name = self._look, {"latex": "LaTeX", "typst": "Typst"}[self._engine]
        cause = f"{name} could not set the pages:\n" + "".join(f"  {line}\n" for line in lines.splitlines())
        if look.logo and re.search(r"logo\.(png|jpg|pdf)|libpng|decode image", lines):
            return InputError(cause, "Save the logo again as a PNG, JPEG or PDF file", look.logo)
        suspects = [str(path) for path in look.overrides(self._engine)]
        suspects += ["your preamble"] if look.preamble.strip() and self._engine == "latex" else []
        if suspects:
            return InputError(cause, f"Mend {' or '.join(suspects)}, and install any package that it needs")
        if self._engine == "latex" and "not found" in lines:
            return ExgenError(cause, _INSTALL)
        return ExgenError(cause, f"Try --engine {'typst' if self._engine == 'latex' else 'latex'}")


def _give_way(process: subprocess.Popen[bytes], niceness: int) -> None:
    with suppress(AttributeError, OSError):
        os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + niceness)


def _relevant(log: str) -> str:
    """The first error of a TeX log, down to the line of source that it quotes."""
    error = re.search(r"^!.*?(?:^l\.\d+[^\n]*\n[^\n]*|\Z)", log, re.MULTILINE | re.DOTALL)
    lines = [line[:200] for line in (error[0] if error else log).splitlines() if line.strip()]
    lines = [line for line in lines if not re.match(r"Type |See the |or enter new|Enter file| \.\.\.", line)]
    return "\n".join(lines[:10] if error else lines[-6:]) or "pdflatex stopped without a log"
