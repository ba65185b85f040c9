"""The simplex method by clicking: any legal pivot is carried out, and any other is explained."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from exgen.answers import TableauOf
from exgen.document.blocks import Block, Paragraph, Programme, Table
from exgen.document.lp_blocks import Frame, programme
from exgen.document.region_figure import fitted_window
from exgen.document.text import EMPTY, Text, math
from exgen.lp.numbers import Vector
from exgen.lp.pivot_rules import Ending, Rule, Run, primal_pivots
from exgen.lp.plane import boundaries, clipped
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions import narration
from exgen.questions.parts import Judgement
from exgen.server.input_boxes import tableau_grid
from exgen.server.squared_paper import SquaredPaper
from exgen.server.web_paper import Task
from exgen.topics.simplex.pivot_parts import Pivoting

MAX_PIVOTS = 40


class Entry(NamedTuple):
    text: Text
    pivot: Pivot | None = None  # what a click on it chooses
    rules: str = ""


def can_guide(task: Task) -> bool:
    """The slacks must be a feasible basis."""
    problem = task.stored.instance.problem
    if task.stored.type not in ("simplex", "optimum") or problem is None:
        return False
    problem = task.exercise.problem
    has_slacks = set(problem.signs) == {">=0"} and len(problem.slack_rows) == problem.m
    return has_slacks and Tableau.initial(problem).is_feasible()


def read_pivots(text: str) -> list[Pivot]:
    """
    >>> read_pivots(written([Pivot(0, 2), Pivot(1, 3)]))[1]
    Pivot(entering=1, leaving=3)
    """
    return [Pivot(int(a), int(b)) for a, b in re.findall(r"([0-9]{1,3})-([0-9]{1,3})", text)[:MAX_PIVOTS]]


def written(pivots: list[Pivot] | tuple[Pivot, ...]) -> str:
    return ".".join(f"{entering}-{leaving}" for entering, leaving in pivots)


@dataclass(frozen=True)
class Walk:
    program: LinearProgram
    frame: Frame
    run: Run

    @classmethod
    def along(cls, task: Task, pivots: list[Pivot]) -> Walk:
        """As far as these pivots are legal."""
        program = task.exercise.problem
        tableaux = [Tableau.initial(program)]
        for pivot in pivots:
            if pivot not in primal_pivots(tableaux[-1], Rule.ANY, ()):
                break
            tableaux.append(tableaux[-1].pivot(pivot))
        ending: Ending = "optimal" if tableaux[-1].is_optimal() else "unfinished"
        run = Run(tuple(tableaux), tuple(pivots[: len(tableaux) - 1]), ending, Rule.ANY)
        return cls(program, Frame.of(program, task.exercise.style), run)

    def statement(self) -> list[Block]:
        style = self.frame.style
        told = narration.slack_convention(self.program, style) + " " + self.frame.convention()
        return [programme(self.program, style, numbered=True), Paragraph(told, "note")]

    def ending(self) -> Text:
        """Empty while there is a pivot to make."""
        last, style = self.run.last, self.frame.style
        if unlimited := last.unbounded_columns():
            return style.say("narration.unbounded", name=self.frame.names[unlimited[0]].latex, z="z")
        return narration.ending(self.run, self.frame) if self.run.ending == "optimal" else EMPTY

    def position(self) -> Text:
        x = self.run.last.point[: self.program.n]
        return self.frame.style.say("server.guided.position", point=x, value=self.program.value(x))

    def fault(self, pivot: Pivot) -> Judgement | None:
        """Why this click is no legal pivot of the last tableau."""
        last = self.run.last
        if max(pivot) >= last.width or pivot in primal_pivots(last, Rule.ANY, ()):
            return None
        return Pivoting(self.run, self.frame).pivot_fault(last, pivot)

    def ratios(self, pivot: Pivot) -> list[Block]:
        """Of a click that failed the ratio test."""
        last = self.run.last
        is_tested = pivot.entering in last.improving() and pivot.leaving in last.basis
        return [self.frame.show(last, pivot, ratios=True)] if is_tested else []

    def step(self, k: int) -> list[Block]:
        """Pivot k, from 0: its ratios and its row operations."""
        tableau, pivot, names = self.run.tableaux[k], self.run.pivots[k], self.frame.names
        ratio = tableau.ratios(pivot.entering)[tableau.basis.index(pivot.leaving)]
        both = {"entering": names[pivot.entering].latex, "leaving": names[pivot.leaving].latex}
        return [
            self.frame.show(tableau, pivot, ratios=True),
            self.frame.style.paragraph("server.guided.step", **both, ratio=ratio),
            Paragraph(narration.row_operations(tableau, pivot, self.frame)),
        ]

    def entries(self) -> list[list[Entry]]:
        """The last tableau as the course prints it."""
        last, shown = self.run.last, self.frame.show(self.run.last)
        if isinstance(shown, Programme):
            return list(self._dictionary(shown))
        assert isinstance(shown, Table)
        grid, notation = (
            tableau_grid(TableauOf(self.frame, len(last.basis)), self.frame.style),
            self.frame.style.notation,
        )
        first = notation.objective_row == "first" and notation.layout != "cj-zj"
        pivots = {
            names[j]: Pivot(j, leaving)
            for names, leaving in zip(grid.answer[first:], last.basis, strict=False)
            for j in last.nonbasic
        }
        return [
            [Entry(cell.text, pivots.get(slot.name), slot.rules) for cell, slot in zip(*row, strict=True)]
            for row in zip(shown.rows, grid.rows, strict=True)
        ]

    def _dictionary(self, shown: Programme) -> Iterator[list[Entry]]:
        last = self.run.last
        basic = {f"{self.frame.names[j].latex} =": j for j in last.basis}
        for line in shown.lines:
            (_, constant), *terms = line.terms
            leaving = basic.get(line.left)
            yield [Entry(math(line.left)), Entry(math(constant))] + [
                Entry(math(f"{sign} {term}"), None if leaving is None else Pivot(j, leaving))
                if term
                else Entry(EMPTY)
                for (sign, term), j in zip(terms, last.nonbasic, strict=True)
            ]

    @cached_property
    def paper(self) -> SquaredPaper | None:
        return SquaredPaper(fitted_window(self.program), self.frame.names) if self.program.n == 2 else None

    def region(self) -> list[Vector]:
        return clipped(fitted_window(self.program).outline(), boundaries(self.program))

    def lines(self) -> list[tuple[int, list[Vector]]]:
        """The ends of each row's line, by its number."""
        outline, rows = fitted_window(self.program).outline(), enumerate(self.program.rows, 1)
        chords = ((i, sorted(clipped(outline, [replace(row, rel="=")]))) for i, row in rows if any(row.a))
        return [(i, ends) for i, ends in chords if len(ends) > 1]

    def vertices(self) -> list[Vector]:
        return [tableau.point[:2] for tableau in self.run.tableaux]
