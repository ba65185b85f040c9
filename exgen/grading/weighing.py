"""A scanned paper's readings, weighed against its key and against the student's own earlier answers."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from exgen.answers.kind import Kind
from exgen.exam.stored import Exam, Variant
from exgen.grading.decisions import Decisions
from exgen.grading.judging import Examiner, Script
from exgen.grading.marker import Marker
from exgen.grading.pile import Paper
from exgen.parallel import streamed
from exgen.questions.grader import PartMark
from exgen.scan.decision import FAILS, RULED_OUT, decide
from exgen.scan.reading import Reading, is_number, meaning
from exgen.scan.store import Box, Store


class Read(NamedTuple):
    """A box as it is marked. Unless it is `sure`, `text` is a suggestion, and none for a text box."""

    box: Box
    page: str  # the id of the scanned page
    text: str
    sure: bool
    settled: bool = False  # by the teacher


@dataclass(frozen=True)
class Weighed:
    paper: Paper
    boxes: tuple[Read, ...]  # those of the pages that are there, in the sheet's order
    answers: Mapping[str, str]  # by part, as if they had been typed


class _Work(NamedTuple):
    paper: Paper
    build: int
    variant: Variant
    settled: Mapping[str, str]  # by box
    retyped: Mapping[str, str]  # by part


def weighed(
    papers: Sequence[Paper],
    store: Store,
    decisions: Decisions,
    marker: Marker,
    progress: Callable[[int], None] = lambda done: None,
) -> list[Weighed]:
    """On every core. A paper whose variant no build has any longer is left without boxes."""

    def work(paper: Paper) -> _Work:
        exam, variant = marker.directory.variants[paper.variant]
        build = next(k for k, each in enumerate(marker.exams) if each is exam)
        # The page that is shown comes last, and so prevails over its repeats.
        pages = (*paper.repeats, *paper.pages.values())
        settled = {box: text for page in pages for box, text in decisions.boxes.get(page.id, {}).items()}
        return _Work(paper, build, variant, settled, decisions.answers.get(paper.key, {}))

    known = [paper for paper in papers if paper.variant in marker.directory.variants]
    examiner = Examiner([replace(exam, variants=()) for exam in marker.exams], marker.corrections)
    done: dict[str, Weighed] = {}
    with closing(streamed(_weigh, (examiner, store), map(work, known), len(known))) as stream:
        for each in stream:
            done[each.paper.key] = each
            progress(1)
    progress(len(papers) - len(known))
    return [done.get(paper.key, Weighed(paper, (), {})) for paper in papers]


def _weigh(shared: tuple[Examiner, Store], work: _Work) -> Weighed:
    (examiner, store), paper = shared, work.paper
    readings, disputed = _readings(paper, store)
    boxes = [box for box in paper.boxes if box.page in paper.pages]
    kinds = _kinds(examiner.exams[work.build], work.variant)
    texts = {box.id: work.settled.get(box.id, _likeliest(box, readings[box.id])) for box in boxes}
    answers = {**_answers(kinds, boxes, texts), **work.retyped}
    marks = {mark.id: mark for mark in examiner.judge(Script(work.build, work.variant, answers))}
    reads = []
    for box in boxes:
        is_settled = box.id in work.settled
        sure = is_settled or (box.id not in disputed and _is_sure(box, readings[box.id], marks.get(box.part)))
        reads.append(Read(box, paper.pages[box.page].id, texts[box.id], sure, is_settled))

    # Where marks are lost, a less likely reading that would win some back makes a doubt.
    trials: list[tuple[Read, Script, list[str]]] = []
    for read in reads:
        mark = marks.get(read.box.part)
        if read.settled or not (read.sure and mark and mark.score < mark.max) or mark.id in work.retyped:
            continue
        linked = map(str, examiner.exams[work.build].linked(int(mark.id.partition(".")[0])))
        starts = tuple(f"{number}." for number in linked)
        parts, own = (
            [part for part in marks if part.startswith(starts)],
            [b for b in boxes if b.part == mark.id],
        )
        for rival in _rivals(read, readings[read.box.id]):
            tried = {part: answers.get(part, "") for part in parts}
            tried |= _answers(kinds, own, {**texts, read.box.id: rival})
            trials.append((read, Script(work.build, work.variant, tried), parts))
    scores = _tried(examiner, store, work, [(script, parts) for _, script, parts in trials])
    doubted = {
        read.box.id
        for (read, _, parts), score in zip(trials, scores, strict=True)
        if score > _score(list(marks.values()), parts)
    }
    return Weighed(paper, tuple(r._replace(sure=False) if r.box.id in doubted else r for r in reads), answers)


def _tried(
    examiner: Examiner, store: Store, work: _Work, trials: Sequence[tuple[Script, list[str]]]
) -> list[Fraction]:
    """Each script's score in its parts. This is most of the work, so scan, review and grade share it."""
    if not trials:
        return []
    general = replace(examiner.corrections, marks={}, files={}, scale=None).to_dict()
    setting = (_last_change(), examiner.exams[work.build].to_dict(), work.variant.to_dict(), general)
    base = sha256(json.dumps(setting).encode()).hexdigest()
    names = [sha256(json.dumps([base, script.answers]).encode()).hexdigest()[:20] for script, _ in trials]
    known = store.trials(work.paper.key)
    if fresh := {name: trial for name, trial in zip(names, trials, strict=True) if name not in known}:
        judged = examiner.judge_pile([script for script, _ in fresh.values()])
        known |= {name: str(_score(marks, fresh[name][1])) for name, marks in zip(fresh, judged, strict=True)}
        store.keep_trials(work.paper.key, {name: known[name] for name in names})
    return [Fraction(known[name]) for name in names]


