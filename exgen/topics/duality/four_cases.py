"""Which of the four cases of duality holds, with a certificate for the primal and one for the dual.

A programme has either a feasible point or a ray of its dual, never both. So each certificate is one
vector, and neither its prompt nor its box says which of the two it will be.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from math import gcd
from typing import TYPE_CHECKING, Any

from exgen.answers import Choice, Numbers
from exgen.answers.box_contents import (
    Held,
    entries_of,
    members_of,
)
from exgen.answers.variable_names import lexicon
from exgen.document import formulas
from exgen.document.answer_boxes import number_box
from exgen.document.blocks import Block, Boxes, Heading, Paragraph, Together
from exgen.document.lp_blocks import programme
from exgen.document.notation import Names
from exgen.document.style import Style
from exgen.document.text import Text, joined
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp.certificates import is_ray, recession_cone
from exgen.lp.integer_pivoting import to_row
from exgen.lp.linear_algebra import unit_vector
from exgen.lp.numbers import ONE, ZERO, Vector, dot, strings, vector
from exgen.lp.program import LinearProgram
from exgen.lp.solve import solve
from exgen.questions import narration
from exgen.questions.evidence import violation
from exgen.questions.exercise import Instance
from exgen.questions.given_programme import Adoptive
from exgen.questions.options import Options, generator_options
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, wrong
from exgen.questions.substitution import combination, substituted, worked_out
from exgen.topics.duality.construct_four_cases import drawn_case

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

# Whether the primal, and the dual, is feasible.
CASES = {
    "both-optimal": (True, True),
    "primal-unbounded": (True, False),
    "dual-unbounded": (False, True),
    "both-infeasible": (False, False),
}
SIDES = ("primal", "dual")


@dataclass(frozen=True)
class EitherVector(Numbers):
    """A value for each of `names`, or for each of `others`."""

    others: Names = ()

    @property
    def _lengths(self) -> tuple[int, int]:
        return len(self.names), len(self.others)

    def _read(self, text: str) -> Vector:
        for names in (self.names, self.others):
            if lexicon(names).pattern.search(text):
                return Numbers(names)._read(text)
        return super()._read(text)

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        """For the longer of the two; the shorter leaves the last ones empty."""
        return (Boxes(tuple(number_box(j + 1) for j in range(max(self._lengths))), label),)

    def _from_boxes(self, held: Held) -> str:
        return entries_of(held, range(1, max([*members_of(held), min(self._lengths)]) + 1))

    def _hint(self, style: Style) -> Text:
        first, second = ("; ".join(name.typed for name in names) for names in (self.names, self.others))
        return style.say("status.hint", first=first, second=second)


class Status(Adoptive):
    name = "status"
    summary = "which of the four primal/dual cases holds, proved by points, a ray or Farkas multipliers"
    takes = generator_options("sense", "form", "max_coefficient", variables=(3, 3, 6), constraints=(3, 3, 6))
    demand = 20
    instructs = False

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        case = lot.spread(list(CASES))
        problem, primal, dual = drawn_case(Shape.of(options), lot.stream, *CASES[case])
        return Instance(problem, {"case": case, "primal": strings(primal), "dual": strings(dual)})

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        feasible, proofs = zip(*map(_certificate, (problem, problem.dual())), strict=True)
        case = next(case for case, states in CASES.items() if states == feasible)
        return Instance(
            problem, {"given": True, "case": case, **dict(zip(SIDES, map(strings, proofs), strict=True))}
        )

    @cached_property
    def sides(self) -> dict[str, Side]:
        problem, style = self.problem, self.style
        programs = {"primal": problem, "dual": problem.dual()}
        x = tuple(name._replace(aliases=(*name.aliases, f"d{j}")) for j, name in enumerate(self.names, 1))
        names = {"primal": x[: problem.n], "dual": style.notation.duals(problem.m)}
        return {
            name: Side(
                name,
                programs[name],
                programs[other],
                names[name],
                names[other],
                feasible,
                vector(self.data[name]),
                style,
            )
            for name, other, feasible in zip(SIDES, SIDES[::-1], CASES[self.data["case"]], strict=True)
        }

    def vet_drawn(self) -> None:
        require(all(self.problem.b) and all(self.problem.c), "no zero in b or c")
        for side in self.sides.values():
            size = len(side.key)
            guesses = [(ZERO,) * size, (ONE,) * size, *(unit_vector(size, k) for k in range(size))]
            require(side.is_proof(side.key), "a certificate")
            require(not any(map(side.is_proof, guesses)), "no certificate that can be read off")

    def numbers(self) -> Sequence[Fraction]:
        return [number for side in self.sides.values() for number in side.key]

    def particulars(self) -> Sequence[Block]:
        style = self.style
        notes = [narration.dual_convention(style), style.say("status.signs")]
        return [
            Paragraph(joined(notes), "note"),
        ]

    def ask(self) -> Sequence[Part[Any]]:
        say, cases = self.style.say, Choice.of(self.style, *CASES, prefix="status")
        parts: list[Part[Any]] = [
            Part("case", say("status.ask_case"), cases, self.data["case"], self._judge_case, room=5)
        ]
        for name, side in self.sides.items():
            kind, judge = EitherVector(side.names, others=side.other_names), partial(self._judge_proof, name)
            parts.append(
                Part(name, say(f"status.{name}.ask"), kind, side.key, judge, weight=3, room=2, unique=False)
            )
        return parts

    def _judge_case(self, case: str, earlier: Earlier) -> Judgement:
        pairs = zip(self.sides.values(), CASES[case], strict=True)
        reasons = [side.reason() for side, claimed in pairs if claimed != side.feasible]
        return wrong(joined(reasons)) if reasons else RIGHT

    def _judge_proof(self, name: str, given: Vector, earlier: Earlier) -> Judgement:
        side = self.sides[name]
        if side.is_proof(given):
            return RIGHT
        claimed = CASES[earlier["case"]][SIDES.index(name)] if earlier.get("case") else side.feasible
        if claimed != side.feasible or len(given) != len(side.key):
            return wrong(joined([self.style.say("status.other_kind"), side.reason()]), share=ZERO)
        mistake = None
        if name == "dual" and side.is_proof(_negated(given)):
            mistake = "dual-sign" if side.feasible else "wrong-direction"
        return wrong(side.fault(given), mistake, share=ZERO)

    def solution(self) -> Sequence[Block]:
        style, dual = self.style, self.sides["dual"]
        shown = programme(dual.program, style, dual.names, objective="w", numbered=True)
        return [
            Together((style.paragraph("status.idea"), shown)),
            *(side.steps() for side in self.sides.values()),
            Paragraph(style.say(f"status.so.{self.data['case']}"), "result"),
            style.note("status.others"),
        ]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem, (feasible, dual_feasible) = self.problem, CASES[keys["case"]]
        first, other, way = keys["primal"], keys["dual"], 1 if problem.sense == "max" else -1
        if feasible:
            second.require(len(first) == problem.n and second.is_feasible(problem, first), "x is feasible")
        else:
            aimless = replace(problem, c=(ZERO,) * problem.n)
            sound = len(first) == problem.m and second.is_dual_feasible(aimless, first)
            total = second.column(problem.b).dot(second.column(first)) if sound else 0
            second.require(way * total < 0, "the multipliers give a contradiction")
        if dual_feasible:
            second.require(
                len(other) == problem.m and second.is_dual_feasible(problem, other), "y is dual feasible"
            )
        else:
            cone = replace(problem, rows=tuple(replace(row, b=ZERO) for row in problem.rows), constant=ZERO)
            sound = len(other) == problem.n and second.is_feasible(cone, other)
            second.require(sound and way * second.value(cone, other) > 0, "the ray improves z for ever")


@dataclass(frozen=True)
class Side:
    """The primal or the dual. Its `key` is a point if it is feasible, and else a ray of the `other`."""

    name: str
    program: LinearProgram
    other: LinearProgram
    names: Names
    other_names: Names
    feasible: bool
    key: Vector
    style: Style

    def is_proof(self, given: Vector) -> bool:
        if self.feasible:
            return len(given) == self.program.n and self.program.is_feasible(given)
        # Farkas multipliers give the same contradiction with all their signs changed.
        return is_ray(self.other, given) or (self.name == "primal" and is_ray(self.other, _negated(given)))

    def fault(self, given: Vector) -> Text:
        """Why a vector of the right kind is no proof."""
        program, dual = self.program, self.name == "dual"
        if self.feasible:
            return violation(program, given, self.names, self.style, dual=dual) or Text()
        broken = violation(recession_cone(self.other), given, self.other_names, self.style, dual=not dual)
        total = worked_out(self.other.c, given)
        relation = ">" if self.other.sense == "max" else "<"
        idle = self.style.say(f"status.{self.name}.idle", total=total, relation=relation)
        return joined([self.style.say(f"status.{self.name}.as_ray"), broken]) if broken else idle

    def reason(self) -> Text:
        say = self.style.say
        if self.feasible:
            return say(f"status.{self.name}.feasible", point=self.key)
        relation = r"\le" if self.program.sense == "max" else r"\ge"
        total = combination(self.program, self.key, self.names, relation)
        gain = formulas.comparison(dot(self.other.c, self.key), ZERO)
        return say(f"status.{self.name}.infeasible", point=self.key, sum=total, gain=gain)

    def steps(self) -> Block:
        blocks: list[Block] = [Heading(self.style.say(f"status.{self.name}.title")), Paragraph(self.reason())]
        if self.feasible:
            blocks.append(substituted(self.program, self.key, self.names, self.style))
        return Together(tuple(blocks))


def _negated(values: Vector) -> Vector:
    return tuple(-value for value in values)


def _certificate(program: LinearProgram) -> tuple[bool, Vector]:
    """Whether it is feasible, and a point of it or the smallest whole ray of its dual."""
    solution = solve(program)
    if solution.status != "infeasible":
        return True, solution.x
    whole = to_row(solution.farkas)[:-1]
    ray = vector(entry // gcd(*whole) for entry in whole)
    return False, ray if program.sense == "max" else _negated(ray)
