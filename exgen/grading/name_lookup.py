"""Finding variants and students by what people type."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations

from exgen.exam.person_names import name_key
from exgen.exam.stored import Exam, Student, Variant

_ID = re.compile(r"(?<![0-9A-Z])([0-9]{1,6})[-_ ]{0,3}([A-Z][0-9A-Z]{2})(?![0-9A-Z])")
_TYPED_ID = re.compile(r"([0-9OIL]{1,6})([A-Z][0-9A-Z]{2})")
_LOOKALIKES = str.maketrans("OIL", "011")  # check characters never hold these letters
_ADDRESS = re.compile(r"[^\s<>(),;:\[\]]{1,64}@[^\s<>(),;:\[\]]{1,255}")
_MAX_CLAIMS = 6


def variant_key(typed: str) -> str:
    """An id as `exgen make` spells it, forgiving case, dashes, leading zeros, O for 0 and I for 1.

    >>> variant_key("oo7 – k4f"), variant_key("7K4F"), variant_key("007-K4F (Ada)"), variant_key("seven")
    ('007-K4F', '007-K4F', '007-K4F', '')
    """
    text = unicodedata.normalize("NFKC", typed[:200]).upper()
    whole = _TYPED_ID.fullmatch(re.sub(r"[\W_]", "", text))
    found = [whole.groups()] if whole else _ID.findall(text)
    if len(found) != 1:
        return ""
    number, check = (piece.translate(_LOOKALIKES) for piece in found[0])
    return f"{int(number):03}-{check}"


def _id_key(text: str) -> str:
    return text.strip().casefold()


def _unpadded(text: str) -> str:
    """A spreadsheet drops an id's leading zeros."""
    return _id_key(text).lstrip("0")


class People:
    """Students by address, id or name.

    >>> people = People([Student("0042", "Ada Byron", "ada@example.org"), Student("7", "Lina Roux")])
    >>> [str(people.named(text)[0]) for text in ("42", "ADA@example.org", "Roux, Lina")]
    ['Ada Byron', 'Ada Byron', 'Lina Roux']
    """

    def __init__(self, students: Iterable[Student]) -> None:
        self.students = tuple(dict.fromkeys(students))
        self._keys = (_id_key, _id_key, _unpadded, name_key)
        self._indexes: list[dict[str, list[Student]]] = [{} for _ in self._keys]
        self.by_lms_id = {student.lms_id: student for student in self.students if student.lms_id}
        for student in self.students:
            fields = (student.email, student.id, student.id, student.name)
            for index, key, text in zip(self._indexes, self._keys, fields, strict=True):
                if known := key(text):
                    index.setdefault(known, []).append(student)

    def named(self, text: str) -> list[Student]:
        """All whom this one address, id or name may mean; failing those, Canvas's own number."""
        return self._listed_as(text) or [*filter(None, [self.by_lms_id.get(text)])]

    def _listed_as(self, text: str) -> list[Student]:
        found = (index.get(key(text)) for index, key in zip(self._indexes, self._keys, strict=True))
        return next(filter(None, found), [])

    def find(self, known: Student) -> Student | None:
        """The one student who is this person of an LMS's."""
        for text in (known.email, known.id, known.name):
            if len(found := self._listed_as(text)) == 1:
                return found[0]
        return None

    def claimed(self, claims: Sequence[str]) -> list[Student]:
        """All whom a file's name, id and address lines may mean: one, unless they are unclear or disagree."""
        claims = claims[:_MAX_CLAIMS]
        texts = [*claims, *map(" ".join, combinations(claims, 2))]
        for claim in claims:
            if not self.named(claim):  # "Ada Byron (0042)"
                bare = _ADDRESS.sub(" ", claim[:200])
                numbers = [word for word in re.findall(r"\w+", bare) if len(word) > 3 and not word.isalpha()]
                texts += [*_ADDRESS.findall(claim[:200]), *numbers, re.sub(r"\w*[0-9]\w*", " ", bare)]
        groups = [group for group in map(self.named, texts) if group]
        everyone = list(dict.fromkeys(student for group in groups for student in group))
        return [student for student in everyone if all(student in group for group in groups)] or everyone


class Directory:
    """The variants and students of an exam's builds. Where several builds have one, the first counts."""

    def __init__(self, exams: Sequence[Exam]) -> None:
        self.exams = exams
        self.variants: dict[str, tuple[Exam, Variant]] = {}
        for exam in exams:
            for variant in exam.variants:
                self.variants.setdefault(variant.id, (exam, variant))

    @cached_property
    def people(self) -> People:
        return People(self._assigned)

    @cached_property
    def _assigned(self) -> dict[Student, Variant]:
        assigned = {v.student: v for v in self.exams[0].variants if v.student}
        for exam in self.exams[1:]:
            later = People(assigned)
            assigned |= {v.student: v for v in exam.variants if v.student and not _same(later, v.student)}
        return assigned

    def variant(self, typed: str) -> Variant | None:
        found = self.variants.get(typed) or self.variants.get(variant_key(typed))
        return found[1] if found else None

    def exam_of(self, variant: Variant) -> Exam:
        return self.variants[variant.id][0]

    def assigned(self, student: Student | None) -> Variant | None:
        return self._assigned.get(student) if student else None

    def owner(self, variant: Variant | None) -> Student | None:
        """Its student as the latest roster spells them."""
        if variant is None or variant.student is None:
            return None
        if variant.student in self._assigned:
            return variant.student
        return _same(self.people, variant.student) or variant.student


def contradict(one: Student, other: Student) -> bool:
    """Whether two records that share a name disagree on all else that both know."""
    pairs = [(_id_key(one.email), _id_key(other.email)), (_unpadded(one.id), _unpadded(other.id))]
    agreed = [mine == theirs for mine, theirs in pairs if mine and theirs]
    return bool(agreed) and not any(agreed)


def _same(people: People, student: Student) -> Student | None:
    renamed = people.by_lms_id.get(student.lms_id or student.id)  # earlier releases took that for the id
    if renamed and name_key(renamed.name) == name_key(student.name):
        return renamed
    found = people.find(student)
    return None if found is None or contradict(found, student) else found
