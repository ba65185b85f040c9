"""The formats in which a built exam is exported, by name."""

from __future__ import annotations

from dataclasses import replace

from exgen.errors import InputError
from exgen.exam.folder import Folder
from exgen.grading.corrections import FILE_NAME, read_corrections
from exgen.lms.canvas.qti import qti_quiz
from exgen.lms.export_file import Export
from exgen.lms.gradescope.autograder_zip import gradescope_zip
from exgen.lms.moodle.cloze import moodle_bank
from exgen.lms.moodle.coderunner import coderunner_bank

SUFFIXES = {"moodle": ".xml", "qti": ".zip", "gradescope": ".zip", "coderunner": ".xml"}


def exported(target: str, built: Folder, show: str = "published", variants: int | None = None) -> Export:
    exams, corrections = built.exams(), read_corrections(built.teacher / FILE_NAME)
    corrections = corrections.resolved(exams)
    if target == "gradescope":
        if variants is not None:
            raise InputError("an autograder needs every variant", "Leave out --variants")
        return gradescope_zip(exams, corrections, show)
    if show != "published" and (target, show) != ("coderunner", "now"):
        remedy = "Leave out --show, and set the quiz's review options in the LMS"
        raise InputError(f'{target} has no --show "{show}"', remedy)
    exam = replace(exams[0], variants=exams[0].variants[:variants])
    if target == "coderunner":
        return coderunner_bank(exam, corrections, practice=show == "now")
    return (moodle_bank if target == "moodle" else qti_quiz)(exam, corrections)
