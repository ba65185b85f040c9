"""A lecturer's own types. Their files are code, so only those that she has named on this machine are run."""

from __future__ import annotations

import os
import sys
from functools import cache
from hashlib import sha256
from importlib.util import module_from_spec, spec_from_file_location
from inspect import isabstract
from pathlib import Path, PureWindowsPath
from traceback import extract_tb

from exgen.errors import InputError
from exgen.files.encodings import nearest
from exgen.questions.exercise import Exercise


def _list_file() -> Path:
    base = os.environ.get("XDG_CONFIG_HOME") or os.environ.get("APPDATA") or Path.home() / ".config"
    return Path(base, "exgen", "plugins.txt")


def _listed() -> list[str]:
    try:
        return _list_file().read_text(encoding="utf-8").splitlines()
    except OSError:
        return []


def trust(path: Path) -> str:
    """Record that the teacher has named this file, so that marking may load it too."""
    if path.suffix != ".py" or not path.is_file():
        raise InputError("there is no such Python file", nearest(path) or "Check its name and folder", path)
    name = str(path.resolve())
    if name not in _listed():
        _list_file().parent.mkdir(parents=True, exist_ok=True)
        with _list_file().open("a", encoding="utf-8") as file:
            file.write(name + "\n")
    return name


def trusted(stored: str) -> str:
    """The file that a built exam means. An exam.json from elsewhere cannot choose what is run here."""
    name = PureWindowsPath(stored).name
    known = [path for path in _listed() if Path(path).name == name and Path(path).is_file()]
    if not known:
        cause = f"it has a type from the plug-in {name}, which is code, and is not known on this machine"
        raise InputError(cause, f"If you trust that file, run `exgen check {name}` on it once")
    return stored if stored in known else known[-1]


@cache
def types_in(path: str) -> dict[str, type[Exercise]]:
    """The types that the file defines, by name."""
    spec = spec_from_file_location("exgen_plugin_" + sha256(path.encode()).hexdigest()[:12], path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:  # noqa: BLE001 - whatever her code raises is told with its line
        raise failure(error, path) from None
    classes = [
        each for each in vars(module).values() if isinstance(each, type) and issubclass(each, Exercise)
    ]
    own = [each for each in classes if each.__module__ == spec.name and "name" in vars(each)]
    if not own:
        raise InputError(
            "it defines no type", "Write a subclass of exgen.plugin.Question that has a name", path
        )
    for each in own:
        if isabstract(each):
            missing = ", ".join(sorted(each.__abstractmethods__))
            raise InputError(f"{each.__name__} lacks {missing}", "See docs/adding-a-type.md", path)
    return {each.name: each for each in own}


def failure(error: Exception, path: str) -> InputError:
    lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == path]
    line = lines[-1] if lines else getattr(error, "lineno", None)
    return InputError(
        f"{type(error).__name__}: {error}", "Correct the plug-in", path, f"line {line}" if line else ""
    )