@cache
def _last_change() -> int:
    """Of exgen itself, since a later grader may score a trial otherwise."""
    return max(path.stat().st_mtime_ns for path in Path(__file__).parents[1].rglob("*.py"))


def _kinds(exam: Exam, variant: Variant) -> dict[str, Kind[Any]]:
    exercises = ((stored, exam.exercise(stored)) for stored in variant.exercises)
    return {part.id: live.parts[part.name].kind for stored, live in exercises for part in stored.parts}


def _answers(
    kinds: Mapping[str, Kind[Any]], boxes: Sequence[Box], texts: Mapping[str, str]
) -> dict[str, str]:
    held: dict[str, dict[str, str]] = {}
    for box in boxes:
        held.setdefault(box.part, {})[box.id.partition(":")[2]] = texts[box.id]
    return {part: kinds[part].from_boxes(own) for part, own in held.items() if part in kinds}


def _readings(paper: Paper, store: Store) -> tuple[dict[str, Reading], set[str]]:
    """The clearest reading of each box among the scans of its page, and the boxes on which they differ."""
    readings = dict.fromkeys((box.id for box in paper.boxes), Reading())
    for page in paper.pages.values():
        readings |= store.readings(page.id)
    disputed = set()
    for repeat in (page for page in paper.repeats if page.written):
        for box, again in store.readings(repeat.id).items():
            first = readings.get(box, Reading())
            if again.probability(again.text) < FAILS:
                continue
            if meaning(first.text) != meaning(again.text) or not first.candidates:
                disputed.add(box)
            elif again.probability(again.text) > first.probability(first.text):
                readings[box] = again
    return readings, disputed


def _likeliest(box: Box, reading: Reading) -> str:
    return "" if box.kind == "text" else decide(reading, box.key).text


def _is_sure(box: Box, reading: Reading, mark: PartMark | None) -> bool:
    """The key is one right answer. The grader says whether what was read is another, or follows."""
    if box.kind == "text":
        return bool(reading.candidates)
    text, verdict = _likeliest(box, reading), mark and mark.verdict
    return decide(
        reading, text if verdict == "correct" else box.key, [text] * (verdict == "follow-through")
    ).sure


def _rivals(read: Read, reading: Reading) -> Iterator[str]:
    """What else the box may hold. The network loses points, and takes a slash for a 1, with confidence."""
    text = read.text
    if meaning(text) == meaning(read.box.key):  # a misreading seldom hits the key, and each trial takes time
        return (other for other, chance in reading.candidates[1:] if chance > 1 - FAILS)
    likely = [other for other, chance in reading.candidates if chance >= RULED_OUT]
    pointed = [f"{text[:k]}.{text[k:]}" for k in range(1, len(text))]
    slashed = [f"{text[:k]}/{text[k + 1 :]}" for k in range(len(text)) if text[k] == "1"]
    distinct = {meaning(other): other for other in (*likely, *filter(is_number, pointed + slashed))}
    return (other for value, other in distinct.items() if value != meaning(text))


def _score(marks: Sequence[PartMark], parts: Sequence[str]) -> Fraction:
    return sum((mark.score for mark in marks if mark.id in parts), Fraction(0))
