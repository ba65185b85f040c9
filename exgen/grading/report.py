"""report.html: how the class did, and what the teacher has still to look at."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from statistics import fmean, median
from typing import Any, get_args

from exgen.exam.stored import Exam, Student
from exgen.grading import class_statistics
from exgen.grading.gradebook import part_ids, rows
from exgen.grading.results import Result
from exgen.questions.grader import Verdict
from exgen.render.html import text_to_html
from exgen.render.look import PLAIN, fill


def report_html(
    exam: Exam,
    results: Sequence[Result],
    scale: Fraction | None = None,
    absent: Iterable[Student] = (),
    back: str = "",
) -> str:
    """A page that needs no other file. On a server, `back` is the address of the page that leads to it."""
    listed = rows(exam, results, absent)
    marked = [row.result for row in listed if row.result and row.result.score is not None]
    top = scale or (marked[0].max if marked else exam.variants[0].points)

    def mark(share: float) -> str:
        return exam.style.catalogue.decimal(Fraction(round(share * 10**9), 10**9) * top)

    shares, counts = list(map(class_statistics.share, marked)), class_statistics.histogram(marked)
    figures, variants = class_statistics.by_part(marked), class_statistics.by_variant(marked)
    values: dict[str, Any] = {
        "say": exam.style.say,
        "exam": exam,
        "back": back,
        "mark": mark,
        "marked": len(marked),
        "missing": [str(row.student) for row in listed if row.result is None],
        "summary": shares and (fmean(shares), median(shares), min(shares), max(shares)),
        "bars": [(count, 100 * count // max(*counts, 1)) for count in counts],
        "verdicts": [v for v in get_args(Verdict) if any(part.verdicts[v] for part in figures.values())],
        "parts": [
            (exam.variants[0].labels(part), round(100 * fmean(figures[part].scores)), figures[part].verdicts)
            for part in part_ids(exam, marked)
            if part in figures
        ],
        "mistakes": class_statistics.mistakes(marked),
        "variants": [(variant, len(own), fmean(own)) for variant, own in variants.items() if len(own) > 1],
        "harder": class_statistics.harder(variants),
        "least": class_statistics.LEAST_PER_VARIANT,
        "review": [result for result in results if result.review],
    }
    return fill(PLAIN, "html", "report.html", text_to_html, **values)
