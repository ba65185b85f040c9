"""What a teacher may change about the look of every page, and the templates that carry it."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from exgen.document.text import Text, words
from exgen.errors import InputError, suggest
from exgen.files.encodings import decode
from exgen.resources import shipped

if TYPE_CHECKING:
    from jinja2 import Environment

MAX_LOGO_BYTES = 5_000_000

Target = Literal["latex", "typst", "html"]

_PICTURES = {b"\x89PNG\r\n\x1a\n": "logo.png", b"\xff\xd8\xff": "logo.jpg", b"%PDF-": "logo.pdf"}
# Jinja's usual marks are everyday LaTeX, and "{#" is everyday Typst and CSS.
_DELIMITERS = {"latex": (r"\BLOCK{", "}", r"\VAR{", "}", r"\#{", "}")}
_USUAL_DELIMITERS = ("{%", "%}", "{{", "}}", "{##", "##}")


@dataclass(frozen=True)
class Look:
    """`preamble` is LaTeX; the files of `templates` (latex/, typst/, html/) replace ours one by one."""

    paper: Literal["a4", "letter"] = "a4"
    logo: Path | None = None
    preamble: str = ""
    templates: Path | None = None

    def overrides(self, target: Target) -> list[Path]:
        """The teacher's files that take the place of ours."""
        if self.templates is None:
            return []
        theirs = (self.templates / target / ours.name for ours in shipped("templates", target).iterdir())
        return sorted(path for path in theirs if path.is_file())


PLAIN = Look()


class Raw(str):
    """Markup that a template prints as it is. Every other value is escaped."""


def assets(look: Look) -> dict[str, bytes]:
    """The files that must lie beside the source of a document, by name: the logo, if any."""
    if look.logo is None:
        return {}
    try:
        return dict([_logo(look.logo)])
    except OSError as error:
        cause = f"the logo cannot be read ({error.strerror})"
        raise InputError(cause, "Check its path", look.logo) from error


def _logo(path: Path) -> tuple[str, bytes]:
    if path.stat().st_size > MAX_LOGO_BYTES:
        cause = f"the logo is larger than {MAX_LOGO_BYTES // 10**6} MB"
        raise InputError(cause, "Save a smaller copy: it goes into every sheet", path)
    data = path.read_bytes()
    for start, name in _PICTURES.items():
        if data.startswith(start):
            return name, data
    raise InputError("the logo is not a PNG, JPEG or PDF file", "Save it in one of those formats", path)


def fill(look: Look, target: Target, name: str, write: Callable[[Text], str], /, **values: object) -> str:
    """A template filled in. `write` turns each value that it prints into the target's markup."""
    try:
        return _environment(look.templates, target).get_template(name).render(values, _write=write)
    except Exception as error:
        # A template is a small program, so any exception at all may be the teacher's slip.
        if isinstance(error, InputError) or not (located := _locate(error, look)):
            raise
        file, line = located
        cause = f"this template cannot be used: {getattr(error, 'message', None) or error}"
        remedy = f"Mend it, or remove it to use the usual one. It can print: {', '.join(sorted(values))}"
        raise InputError(cause, remedy, file, f"line {line}") from error


def _locate(error: Exception, look: Look) -> tuple[str, int | None] | None:
    """The last line of the teacher's templates that ran. Jinja puts them in the traceback."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if look.templates and Path(frame.filename).is_relative_to(look.templates):
            return frame.filename, frame.lineno
    return None


def _check_folder(folder: Path) -> None:
    targets = ("latex", "typst", "html")
    if not folder.is_dir():
        raise InputError("there is no such folder of templates", "Check its path", folder)
    for path in folder.iterdir():
        for target in targets:
            if path.is_file() and shipped("templates", target, path.name).is_file():
                raise InputError("this template would not be used", f"Move it into {folder / target}", path)


@lru_cache(maxsize=16)
def _environment(folder: Path | None, target: Target) -> Environment:
    from jinja2 import FunctionLoader, StrictUndefined, pass_context
    from jinja2.sandbox import SandboxedEnvironment

    ours = shipped("templates", target)
    if folder is not None:
        _check_folder(folder)

    def load(name: str) -> tuple[str, str, Callable[[], bool] | None]:
        for path in (place / Path(name).name for place in (folder and folder / target, ours) if place):
            if path.is_file():
                # Ours never change under a running build, so they are not looked at again.
                return _read_template(path) if folder else (decode(path.read_bytes()), str(path), None)
        raise LookupError(f'there is no template "{name}". {suggest(name, (p.name for p in ours.iterdir()))}')

    @pass_context
    def escape(context: Any, value: object) -> object:
        if isinstance(value, Raw):
            return value
        return context["_write"](value if isinstance(value, Text) else words(str(value)))

    environment = SandboxedEnvironment(
        *_DELIMITERS.get(target, _USUAL_DELIMITERS),
        loader=FunctionLoader(load),
        undefined=StrictUndefined,
        finalize=escape,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["safe"] = Raw
    return environment


def _read_template(path: Path) -> tuple[str, str, Callable[[], bool]]:
    modified = path.stat().st_mtime_ns
    return decode(path.read_bytes()), str(path), lambda: path.exists() and path.stat().st_mtime_ns == modified
