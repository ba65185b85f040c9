"""What the best fixed answer sheet earns: the same answers, handed in whatever the variant.

    python -m benchmarks.fixed_sheet [PRESET or TYPE ...]

The sheet is fitted on some variants and scored on others, by the real marker, follow-through included.
"""

import random
import re
import sys
from collections import Counter
from fractions import Fraction

from exgen.exam.build import deal
from exgen.exam.exam_file import presets, read_exam_file
from exgen.grading.marker import mark_variant
from exgen.questions.grader import mark_exercise

FITTED, SCORED = 24, 96  # variants
TRIED = 6  # of the answers that were right somewhere: the commonest, for each part
_NUMBER = re.compile(r"(?<![a-z\d/])\d+(?:/\d+)?")
_TOKEN = re.compile(r"[^\s;,|]+|[\s;,|]+")


def candidates(keys):
    """The commonest keys, the commonest entry in each place, zeros, ones and "none"."""
    ranked = [key for key, _ in Counter(keys).most_common()]
    usual = max(ranked, key=lambda key: key != "none")
    alike = [tokens for key in keys if len(tokens := _TOKEN.findall(key)) == len(_TOKEN.findall(usual))]
    blend = "".join(Counter(place).most_common(1)[0][0] for place in zip(*alike, strict=True))
    members = Counter(member for key in keys for member in key.split(", "))
    common = [member for member, _ in members.most_common(4)] if len(members) < len(set(keys)) else []
    sets = [", ".join(common[:size]) for size in range(1, len(common) + 1)]
    idle = [_NUMBER.sub(digit, usual).replace("-", "") for digit in "01"]
    return list(dict.fromkeys([*ranked[:TRIED], blend, *sets, *idle, "none"]))


class Papers:
    """One exercise in several variants."""

    def __init__(self, exam, place, variants):
        self.policy = exam.policy
        self.stored = [variant.exercises[place] for variant in variants]
        self.exercises = [exam.exercise(stored) for stored in self.stored]
        self.points = {part.id.partition(".")[2]: part.points for part in self.stored[0].parts}
        self.readings = [{} for _ in variants]

    def marks(self, sheet):
        for exercise, readings in zip(self.exercises, self.readings, strict=True):
            yield from mark_exercise(exercise, self.points, sheet, self.policy, readings=readings)

    def earned(self, sheet):
        return sum(mark.score for mark in self.marks(sheet))

    def fitted(self):
        """The better of two climbs, one part at a time: from a blank sheet, and from the best whole key."""
        keys = [{part.id.partition(".")[2]: part.answer for part in each.parts} for each in self.stored]
        options = {name: candidates([key[name] for key in keys]) for name in self.points}
        starts = ({}, max(random.Random(0).sample(keys, TRIED), key=self.earned))
        return max((self._climbed(start, options) for start in starts), key=self.earned)

    def _climbed(self, sheet, options):
        for name, texts in options.items():
            tries = [{**sheet, name: text} for text in dict.fromkeys([sheet.get(name, ""), *texts])]
            sheet = max(tries, key=self.earned)
        return sheet


def dealt(preset, count=FITTED + SCORED):
    return deal(read_exam_file(preset, print).exam, dict.fromkeys(range(1, count + 1)))


def measure(exam, fitted=FITTED, types=()):
    """The share of all points, and each exercise's share and sheet. Open questions are left out."""
    places = [k for k, plan in enumerate(exam.plans) if not types or plan.type in types]
    sheets = {k + 1: Papers(exam, k, exam.variants[:fitted]).fitted() for k in places}
    typed = {f"{k}.{name}": text for k, sheet in sheets.items() for name, text in sheet.items()}
    earned, possible = Counter(), Counter()
    for variant in exam.variants[fitted:]:
        parts = {part.id: part for part in variant.parts}
        for mark in mark_variant(exam, variant, typed):
            if parts[mark.id].answer and (k := int(mark.id.partition(".")[0])) in sheets:
                earned[k] += mark.score
                possible[k] += mark.max
    shares = {k: (Fraction(earned[k]) / possible[k], sheets[k]) for k in possible}
    return Fraction(earned.total()) / possible.total(), shares


if __name__ == "__main__":
    types = [name for name in sys.argv[1:] if name not in presets()]
    for preset in ["everything"] if types else sys.argv[1:] or presets():
        exam = dealt(preset)
        whole, shares = measure(exam, types=types)
        print(f"{preset:16}{float(whole):6.1%}", flush=True)
        for k, (share, sheet) in shares.items():
            print(f"  {exam.plans[k - 1].type:14}{float(share):6.1%}", *[sheet] * bool(types))
