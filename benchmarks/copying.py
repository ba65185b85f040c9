"""What a student earns by handing in a neighbour's perfect answers to the `everything` exam."""

from collections import Counter

from exgen.exam.build import deal
from exgen.exam.exam_file import read_exam_file
from exgen.grading.marker import mark_variant

STUDENTS = 100


def measure():
    """The share of the points, in all and by type. The question marked by hand is left out."""
    exam = deal(read_exam_file("everything", print).exam, dict.fromkeys(range(1, STUDENTS + 1)))
    earned, possible = Counter(), Counter()
    for k, variant in enumerate(exam.variants):
        for mark in mark_variant(
            exam, variant, {part.id: part.answer for part in exam.variants[k - 1].parts}
        ):
            if mark.verdict != "manual":
                for name in ("all", exam.plans[int(mark.id.partition(".")[0]) - 1].type):
                    earned[name] += mark.score
                    possible[name] += mark.max
    return {name: float(earned[name] / possible[name]) for name in possible}


if __name__ == "__main__":
    for name, share in measure().items():
        print(f"{name:14}{share:.1%}")
