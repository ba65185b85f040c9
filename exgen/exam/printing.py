"""The files of a drawn exam: sheets, solutions, key, print file and blank answers."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from exgen.document.blocks import Section
from exgen.errors import Warn
from exgen.exam import sheets
from exgen.exam.dealing import Dealt, Live
from exgen.exam.folder import exam_text
from exgen.exam.staging import Staging, digest
from exgen.exam.stored import Exam, Student, Variant
from exgen.files.workbook import workbook
from exgen.parallel import streamed
from exgen.render.latex import pictures_of
from exgen.render.look import Look, assets
from exgen.render.pdf import Job, Source, merge_pdfs, prepare, typesetting
from exgen.resources import shipped

# The key is typeset in parts, so that one late student recompiles one part of it.
GROUP = 25


@dataclass(frozen=True)
class Press:
    """What every worker needs. `exam` has no variants: they travel one by one."""

    exam: Exam
    look: Look
    engine: str


class Order(NamedTuple):
    variant: Variant
    live: Live
    stale: bool  # its own files must be made, and not only its section of the key


class Files(NamedTuple):
    sheet: Source
    solution: Source
    blank: str


class Typeset(NamedTuple):
    number: int
    files: Files | None
    key: Section | None


def typeset(press: Press, order: Order) -> Typeset:
    exam, variant, files = press.exam, order.variant, None
    live = [order.live.get(int(stored.id)) or exam.exercise(stored) for stored in variant.exercises]
    if order.stale:
        documents = sheets.sheet(exam, variant, live), sheets.solution(exam, variant, live)
        sheet, solution = (prepare(document, press.look, press.engine) for document in documents)
        files = Files(sheet, solution, sheets.answer_file(exam, variant, live))
    key = sheets.key_section(exam, variant, live) if press.engine != "none" else None
    return Typeset(variant.number, files, key)


class Printer:
    """Stages the files of an exam while it is drawn, making only those whose inputs have changed."""

    def __init__(
        self, exam: Exam, numbers: Sequence[int], look: Look, engine: str, stage: Staging, warn: Warn
    ) -> None:
        self.stage, self.folder, self.warn = stage, stage.folder, warn
        self.press = Press(replace(exam, variants=()), look, engine)
        self.groups = {k: list(group) for k, group in groupby(numbers, _group_of)}
        self.documents = 2 * len(numbers) + len(self.groups)  # sheets, solutions and parts of the key
        self.common = digest(
            self.press.exam.to_dict(), look, engine, _installed(), _stamps(look.logo, look.templates)
        )
        self.variants: dict[int, Variant] = {}  # these two by number, as far as they are drawn
        self.inputs: dict[int, str] = {}
        self.pictures: set[str] = set()  # those written so far; sheets share them

    def run(
        self, dealt: Iterator[Dealt], progress: Callable[[int], None], printable: Callable[[Path], None]
    ) -> Exam:
        """The exam with these variants.

        `progress` is told how many more documents are done, and `printable` where the sheets can be
        printed from, while the solutions are still being typeset.
        """
        press, count = self.press, sum(map(len, self.groups.values()))
        orders = self._orders(dealt, progress)
        with closing(streamed(typeset, press, orders, count, busy=press.engine != "none")) as made:
            jobs = self._jobs(made, progress)
            if press.engine == "none":
                deque(jobs, maxlen=0)
            else:
                self._typeset(jobs, progress, printable)
        self._write_the_rest()
        return self._exam(self.variants)

    def _typeset(
        self, jobs: Iterable[Job], progress: Callable[[int], None], printable: Callable[[Path], None]
    ) -> None:
        press, folder, stage = self.press, self.folder, self.stage
        printed, later = folder.root / "print.pdf", dict[Path, Job]()

        def sheets_first() -> Iterator[Job]:
            for job in jobs:
                if job.path.parent == stage.current(folder.root / "students"):
                    yield job
                else:
                    later[job.path] = replace(job, source=replace(job.source, tex=""))  # it is written
            yield from later.values()

        with closing(typesetting(sheets_first(), self.documents, press.look, press.engine)) as written:
            for path in written:
                progress(1)
                if path in later:
                    break
            if self._merge(printed, map(folder.sheet, self.variants.values()), duplex=True) and later:
                printable(stage.lend(printed))
            for _ in written:
                progress(1)
        if len(self.groups) > 1:
            self._merge(folder.teacher / "key.pdf", map(self._key, self.groups), duplex=False)

    def _exam(self, numbers: Iterable[int]) -> Exam:
        return replace(self.press.exam, variants=tuple(self.variants[number] for number in numbers))

    def _write_the_rest(self) -> None:
        exam, teacher = self._exam(self.variants), self.folder.teacher
        self.stage.new(self.folder.exam_json).write_bytes(exam_text(exam).encode("utf-8"))
        for name, data in assets(self.press.look).items():
            self.stage.write(teacher / "tex" / name, data)
        listed = digest([(v.id, v.student, [part.id for part in v.parts]) for v in exam.variants])
        if not self.stage.keep(teacher / "answers.xlsx", listed):
            self.stage.new(teacher / "answers.xlsx", listed).write_bytes(blank_spreadsheet(exam))

    def _merge(self, path: Path, parts: Iterable[Path], duplex: bool) -> bool:
        """Whether it had to be made."""
        recipe = digest(self.inputs)
        if self.stage.keep(path, recipe):
            return False
        merge_pdfs(map(self.stage.current, parts), self.stage.new(path, recipe), duplex=duplex)
        return True

    def _key(self, group: int) -> Path:
        return self.folder.teacher / (f".cache/key-{group}.pdf" if len(self.groups) > 1 else "key.pdf")

    def _key_recipe(self, group: int) -> str:
        return digest([self.inputs[number] for number in self.groups[group]])

    def _is_kept(self, variant: Variant) -> bool:
        folder = self.folder
        paths = [folder.sheet(variant, ".txt"), folder.tex(variant, "sheet"), folder.tex(variant, "solution")]
        paths += [folder.sheet(variant), folder.solution(variant)] if self.press.engine != "none" else []
        if not all(self.stage.keep(path, self.inputs[variant.number]) for path in paths):
            return False
        sources = "".join(path.read_text("utf-8", "replace") for path in paths if path.suffix == ".tex")
        needed = pictures_of(sources) - self.pictures
        return all(self.stage.keep(folder.teacher / "tex" / name, name) for name in needed)

    def _orders(self, dealt: Iterator[Dealt], progress: Callable[[int], None]) -> Iterator[Order]:
        """Whole groups or nothing. Kept variants are held back until their part of the key proves stale."""
        for group, numbers in self.groups.items():
            held, due = list[Order](), False
            for variant, live in islice(dealt, len(numbers)):
                self.variants[variant.number] = variant
                self.inputs[variant.number] = digest(self.common, variant.to_dict())
                held.append(Order(variant, live, stale=not self._is_kept(variant)))
                if due := due or held[-1].stale:
                    yield from held
                    held = []
            if held and (
                self.press.engine == "none" or self.stage.keep(self._key(group), self._key_recipe(group))
            ):
                progress(2 * len(held) + 1)
            else:
                yield from held

    def _jobs(self, made: Iterable[Typeset], progress: Callable[[int], None]) -> Iterator[Job]:
        sections: list[Section] = []
        for number, files, section in made:
            jobs = self._stage(self.variants[number], files) if files else []
            sections += [section] if section else []
            last = number == self.groups[_group_of(number)][-1]
            if last and sections:
                jobs += self._key_job(_group_of(number), sections)
                sections = []
            progress(2 + last - len(jobs))
            yield from jobs

    def _key_job(self, group: int, sections: Sequence[Section]) -> list[Job]:
        press, numbers = self.press, self.groups[group]
        key = sheets.key(self._exam(numbers), sections)
        if len(self.groups) > 1:
            first, last = f"{numbers[0]:03}", f"{numbers[-1]:03}"
            key = replace(key, subtitle=press.exam.style.say("sheet.key_part", first=first, last=last))
        return self._job(self._key(group), prepare(key, press.look, press.engine), self._key_recipe(group))

    def _stage(self, variant: Variant, files: Files) -> list[Job]:
        folder, recipe = self.folder, self.inputs[variant.number]
        self.stage.write(folder.sheet(variant, ".txt"), files.blank, recipe)
        self.stage.write(folder.tex(variant, "sheet"), files.sheet.tex, recipe)
        self.stage.write(folder.tex(variant, "solution"), files.solution.tex, recipe)
        for name, data in {**files.sheet.files, **files.solution.files}.items():
            if name not in self.pictures:
                self.pictures.add(name)
                self.stage.write(folder.teacher / "tex" / name, data, name)
        for warning in (*files.sheet.warnings, *files.solution.warnings):
            self.warn(warning)
        if self.press.engine == "none":
            return []
        return self._job(folder.sheet(variant), files.sheet, recipe) + self._job(
            folder.solution(variant), files.solution, recipe
        )

    def _job(self, path: Path, source: Source, recipe: str) -> list[Job]:
        if self.stage.keep(path, recipe, source.digest):
            return []
        return [Job(self.stage.new(path, recipe, source.digest), source)]


def _group_of(number: int) -> int:
    return (number - 1) // GROUP


def _stamps(*paths: Path | None) -> list[tuple[str, int, int]]:
    files = (file for path in paths if path for file in (path.rglob("*") if path.is_dir() else [path]))
    stats = ((file, file.stat()) for file in files if file.suffix != ".pyc" and file.is_file())
    return sorted((file.name, stat.st_size, stat.st_mtime_ns) for file, stat in stats)


def _installed() -> str:
    """Changes with exgen itself, so that an upgrade makes every file afresh."""
    return digest(_stamps(Path(__file__).parent.parent, shipped("templates")))


def blank_spreadsheet(exam: Exam) -> bytes:
    """For typing in paper answers. Cells are text, or a spreadsheet would turn 1/2 into a date."""
    parts = [part.id for part in exam.variants[0].parts]
    rows = [["variant", "id", "name", "email", *parts]]
    for variant in exam.variants:
        who = variant.student or Student()
        rows.append([variant.id, who.id, who.name, who.email, *[""] * len(parts)])
    return workbook({"answers": rows}, form=True)
