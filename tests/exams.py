"""Drawing exams in memory, and answering them, for tests of every layer."""

from dataclasses import replace
from pathlib import Path

from exgen.document.notation import notation as named_notation
from exgen.exam.dealing import Dealer
from exgen.exam.exercise_tables import read_plans
from exgen.exam.stored import Exam
from exgen.questions.grader import Policy, mark_exercise


def drawn_exam(*tables, variants=4, seed="1", language="en", notation="tableau", folder=".", students=()):
    """An exam of these [[exercise]] tables; a bare string is a type at its defaults."""
    tables = [{"type": table} if isinstance(table, str) else table for table in tables]
    plans = read_plans(tables, Path(folder), lambda warning: None)
    exam = Exam(seed, plans, language=language, notation=named_notation(notation))
    dealer, holders = Dealer(exam), list(students) or [None] * variants
    return replace(exam, variants=tuple(dealer.deal(k, student) for k, student in enumerate(holders, 1)))


def drawn_exercises(
    type_name, variants=4, seed="1", language="en", notation="tableau", folder=".", **options
):
    table = {"type": type_name, **options}
    exam = drawn_exam(
        table, variants=variants, seed=seed, language=language, notation=notation, folder=folder
    )
    return [exam.exercise(variant.exercises[0]) for variant in exam.variants]


def model_answers(exercise):
    return {name: part.kind.write(part.key) for name, part in exercise.parts.items()}


def marked(exercise, answers, policy=None):
    """The marks by part. An answer is typed text, or a value of its part's kind."""
    parts = exercise.parts
    typed = {k: v if isinstance(v, str) else parts[k].kind.write(v) for k, v in answers.items()}
    points = {name: part.weight for name, part in parts.items()}
    return {mark.id: mark for mark in mark_exercise(exercise, points, typed, policy or Policy())}


def perfect_file(variant):
    """An answer file with the variant's model answers."""
    return "".join([f"variant: {variant.id}\n", *(f"{p.id}: {p.answer}\n" for p in variant.parts)])
