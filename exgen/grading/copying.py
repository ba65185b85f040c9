"""Noticing answers that fit another variant's key far better than their own. It never changes a mark."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from exgen.exam.stored import Variant
from exgen.questions.grader import PartMark

# Evidence is counted in bits: how unlikely it is that a wrong answer is another variant's key by chance.
BITS_PER_DIGIT = 3
BITS_PER_CHOICE = 2  # a basis, a pivot, yes or no
BITS_TO_LOOK = 6  # weaker answers only add to the case against a variant that is already suspected
FEW = 50  # among so few variants, any answer is worth looking up
BITS_FOR_ALL = 7  # when the other key fits every answer on the paper
BITS_TO_FLAG = 13  # beyond those that it takes to single out one of the variants

_NAME = re.compile(r"[^\W\d]\w*")
_DIGIT = re.compile("[1-9]")


def _bits(answer: str) -> int:
    return BITS_PER_DIGIT * len(_DIGIT.findall(_NAME.sub("", answer))) or BITS_PER_CHOICE


class Keys:
    """Every variant's stored answers, indexed so that a submission costs only a few look-ups."""

    def __init__(self, variants: Iterable[Variant]) -> None:
        self._keys = {variant.id: {part.id: part.answer for part in variant.parts} for variant in variants}
        self._holders = defaultdict[tuple[str, str], list[str]](list)
        for variant, keys in self._keys.items():
            for entry in keys.items():
                self._holders[entry].append(variant)

    def closer(self, own: str, marks: Sequence[PartMark], wrong: Mapping[str, str]) -> tuple[str, list[str]]:
        """The variant whose key has these `wrong` answers, and those parts; else ("", [])."""
        right = [mark.id for mark in marks if mark.verdict == "correct"]
        best: tuple[str, list[str]] = ("", [])
        most = BITS_TO_FLAG + len(self._keys).bit_length() - 1
        for variant in self._suspects(own, wrong, most):
            theirs = self._keys[variant]
            shared = [part for part, answer in wrong.items() if theirs.get(part) == answer]
            if len(shared) < len(wrong) and sum([_bits(wrong[part]) for part in shared]) <= most:
                continue
            against = [_exercise(part) for part in right if theirs.get(part) != self._keys[own][part]]
            whole = not against and len(shared) == len(wrong) > 1
            # One exercise may be copied and the others honest, so each is weighed alone.
            towards = [_exercise(part) for part in shared]
            shared = [p for p in shared if towards.count(_exercise(p)) > against.count(_exercise(p))]
            if (bits := sum(_bits(wrong[part]) for part in shared) + whole * BITS_FOR_ALL) > most:
                best, most = (variant, shared), bits
        return best

    def _suspects(self, own: str, wrong: Mapping[str, str], most: int) -> list[str]:
        """The variants that hold every telling answer, or enough for the weak ones to pass `most`."""
        held, telling, weak = dict[str, int](), 0, 0
        for entry in wrong.items():
            bits, holders = _bits(entry[1]), self._holders.get(entry, ())
            if bits >= BITS_TO_LOOK or len(self._keys) <= FEW:
                telling += bits
                for variant in holders:
                    held[variant] = held.get(variant, 0) + bits
            elif holders:
                weak += bits
        least = min(telling, most - weak + 1)
        return [variant for variant, bits in held.items() if bits >= least and variant != own]


def _exercise(part: str) -> str:
    return part.partition(".")[0]
