"""The folder of grades. A run replaces what earlier runs wrote, and deletes nothing else."""

from __future__ import annotations

import json
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from exgen.errors import InputError
from exgen.exam.folder import Folder
from exgen.exam.staging import move_all, uninterrupted, unused
from exgen.exam.stored import Exam
from exgen.files.full_disk import full_disk, writing_in

MANIFEST = ".exgen-grades.json"
EDITED = "edited"


def written(folder: Path) -> dict[Path, str]:
    """The files that the last run wrote there, with their hashes."""
    try:
        entries = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        inside = (name for name in entries if ".." not in Path(name).parts and not Path(name).anchor)
        return {folder / name: entries[name] for name in inside}
    except (OSError, ValueError, TypeError, LookupError):
        return {}


class OwnFiles:
    """Whether a path within a folder of submissions is something that exgen wrote."""

    def __init__(self, folder: Folder, exam: Exam) -> None:
        self._root, self._exam = Folder(folder.root.resolve()), exam
        self._in: dict[Path, set[str]] = {}

    def __call__(self, path: Path) -> bool:
        if path.parent not in self._in:
            self._in[path.parent] = self._names(path.parent.resolve())
        return path.name in self._in[path.parent]

    def _names(self, place: Path) -> set[str]:
        root = self._root
        own = [*written(place), *written(place.parent), *[place / EDITED] * (place / MANIFEST).is_file()]
        own += [root.teacher, root.root / "print.pdf"]
        if place == root.root / "students":
            own += map(root.sheet, self._exam.variants)
        return {path.name for path in own if path.parent == place}


def _hash(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()[:24]


@contextmanager
def replacing(folder: Path, warn: Callable[[str], object]) -> Iterator[Path]:
    """A hidden folder to write in. Its files take the place of the last run's when the block ends well."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        hidden = Path(tempfile.mkdtemp(prefix=".exgen-marking-", dir=folder))
    except OSError as error:
        if full := full_disk(error, folder):
            raise full from None
        cause = "this is a file" if folder.is_file() else f"nothing can be written there ({error.strerror})"
        raise InputError(cause, "Name another folder with --out", folder) from None
    try:
        with writing_in(folder):
            (hidden / "new").mkdir()
            yield hidden / "new"
            _swap(folder, hidden, warn)
    finally:
        shutil.rmtree(hidden, ignore_errors=True)


def _swap(folder: Path, hidden: Path, warn: Callable[[str], object]) -> None:
    new, old = hidden / "new", written(folder)
    hashes = {
        path.relative_to(new).as_posix(): _hash(path) for path in sorted(new.rglob("*")) if path.is_file()
    }
    (new / MANIFEST).write_text(json.dumps(hashes, indent=0), encoding="utf-8", newline="\n")
    fresh = {folder / name: made for name, made in hashes.items()}
    moves, kept = list[tuple[Path, Path]](), list[Path]()
    for k, path in enumerate(filter(Path.is_file, old | fresh)):
        if _hash(path) in (old.get(path), fresh.get(path)):
            moves.append((path, hidden / str(k)))
        else:
            kept.append(unused(folder / EDITED / path.name))
            moves.append((path, kept[-1]))
    with uninterrupted():
        move_all([*moves, *((new / name, folder / name) for name in (*hashes, MANIFEST))])
    with suppress(OSError):
        (folder / "feedback").rmdir()  # only if it is left empty
    if kept:
        warn(f"{len(kept)} file(s) of yours, such as {kept[0].name}, moved to {kept[0].parent}.")
