"""`exgen check`: verifying a built exam by a route that shares no algorithm with the one that made it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from exgen.answers.kind import Unreadable
from exgen.exam.chain import Chain
from exgen.exam.dealing import variant_id
from exgen.exam.pilot import MAX_SHARE_GAP
from exgen.exam.sources import Constructed, Varied, chains, question_traits
from exgen.exam.stored import Exam, StoredExercise, Variant
from exgen.generate.shape import Unsuitable
from exgen.parallel import mapped
from exgen.questions.exercise import Exercise
from exgen.questions.grader import mark_exercise
from exgen.questions.second_opinion import Disagreement, SecondOpinion


@dataclass(frozen=True)
class Findings:
    """One variant's faults, and what is needed to compare it with the others, by exercise."""

    faults: list[str]
    traits: dict[str, list[bytes]]
    shares: dict[str, Fraction]


def check_exam(exam: Exam, progress: Callable[[int], None] | None = None) -> list[str]:
    """Every fault found, in words; none for a sound exam."""
    return compare(exam.variants, mapped(examine, replace(exam, variants=()), exam.variants, progress))


def examine(exam: Exam, variant: Variant) -> Findings:
    findings = Findings([], {}, {})
    for chain in chains(exam):
        for stored in (variant.exercises[number - 1] for number in chain.plans):
            where = f"variant {variant.id}, exercise {stored.id}"
            try:
                exercise = exam.exercise(stored)
                findings.faults.extend(f"{where}: {fault}" for fault in _key_faults(exam, exercise, stored))
                _check_promises(chain, stored, exercise, findings)
            except Unsuitable as objection:
                findings.faults.append(f"{where}: a promise is broken: {objection.promise}")
            except (ArithmeticError, AssertionError, LookupError, TypeError, ValueError) as error:
                cause = f"its stored numbers make no such exercise ({type(error).__name__}: {error})"
                findings.faults.append(f"{where}: {cause}")
    if variant.id != variant_id(exam, variant.number, variant.exercises):
        findings.faults.append(f"variant {variant.id}: its numbers are not those that its id was made from")
    return findings


def _check_promises(chain: Chain, stored: StoredExercise, exercise: Exercise, findings: Findings) -> None:
    problem = stored.instance.problem
    if isinstance(chain, Varied) and problem and problem != chain.like.programme:
        chain.likeness.check(problem)
    if isinstance(chain, Constructed):
        for prefix, question in exercise.members.items():
            findings.shares[stored.id + prefix[:-1]] = chain.vetted(int(stored.id), prefix, question)
            findings.traits[stored.id + prefix[:-1]] = question_traits(question)


def _key_faults(exam: Exam, exercise: Exercise, stored: StoredExercise) -> Iterator[str]:
    answers = {part.name: part.answer for part in stored.parts if not part.spare}
    points = {part.name: part.points for part in stored.parts if not part.spare}
    for mark in mark_exercise(exercise, points, answers, exam.policy):
        if mark.verdict not in ("correct", "manual"):
            yield f"the model answer to {stored.id}.{mark.id} is marked {mark.verdict}: {mark.feedback}"
    try:
        keys = {
            name: part.kind.read(answers[name]) if name in answers and part.kind.name != "text" else part.key
            for name, part in exercise.parts.items()
        }
        exercise.audit(keys, SecondOpinion())
    except Unreadable:
        return  # reported above
    except Disagreement as claim:
        yield f"SymPy does not confirm that {claim}"


def compare(variants: Sequence[Variant], findings: Sequence[Findings]) -> list[str]:
    """Each variant's own faults, then those of the set: repeats and unequal difficulty."""
    faults = [fault for finding in findings for fault in finding.faults]
    first: dict[tuple[str, bytes], int] = {}
    for k, (variant, finding) in enumerate(zip(variants, findings, strict=True)):
        for number, found in finding.traits.items():
            twins = {first.setdefault((number, trait), k) for trait in found} - {k}
            if twins:
                faults.append(
                    f"variant {variant.id}, exercise {number}: it repeats variant {variants[min(twins)].id}"
                )
        if [(p.id, p.points) for p in variant.parts] != [(p.id, p.points) for p in variants[0].parts]:
            faults.append(f"variant {variant.id}: its parts or points differ from those of {variants[0].id}")
    for number in dict.fromkeys(number for finding in findings for number in finding.shares):
        shares = [finding.shares[number] for finding in findings if number in finding.shares]
        if max(shares) - min(shares) > 2 * MAX_SHARE_GAP:
            low, high = float(min(shares)), float(max(shares))
            faults.append(f"exercise {number}: the share of fractions runs from {low:.0%} to {high:.0%}")
    return faults
