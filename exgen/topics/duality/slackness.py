"""Is a candidate optimal? Complementary slackness, from x to y or from y to x."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exgen.answers import Choice, IndexSet, Numbers
from exgen.document import formulas
from exgen.document.blocks import Block, Formula, Heading, Paragraph, Together
from exgen.document.messages import Argument
from exgen.document.notation import Names, latex_of, notation, symbol
from exgen.document.text import Text, joined, math
from exgen.errors import InputError
from exgen.generate.optimum_kinds import drawn_optimum, require_promised_optimum
from exgen.generate.promises import require_answers
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp import certificates
from exgen.lp.geometry import optimal_vertices
from exgen.lp.linear_algebra import rank, solve_system, unit_vector
from exgen.lp.numbers import ONE, ZERO, Vector, dot, strings, vector
from exgen.lp.program import Constraint, LinearProgram, has_sign
from exgen.lp.solver import solve
from exgen.questions import narration
from exgen.questions.common_parts import reweighted, row_names, with_origins
from exgen.questions.dual_parts import written_row
from exgen.questions.evidence import violation
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.given_programme import (
    Adoptive,
    is_solved_slip,
    read_option,
    refuse_if_drawn,
    vector_mistake,
)
from exgen.questions.needs import SOLUTION, Fact, is_optimum_secret, others
from exgen.questions.options import Option, Options, generator_options
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, follows, worked_from, wrong
from exgen.questions.slack_start import check_simplex_options
from exgen.questions.substitution import compared, substituted, value_written
from exgen.topics.duality.construct_candidates import candidate_of, drawn_candidate
from exgen.topics.duality.free_partner import conditions_on, line_of, written_line

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

_REWEIGHTED = {"reweighted": True}


def _side(problem: LinearProgram, options: Options) -> LinearProgram:
    return problem if options["start"] == "x" else problem.dual()


def _asks_tight(options: Options) -> bool:
    """In Ax = b every row is."""
    return bool(options["form"] != "equalities" or options["start"] != "x")


def _own_candidate(problem: LinearProgram, options: Options) -> Vector:
    plain = notation("tableau")
    names = plain.variables(problem)[: problem.n] if options["start"] == "x" else plain.duals(problem.m)
    return read_option("candidate", options["candidate"], Numbers(names), "; ".join("0" * len(names)))


def _candidate_kind(options: Options, lot: Lot) -> tuple[bool, dict[str, bool]]:
    """Whether the candidate is optimal, and "yours" if it is then the student's to supply.

    No optimum is printed if another question asks for it, for its value or for its partner.
    """
    fact, asked = SOLUTION[options["start"]], others(options)
    if fact in asked.before:
        return True, {"yours": True}
    return not is_optimum_secret(options) and lot.spread((True, False)), {}


class Slackness(Adoptive):
    """The candidate is a point of `side`, the primal or the dual; its partner is a point of the other."""

    name = "slackness"
    summary = "test a candidate by complementary slackness: tight rows, the forced dual, optimal or not"
    takes = {  # noqa: RUF012
        **generator_options(
            *("sense", "form", "max_denominator", "max_coefficient", "answers"),
            variables=(4, 2, 8),
            constraints=(4, 2, 8),
        ),
        "optimum": Option(
            "unique",
            "with degenerate, x does not force y; with multiple and start y, y does not force x",
            ("unique", "degenerate", "multiple"),
            later=("degenerate", "multiple"),
        ),
        "start": Option("x", "the candidate: x asks for y, and y asks for x", ("x", "y")),
        "candidate": Option("", 'with problem, your own candidate, such as "1/3; 0; 2"'),
    }
    demand = 40
    instructs = False

    @classmethod
    def check_options(cls, options: Options) -> None:
        check_simplex_options(Shape.of(options))

    @classmethod
    def usual_parts(cls, options: Options) -> tuple[str, ...] | None:
        yours = SOLUTION[options["start"]] in others(options).before and not options["candidate"]
        tight = ("tight",) * _asks_tight(options)
        return (*tight, "y" if options["start"] == "x" else "x") if yours else None

    @classmethod
    def reveals(cls, problem: LinearProgram, options: Options) -> Collection[Fact]:
        if not options["candidate"]:
            return ()
        found = certificates.slackness_conditions(_side(problem, options), _own_candidate(problem, options))
        return (SOLUTION[options["start"]], Fact.VALUE) if found.optimal else ()

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        refuse_if_drawn(options, "candidate")
        shape, (optimal, yours) = Shape.of(options), _candidate_kind(options, lot)
        problem, candidate = drawn_candidate(shape, lot.stream, optimal, dual=options["start"] == "y")
        return Instance(problem, {"candidate": strings(candidate), **(yours or _REWEIGHTED)})

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        from_x = options["start"] == "x"
        yours: dict[str, bool] = {}
        if options["candidate"]:
            candidate: Vector | None = _own_candidate(problem, options)
        else:
            side, (optimal, yours) = _side(problem, options), _candidate_kind(options, lot)
            if yours and solve(side).status != "optimal":
                yours = {}
            degenerate = options["optimum"] == ("degenerate" if from_x else "multiple")
            candidate = candidate_of(side, lot.stream, optimal, options["max_denominator"], degenerate)
        if candidate is None:
            cause = f"the {'programme' if from_x else 'dual'} is infeasible, so it has no candidate to test"
            raise InputError(cause, 'Correct it, or set it as type "status"')
        return Instance(problem, {"given": True, "candidate": strings(candidate), **(yours or _REWEIGHTED)})

    @property
    def from_x(self) -> bool:
        return bool(self.options["start"] == "x")

    @property
    def chooses(self) -> bool:
        """Whether a feasible partner must be picked, should the equations leave a choice."""
        return bool(self.options["optimum"] != "unique")

    @property
    def asked(self) -> str:
        return "y" if self.from_x else "x"

    @cached_property
    def side(self) -> LinearProgram:
        return _side(self.problem, self.options)

    @property
    def other(self) -> LinearProgram:
        return self.problem.dual() if self.from_x else self.problem

    @cached_property
    def candidate(self) -> Vector:
        return vector(self.data["candidate"])

    @cached_property
    def conditions(self) -> certificates.Slackness:
        return certificates.slackness_conditions(self.side, self.candidate)

    @cached_property
    def equations(self) -> list[tuple[Vector, Fraction]]:
        """The other programme's rows that must be tight."""
        return [(self.other.rows[j].a, self.other.rows[j].b) for j in self.conditions.tight_dual_rows]

    @cached_property
    def partner(self) -> Vector | None:
        """A solution of the equations; where they leave a choice, a feasible one if there is any."""
        found = self.conditions
        if found.y is not None or not found.solvable:
            return found.y
        return solve(self.other).x if found.optimal else self._solution(found.tight_rows)

    @cached_property
    def both_names(self) -> tuple[Names, Names]:
        """The variables of the candidate, and of its partner."""
        x, y = self.names[: self.problem.n], self.style.notation.duals(self.problem.m)
        return (x, y) if self.from_x else (y, x)

    @cached_property
    def letters(self) -> dict[str, Argument]:
        x, y = self.style.notation.spelt("x"), symbol(self.style.notation.dual)
        return {"known": rf"\hat{{{x if self.from_x else y}}}", "sought": y if self.from_x else x}

    def _say(self, key: str, **arguments: Argument) -> Text:
        """The message for this start, or the one that both share."""
        own = f"slackness.{self.options['start']}.{key}"
        key = own if own in self.style.catalogue.messages else f"slackness.{key}"
        return self.style.say(key, **self.letters, **arguments)

    def _system(self, tight: Collection[int]) -> list[tuple[Vector, Fraction]]:
        m = self.side.m
        return [*((unit_vector(m, i), ZERO) for i in range(m) if i not in tight), *self.equations]

    def _solution(self, tight: Collection[int]) -> Vector | None:
        system = self._system(tight)
        return solve_system([a for a, _ in system], [b for _, b in system], self.side.m)

    def vet_drawn(self) -> None:
        found, shape = self.conditions, Shape.of(self.options)
        if found.optimal or not self.chooses:
            require_promised_optimum(drawn_optimum(self.problem), shape)
        if self.chooses:
            require(self.partner, "a candidate that has a partner")
            require_answers((*self.candidate, *(self.partner or ())), shape.answers)
            return
        require(found.feasible and found.y is not None, "a candidate that forces its partner")
        size, forced = len(found.tight_dual_rows), found.y or ()
        require(len(found.tight_rows) == size == sum(map(bool, forced)), "a non-degenerate candidate")
        require_answers((*self.candidate, *forced), shape.answers)

    def numbers(self) -> Sequence[Fraction]:
        partner = self.partner or (ZERO,) * self.side.m
        sides = [dot(row.a, self.candidate) for row in self.side.rows]
        return [*self.candidate, *sides, *partner, *(dot(row.a, partner) for row in self.other.rows)]

    def particulars(self) -> Sequence[Block]:
        return [
            Paragraph(self._say("yours" if self.data.get("yours") else "candidate", point=self.candidate)),
            Paragraph(narration.dual_convention(self.style), "note"),
        ]

    def reworked(self, found: Mapping[Fact, Any]) -> Exercise | None:
        own = found.get(SOLUTION[self.options["start"]]) if self.data.get("yours") else None
        return own and replace(
            self, instance=Instance(self.problem, {**self.data, "candidate": strings(own)})
        )

    def ask(self) -> Sequence[Part[Any]]:
        found, say = self.conditions, self._say
        rows, tight = IndexSet(row_names(self.side.m, self.side)), frozenset(found.tight_rows)
        has_equality = len(self.side.slack_rows) < self.side.m
        prompt = joined([say("ask_tight"), *([say("equalities")] if has_equality else [])])
        kind, label = Numbers(self.both_names[1], optional=self.given), math(f"{self.letters['sought']} =")
        forced = found.y is not None or not found.solvable
        key, judge = self.partner, self._judge_partner
        partner = Part(
            self.asked,
            say("ask_choice" if self.chooses else "ask_yours" if self.data.get("yours") else "ask_partner"),
            kind,
            key,
            judge,
            label,
            4,
            4,
            unique=forced,
            judge_none=self._judge_no_partner,
        )
        verdict, yes_no = "yes" if found.optimal else "no", Choice.whether(self.style, "optimal")
        parts: list[Part[Any]] = [
            *[Part("tight", prompt, rows, tight, self._judge_tight, room=2, unique=self._has_one_tight_set)]
            * _asks_tight(self.options),
            partner,
            Part(
                "optimal",
                say("ask_optimal"),
                yes_no,
                verdict,
                self._judge_verdict,
                room=2,
            ),
        ]
        parts = reweighted(parts, self.data, x="9/2", y="9/2", optimal="1/2")
        return with_origins(
            parts, **{self.asked: worked_from("tight")}, optimal=worked_from("tight", self.asked)
        )

    @cached_property
    def _tight_at_optima(self) -> set[frozenset[int]]:
        """The student may have found another optimal vertex."""
        rows = list(enumerate(self.side.rows))
        return {frozenset(i for i, row in rows if not row.slack(x)) for x in optimal_vertices(self.side)}

    def _has_one_tight_set(self) -> bool:
        return not self.data.get("yours") or len(self._tight_at_optima) < 2

    def _judge_tight(self, given: frozenset[int], earlier: Earlier) -> Judgement:
        differences = given.symmetric_difference(self.conditions.tight_rows)
        if not differences or (self.data.get("yours") and given in self._tight_at_optima):
            return RIGHT
        i = min(differences)
        found = compared(self.side.rows[i], self.candidate)
        return wrong(
            self._say("not_tight" if i in given else "is_tight", i=i + 1, found=found),
            slip=self._is_near(given) or None,
        )

    def _is_near(self, tight: frozenset[int]) -> bool:
        """One row too many, one too few, or one for another."""
        true = set(self.conditions.tight_rows)
        return bool(tight) and max(len(tight - true), len(true - tight)) == 1

    def _leads_nowhere(self, earlier: Earlier) -> bool:
        """Whether a slip in her tight rows gives equations that have no solution."""
        own = earlier.get("tight")
        return own is not None and self._is_near(own) and self._solution(own) is None

    def _judge_no_partner(self, earlier: Earlier) -> Judgement:
        """A row too few is easily guessed, so "none" is a step that she was spared."""
        if self.partner is None:
            return RIGHT
        return wrong(
            self._say("spared") if self._leads_nowhere(earlier) else self.style.say("feedback.exists")
        )

    def _judge_partner(self, given: Vector, earlier: Earlier) -> Judgement:
        if given == self.partner:
            return RIGHT
        if (fault := self._partner_fault(given)) is None:
            if not (self.chooses and self.conditions.optimal) or self.other.is_feasible(given):
                return RIGHT
            broken = _broken(self.other, given, self.both_names[1])
            return wrong(self._say("other_choice", broken=broken, point=self.partner or ()), share=ONE)
        if self._follows_tight(given, earlier):
            return follows(self._say("from_tight"))
        if self.partner is None:
            return wrong(fault)
        mistake = vector_mistake(given, self.partner, dual=self.from_x)
        slacks = tuple(row.slack(self.candidate) for row in self.side.rows)
        if mistake is None and self.from_x and any(given) and given in (self.candidate, slacks):
            mistake = "primal-for-dual"
        return wrong(fault, mistake)

    def _partner_fault(self, given: Vector) -> Text | None:
        known, sought = map(latex_of, self.both_names)
        for i in self.conditions.zero_duals:
            if given[i]:
                found = compared(self.side.rows[i], self.candidate)
                return self._say("must_vanish", i=i + 1, found=found, name=sought[i], given=given[i])
        for j in self.conditions.tight_dual_rows:
            row = self.other.rows[j]
            if row.slack(given):
                equation = written_row(replace(row, rel="="), sought)
                return self._say(
                    "must_bind", name=known[j], value=self.candidate[j], row=equation, given=dot(row.a, given)
                )
        return None

    def _follows_tight(self, given: Vector, earlier: Earlier) -> bool:
        """Whether the student's own tight rows give it, by a system that is no smaller."""
        own = earlier.get("tight")
        if own is None or not any(given) or len(own) < len(self.equations):
            return False
        system = self._system(own)
        settled = self._is_near(own) or rank([a for a, _ in system]) == self.side.m
        return settled and all(dot(a, given) == b for a, b in system)

    def _judge_verdict(self, answer: str, earlier: Earlier) -> Judgement:
        found, own = self.conditions, earlier.get(self.asked)
        if (answer == "yes") == found.optimal:
            return RIGHT
        if own is None and answer == "no" and self._leads_nowhere(earlier):
            return follows(self._say("from_tight"))
        if own is None or not found.feasible:
            return wrong(self._reason())
        broken = violation(self.other, own, self.both_names[1], self.style, dual=self.from_x)
        if broken and answer == "yes":
            return wrong(broken, "feasibility-unchecked")
        honest = self._follows_tight(own, earlier) or is_solved_slip(own, self.partner or (), self.equations)
        if honest and found.y is not None and (answer == "no") == bool(broken):
            return follows(self._say("from_partner"))
        return wrong(self._reason())

    def _reason(self) -> Text:
        """Why the candidate is optimal, or is not."""
        found, partner = self.conditions, self.partner
        if not found.feasible:
            return self._say("infeasible", broken=_broken(self.side, self.candidate, self.both_names[0]))
        if partner is None:
            return self._say("contradiction")
        if found.optimal:
            return self._say("optimal", point=partner, sum=value_written(self.other, partner))
        broken = _broken(self.other, partner, self.both_names[1])
        return self._say("not_optimal" if found.y else "none_feasible", point=partner, broken=broken)

    def solution(self) -> Sequence[Block]:
        style, found, say = self.style, self.conditions, self._say
        known, sought = self.both_names
        symbols = latex_of(sought)
        equations = [f"{symbols[i]} = 0" for i in found.zero_duals]
        equations += [written_row(Constraint(a, "=", b), symbols) for a, b in self.equations]
        blocks: list[Block] = [
            Together((Heading(say("step_tight")), substituted(self.side, self.candidate, known, style))),
            Together(
                (Heading(say("step_forced")), Paragraph(say("rule")), Formula(tuple(equations or [""])))
            ),
        ]
        if self.partner is not None:
            check = substituted(self.other, self.partner, sought, style)
            blocks += [*self._solved(self.partner), Together((Heading(say("step_check")), check))]
        return [*blocks, Paragraph(self._reason(), "result")]

    def _solved(self, partner: Vector) -> list[Block]:
        found, say = self.conditions, self._say
        if found.y is not None or not self.chooses:
            return [Paragraph(say("several" if found.y is None else "solved", point=partner))]
        if (line := line_of(self._system(found.tight_rows), self.side.m)) is None:
            return [Paragraph(say("chosen", point=partner))]
        k, point, direction = line
        ending = say("line_met", t=partner[k], point=partner) if found.optimal else say("line_unmet")
        return [
            Paragraph(say("line", name=self.both_names[1][k].latex, line=written_line(point, direction))),
            Formula(conditions_on(self.other, point, direction) or ("",)),
            *[Paragraph(ending)] * found.feasible,
        ]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem, point, partner = self.problem, self.candidate, keys[self.asked]
        A, b, c = second.matrix(problem.A), second.column(problem.b), second.column(problem.c)
        free = [sign == "free" for sign in problem.signs]
        if not self.from_x:
            A, b, c, free = A.T, c, b, [row.rel == "=" for row in problem.rows]
        gaps = A * second.column(point) - b
        tight = [i for i, gap in enumerate(gaps) if gap == 0]
        second.require(keys.get("tight", set(tight)) == set(tight), "the tight rows are those without slack")
        binding = [j for j, value in enumerate(point) if value or free[j]]
        system = A.extract(tight, binding).T
        solvable = system.rank() == system.row_join(c.extract(binding, [0])).rank()
        second.require(
            solvable == (partner is not None), "the equations have a solution just if one is given"
        )
        proved = False
        if partner is not None:
            excess = A.T * second.column(partner) - c
            products = [
                *(gap * v for gap, v in zip(gaps, partner, strict=True)),
                *(excess[j] for j in binding),
            ]
            second.require(not any(products), "the pair is complementary")
            x, y = (point, partner) if self.from_x else (partner, point)
            proved = second.is_feasible(problem, x) and second.is_dual_feasible(problem, y)
            if not proved and system.rank() < len(tight) and second.is_feasible(self.side, point):
                self._audit_beaten(second)
        second.require(
            keys["optimal"] == ("yes" if proved else "no"), "it is optimal just if both are feasible"
        )

    def _audit_beaten(self, second: SecondOpinion) -> None:
        """Where the equations leave a choice, the solver offers a better point, checked by substitution."""
        side, found = self.side, solve(self.side)
        value, way = second.value(side, self.candidate), 1 if side.sense == "max" else -1
        better = found.x
        if found.ray:
            step = 1 + abs((value - side.value(found.x)) / dot(side.c, found.ray))
            better = tuple(v + step * d for v, d in zip(found.x, found.ray, strict=True))
        gain = way * (second.value(side, better) - value)
        second.require(second.is_feasible(side, better) and gain > 0, "a better point exists")


def _broken(program: LinearProgram, point: Vector, names: Names) -> str:
    """The first sign condition or row that the point breaks."""
    for name, value, sign in zip(names, point, program.signs, strict=True):
        if not has_sign(value, sign):
            return f"{name.latex} {formulas.RELATION[sign[:2]]} 0"
    return written_row(next(row for row in program.rows if not row.holds(point)), latex_of(names))
