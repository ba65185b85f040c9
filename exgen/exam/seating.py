"""Who gets which variant, so that building again moves nobody."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from exgen.errors import InputError, suggest
from exgen.exam.person_names import name_key
from exgen.exam.roster import MAX_STUDENTS
from exgen.exam.stored import Exam, Student

DEFAULT_VARIANTS = 4
Seats = dict[int, Student | None]
_Groups = dict[str, list[tuple[Student, int]]]


def seats(
    before: Sequence[Exam],
    roster: Sequence[Student] | None,
    variants: int | None,
    spare: int | None = None,
    fresh: Sequence[str] = (),
) -> Seats:
    """The holder of each variant number. `before` is the folder's builds, newest first.

    A number that was ever dealt with a roster is never given to anyone else: its sheet may be in use.
    """
    if fresh and not before:
        remedy = "Add --out with the folder of the exam that you have built"
        raise InputError("--fresh changes a built exam, but this would be a new one", remedy)
    last = before[0].variants if before else ()
    if roster is None:
        if fresh:
            raise InputError("--fresh names a student, but there is no roster", "Add --roster FILE")
        return dict.fromkeys(
            range(1, _within_limit((variants or len(last) or DEFAULT_VARIANTS) + (spare or 0)) + 1)
        )
    classes = [exam.variants for exam in before if any(variant.student for variant in exam.variants)]
    unused = count(1 + max((variant.number for dealt in classes for variant in dealt), default=0))
    held = _held(roster, [[(v.number, v.student) for v in dealt if v.student] for dealt in classes])
    for who in fresh:
        held.pop(_named("--fresh", who, roster), None)
    seated: Seats = {held.get(student) or next(unused): student for student in roster}
    spares = [variant.number for variant in classes[0] if variant.student is None] if classes else []
    wanted = len(spares) if spare is None else spare
    _within_limit(len(seated) + wanted)
    seated |= dict.fromkeys([*spares[:wanted], *(next(unused) for _ in range(wanted - len(spares)))])
    return dict(sorted(seated.items()))


def class_of(before: Sequence[Exam]) -> tuple[Student, ...]:
    """The students of the newest build."""
    return tuple(variant.student for exam in before[:1] for variant in exam.variants if variant.student)


def less(roster: tuple[Student, ...] | None, without: Sequence[str]) -> tuple[Student, ...] | None:
    """The roster without these people, each given by id, email or name."""
    if not without:
        return roster
    if roster is None:
        raise InputError("--without names a person, but there is no roster", "Add --roster FILE")
    out = {_named("--without", who, roster) for who in without}
    if len(out) == len(roster):
        raise InputError("--without leaves nobody on the roster", "Name only those who do not sit the exam")
    return tuple(student for student in roster if student not in out)


def _within_limit(total: int) -> int:
    if total > MAX_STUDENTS:
        raise InputError(f"{total} variants are past the limit of {MAX_STUDENTS}", "Ask for fewer")
    return total


def _held(roster: Sequence[Student], builds: Sequence[Sequence[tuple[int, Student]]]) -> dict[Student, int]:
    """Each student's newest number: found by id, else by email, else by a name that only they bear."""
    held: dict[Student, int] = {}
    for dealt in builds:
        for field in ("id", "lms_id", "email", "name"):
            taken = set(held.values())
            old = _by(field, [(student, number) for number, student in dealt if number not in taken])
            new = _by(field, [(student, 0) for student in roster if student not in held])
            moved = _moved_names(old, new)
            for key in old.keys() & new.keys():
                (was, number), (student, _) = old[key][0], new[key][0]
                namesake = (
                    field == "name" and _differ(was.id, student.id) and _differ(was.email, student.email)
                )
                stranger = field == "lms_id" and not (was.lms_id and student.lms_id) and _unlike(was, student)
                renumbered = not moved.isdisjoint((name_key(was.name), name_key(student.name)))
                if len(old[key]) == len(new[key]) == 1 and not (namesake or stranger or renumbered):
                    held[student] = number
    return held


def _moved_names(old: _Groups, new: _Groups) -> set[str]:
    """Names that are on both lists, but under another id or address: then that proves nothing."""
    before, now = (
        {(key, name_key(student.name)) for key, group in groups.items() for student, _ in group}
        for groups in (old, new)
    )
    return ({name for _, name in before - now} & {name for _, name in now - before}) - {""}


def _unlike(one: Student, other: Student) -> bool:
    return set(name_key(one.name).split()).isdisjoint(name_key(other.name).split())


def _differ(old: str, new: str) -> bool:
    return bool(old and new and old.casefold() != new.casefold())


def _by(field: str, people: Sequence[tuple[Student, int]]) -> _Groups:
    groups: _Groups = {}
    for person in people:
        # Earlier releases took Canvas's own number for the id.
        if value := getattr(person[0], field) or (field == "lms_id" and person[0].id):
            groups.setdefault(name_key(value) if field == "name" else value.casefold(), []).append(person)
    return groups


def _named(option: str, who: str, roster: Sequence[Student]) -> Student:
    found = [s for s in roster if who.casefold() in (s.id.casefold(), s.email.casefold()) and who]
    found = found or [s for s in roster if s.id.lstrip("0") == who.lstrip("0") != ""]
    found = found or [s for s in roster if s.name and name_key(s.name) == name_key(who)]
    if len(found) == 1:
        return found[0]
    close = suggest(who, [s.name.lower() for s in roster])
    remedy = close if not found and close.startswith("Did") else "Give the student's id or email address"
    cause = f"names {len(found)} students of the roster" if found else "is not on the roster"
    raise InputError(f'{option} "{who}" {cause}', remedy)
