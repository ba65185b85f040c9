"""Writing a built folder whole or not at all, reusing what is unchanged and losing nobody's work.

Files are made in a hidden folder and moved into place at the end. A manifest records what each was
made from and its hash, so that the next build knows what it may keep, and what the teacher has edited.
"""

from __future__ import annotations

import json
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path

from exgen.errors import InputError, Warn
from exgen.exam.folder import Folder
from exgen.files.full_disk import full_disk, writing_in

_PREFIX = ".exgen-building-"
_ABANDONED_AFTER = 6 * 3600  # seconds; only a killed build leaves its hidden folder behind


def digest(*pieces: object) -> str:
    return sha256(repr(pieces).encode()).hexdigest()[:24]


def _hash(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()[:24] if path.is_file() else ""


class Staging:
    """Paths given to it are the final ones, under `folder.root`."""

    def __init__(self, folder: Folder, hidden: Path, warn: Warn) -> None:
        self.folder, self._hidden, self._warn = folder, hidden, warn
        self._manifest = folder.teacher / ".cache" / "manifest.json"
        self._old = self._read_manifest()
        self._recipes: dict[Path, list[str]] = {}
        self._kept: set[Path] = set()
        self._hashes: dict[Path, str] = {}  # as far as they are known
        self._lent: list[Path] = []  # what stands in the folder before the commit

    def _read_manifest(self) -> dict[Path, list[str]]:
        """For each file, its hash and then its recipes."""
        try:
            entries = json.loads(self._manifest.read_text(encoding="utf-8"))
            inside = (name for name in entries if ".." not in Path(name).parts and not Path(name).anchor)
            return {self.folder.root / name: [str(entries[name][0]), *entries[name][1:]] for name in inside}
        except (OSError, ValueError, TypeError, LookupError):
            return {}

    def keep(self, path: Path, *recipes: str) -> bool:
        """Keep the file of the last build if one of these recipes made it. Typed-in answers stay too."""
        made, *before = self._old.get(path, [""])
        if not set(recipes) & set(before) or not path.is_file():
            return False
        if path.suffix == ".pdf" and _hash(path) != made:
            return False
        self._recipes[path] = list(recipes) if len(recipes) >= len(before) else before
        self._kept.add(path)
        self._hashes.pop(path, None)
        return True

    def new(self, path: Path, *recipes: str) -> Path:
        """Where to write the file."""
        self._recipes[path] = list(recipes)
        self._kept.discard(path)
        self._hashes.pop(path, None)
        staged = self.current(path)
        staged.parent.mkdir(parents=True, exist_ok=True)
        return staged

    def write(self, path: Path, content: str | bytes, *recipes: str) -> None:
        data = content.encode("utf-8") if isinstance(content, str) else content
        recipes = (*recipes, sha256(data).hexdigest()[:24])
        if not self.keep(path, *recipes):
            self.new(path, *recipes).write_bytes(data)
            self._hashes[path] = recipes[-1]

    def seal(self, path: Path) -> str:
        """The hash of a file that is finished."""
        if path not in self._hashes:
            self._hashes[path] = self._old[path][0] if path in self._kept else _hash(self.current(path))
        return self._hashes[path]

    def current(self, path: Path) -> Path:
        """Where the file of this build is now."""
        return path if path in self._kept else self._hidden / path.relative_to(self.folder.root)

    def lend(self, path: Path) -> Path:
        """Let a finished file be used before the commit, and return where. A failure takes it back.

        It never replaces the last build's file, which must stay true to that build's exam.json.
        """
        staged, lent = self.current(path), unused(path)
        self.seal(path)
        with uninterrupted():
            self._lent += [lent] if lent.parent.exists() else [lent, lent.parent]
            lent.parent.mkdir(exist_ok=True)
            if lent == path:
                staged.replace(lent)
                self._kept.add(path)  # it is not moved again, since a viewer may hold it open
            else:
                shutil.copyfile(staged, lent)
        return lent

    def take_back(self) -> None:
        for path in self._lent:
            with suppress(OSError):
                (path.rmdir if path.is_dir() else path.unlink)()

    def commit(self) -> None:
        """Among the new files must be exam.json."""
        root = self.folder.root
        hashes = {path: self.seal(path) for path in self._recipes}
        entries = {p.relative_to(root).as_posix(): [hashes[p], *self._recipes[p]] for p in sorted(hashes)}
        self.new(self._manifest).write_text(json.dumps(entries, indent=0), encoding="utf-8", newline="\n")
        if not root.exists():
            self._hidden.rename(root)
            return
        fresh = [path for path in self._recipes if path not in self._kept]
        gone = [path for path in self._old if path not in self._recipes and path.is_file()]
        edited = [
            path
            for path in (*fresh, *gone)
            if path not in (self._manifest, self.folder.exam_json)
            and path.is_file()
            and _hash(path) not in (self._old.get(path, [""])[0], hashes.get(path))
        ]
        with uninterrupted():
            self._swap(fresh, gone, edited, self.current(self.folder.exam_json).read_bytes())
            self._lent = [path for path in self._lent if path != root and path not in self._kept]

    def _swap(self, fresh: list[Path], gone: list[Path], edited: list[Path], exam_json: bytes) -> None:
        folder, moves = self.folder, list[tuple[Path, Path]]()
        aside = {path: unused(folder.earlier / "edited" / path.name) for path in edited}
        earlier = [path.read_bytes() for path in folder.earlier_files()[:1]]
        if folder.exam_json.is_file() and folder.exam_json.read_bytes() not in (exam_json, *earlier):
            numbers = [int(path.stem[5:]) for path in folder.earlier_files()]
            aside[folder.exam_json] = folder.earlier / f"exam-{max(numbers, default=0) + 1}.json"
        for k, path in enumerate((*gone, *fresh)):
            if path.is_file():
                moves.append((path, aside.get(path, self._hidden / ".replaced" / str(k))))
            if k >= len(gone):
                moves.append((self.current(path), path))
        move_all(moves)
        if folder.exam_json in aside:
            self._warn(
                f"The earlier exam is kept as {aside[folder.exam_json]}; its variants are still marked."
            )
        if edited:
            self._warn(
                f"{len(edited)} edited file(s), such as {edited[0].name}, moved to {aside[edited[0]].parent}."
            )


def move_all(moves: list[tuple[Path, Path]]) -> None:
    """Every move is undone if one fails, as when a PDF is open in a viewer on Windows."""
    for k, (source, target) in enumerate(moves):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
        except OSError:
            for back, there in reversed(moves[:k]):
                there.replace(back)
            raise


def unused(path: Path) -> Path:
    names = (path if k == 1 else path.with_stem(f"{path.stem}-{k}") for k in count(1))
    return next(name for name in names if not name.exists())


@contextmanager
def uninterrupted() -> Iterator[None]:
    """The last step takes a moment, and is better finished than stopped."""
    names = ("SIGINT", "SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    signals = [getattr(signal, name) for name in names if hasattr(signal, name)]
    before = {number: signal.signal(number, signal.SIG_IGN) for number in signals}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def staging(folder: Folder, warn: Warn) -> Iterator[Staging]:
    """Nothing changes under the folder unless `commit` is called."""
    root = folder.root
    home = root if root.exists() else root.parent
    try:
        home.mkdir(parents=True, exist_ok=True)
        outer = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=home))
    except OSError as error:
        if full := full_disk(error, root):
            raise full from None
        cause = "this is a file" if root.is_file() else f"nothing can be written there ({error.strerror})"
        raise InputError(cause, "Name another folder with --out", root) from None
    stage = Staging(folder, outer / "exam", warn)  # an inner folder has the usual permissions
    try:
        for other in home.glob(_PREFIX + "*"):
            if time.time() - other.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(other, ignore_errors=True)
        with writing_in(root):
            yield stage
    finally:
        stage.take_back()
        shutil.rmtree(outer, ignore_errors=True)
