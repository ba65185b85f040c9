"""The parts `pivot1`, `tableau1`, … of a run of the primal or dual simplex method.

A student is followed along two tracks: the sound one, which the rule allows, and their own, slips
included. An answer on the first is right, and one on the second follows through.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from exgen.answers import Exchange, TableauOf
from exgen.document.blocks import Block, Together
from exgen.document.lp_blocks import Frame
from exgen.document.style import Style
from exgen.document.text import Text, joined
from exgen.lp.numbers import ZERO, Grid, split_m
from exgen.lp.pivot_rules import Rule, Run, dual_pivots, primal_pivots
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions.parts import RIGHT, Earlier, Judgement, NextPivot, Part, follows, grouped, wrong
from exgen.topics.simplex.tableau_comparison import aligned, diagnosis, is_honest, same_rows


class Position(NamedTuple):
    """Where a student stands before a pivot. `own` is None once their work cannot be followed."""

    sound: Tableau
    own: Tableau | None


def _no_start(earlier: Earlier) -> Tableau | None:
    return None


@dataclass(frozen=True)
class Pivoting:
    """`first` numbers the first pivot. `own_start` is the student's own first tableau, if asked for, and
    `sound_start` the right one for her, where several are right."""

    run: Run
    frame: Frame
    first: int = 1
    own_start: Callable[[Earlier], Tableau | None] = _no_start
    sound_start: Callable[[Earlier], Tableau | None] = _no_start

    def parts(self) -> list[Part[Any]]:
        say, run = self.frame.style.say, self.run
        free = run.rule is Rule.ANY
        dictionary = "_dictionary" if self.frame.style.notation.layout == "dictionary" else ""
        parts: list[Part[Any]] = []
        for k, (pivot, tableau) in enumerate(zip(run.pivots, run.tableaux[1:], strict=True)):
            number = self.first + k
            # Under "any" a shorter path may exist, and its remaining parts are then answered "none".
            stop = partial(self._judge_stop, k) if free else None
            ask = say("pivoting.ask_dual_pivot" if run.dual else "pivoting.ask_pivot", k=number)
            exchange = Exchange(self.frame.names, leaving_first=run.dual, optional=free)
            judge = partial(self._judge_pivot, k)
            parts.append(
                Part(f"pivot{number}", ask, exchange, pivot, judge, unique=not free, judge_none=stop)
            )
            ask, key = say(f"pivoting.ask_tableau{dictionary}", k=number), self._grid(tableau)
            grid, mark = (
                TableauOf(self.frame, len(tableau.basis), optional=free),
                partial(self._judge_tableau, k),
            )
            parts.append(
                Part(f"tableau{number}", ask, grid, key, mark, weight=2, unique=not free, judge_none=stop)
            )
        parts = [replace(part, next_pivot=partial(self._next_pivot, k // 2)) for k, part in enumerate(parts)]
        run_parts = one_run(parts, self.frame.style)
        if run.ending != "unfinished":
            return run_parts
        first = say("pivoting.ask_first", count=len(run.pivots))
        return grouped(joined([first, say(f"pivoting.ask_run{dictionary}")]), run_parts)

    def own_last(self, earlier: Earlier) -> Tableau | None:
        """The last tableau as the student wrote it, if they did and it can be carried on from."""
        steps = len(self.run.pivots)
        return self._position(steps, earlier).own if f"tableau{self.first + steps - 1}" in earlier else None

    def sound_last(self, earlier: Earlier) -> Tableau:
        """Where the student's legal choices lead, without her slips."""
        return self._position(len(self.run.pivots), earlier).sound

    def blank_start(self) -> Block:
        """Room for the first tableau, which is not asked for."""
        style = self.frame.style
        layout = "dictionary" if style.notation.layout == "dictionary" else "tableau"
        return Together((style.note(f"pivoting.first_{layout}"), self.frame.blank(len(self.run.last.basis))))

    def rule_text(self) -> Text:
        """The sentence that states the sheet's pivot rule."""
        method = "dual" if self.run.dual else "primal"
        return self.frame.style.say(f"rule.{method}.{self.run.rule.value}")

    def _next_pivot(self, k: int, earlier: Earlier) -> NextPivot:
        """By the pivot that she chose if the rule allows it, and from the sound tableau if hers is stuck."""
        sound, own = self._position(k, earlier)
        start, chosen = own if own and self._allowed(own) else sound, earlier.get(f"pivot{self.first + k}")
        pivots = sorted(self._allowed(start), key=lambda pivot: pivot != chosen)[:1]
        ending = "unfinished" if pivots else self.run.ending
        run = Run((start, *map(start.pivot, pivots)), tuple(pivots), ending, self.run.rule, self.run.dual)
        return NextPivot(run, self.frame)

    def _grid(self, tableau: Tableau) -> Grid:
        return self.frame.style.notation.grid(tableau)

    def _allowed(self, tableau: Tableau, rule: Rule | None = None) -> list[Pivot]:
        rule = rule or self.run.rule
        if self.run.dual:
            return dual_pivots(tableau, rule)
        return primal_pivots(tableau, rule, self.run.tableaux[0].basis)

    def _next(self, tableau: Tableau | None, chosen: Pivot | None) -> list[Tableau]:
        """Where a tableau leads: by the chosen pivot, or else by those that the rule allows."""
        if tableau is None:
            return []
        pivots = [chosen] if chosen and tableau.can_pivot(chosen) else self._allowed(tableau)
        return [tableau.pivot(pivot) for pivot in pivots]

    def _sound_next(self, k: int, sound: Tableau, chosen: Pivot | None) -> list[Tableau]:
        if self.run.rule is not Rule.ANY:
            return [self.run.tableaux[k + 1]]
        return self._next(sound, chosen if chosen in self._allowed(sound) else None)

    def _position(self, steps: int, earlier: Earlier) -> Position:
        start = self.sound_start(earlier) or self.run.tableaux[0]
        position = Position(start, self.own_start(earlier) or start)
        for k in range(steps):
            step = position, earlier.get(f"pivot{self.first + k}"), earlier.get(f"tableau{self.first + k}")
            if k not in self._followed or self._followed[k][0] != step:
                self._followed[k] = step, self._after(k, *step)
            position = self._followed[k][1]
        return position

    @cached_property
    def _followed(self) -> dict[int, tuple[object, Position]]:
        """The latest try at each pivot and where it led, since every later part asks again."""
        return {}

    def _after(self, k: int, position: Position, chosen: Pivot | None, typed: Grid | None) -> Position:
        sound, own = position
        rights = self._sound_next(k, sound, chosen) or [sound]
        if (right := self._among(typed, rights)) is not None:
            return Position(right, right)
        expected = self._next(own, chosen)
        if typed is None:
            return Position(rights[0], expected[0] if expected else None)
        return Position(rights[0], self._carried(typed, [*expected, *self._next(own, None), *rights], own))

    def _among(self, typed: Grid | None, tableaux: list[Tableau]) -> Tableau | None:
        """The tableau that the typed rows are, in any order."""
        for tableau in tableaux if typed is not None else ():
            if same_rows(typed or (), self._grid(tableau)):
                return tableau
        return None

    def _carried(self, typed: Grid, targets: list[Tableau], before: Tableau | None) -> Tableau | None:
        """A wrong tableau as a starting point, if it is an honest try at one of the targets."""
        if before is not None and self._among(typed, [before]):
            return None
        for target in dict.fromkeys(targets):
            if (own := own_tableau(typed, target, self.frame)) is not None:
                return own
        return None

    def _judge_stop(self, k: int, earlier: Earlier) -> Judgement:
        sound = self._position(k, earlier).sound
        if self.run.dual:
            proved = not all(map(sound.dual_ratios, sound.infeasible_rows()))
        else:
            proved = sound.is_feasible() and bool(sound.unbounded_columns())
        return (
            RIGHT if proved or not self._allowed(sound) else wrong(self.frame.style.say("pivoting.not_over"))
        )

    def _judge_pivot(self, k: int, pivot: Pivot, earlier: Earlier) -> Judgement:
        sound, own = self._position(k, earlier)
        if pivot in self._allowed(sound):
            return RIGHT
        if own is not None and pivot in self._allowed(own):
            return follows(self.frame.style.say("pivoting.from_own"))
        return self.pivot_fault(own or sound, pivot)

    def pivot_fault(self, tableau: Tableau, pivot: Pivot) -> Judgement:
        say, names = self.frame.style.say, self.frame.names
        both = {"entering": names[pivot.entering].latex, "leaving": names[pivot.leaving].latex}
        if pivot.entering in tableau.basis:
            return wrong(say("pivoting.already_basic", **both), share=ZERO)
        if pivot.leaving not in tableau.basis:
            return wrong(say("pivoting.not_basic", **both), share=ZERO)
        if pivot in self._allowed(tableau, Rule.ANY):
            if not self._allowed(tableau):  # only after a slip
                return wrong(say("pivoting.rule_stops"), share=ZERO)
            wanted = self._allowed(tableau)[0]
            instead = {"entering": names[wanted.entering].latex, "leaving": names[wanted.leaving].latex}
            return wrong(say("pivoting.against_rule", **instead), share=ZERO)
        return (self._dual_fault if self.run.dual else self._primal_fault)(tableau, pivot, both)

    def _primal_fault(self, tableau: Tableau, pivot: Pivot, both: dict[str, str]) -> Judgement:
        say, (entering, leaving) = self.frame.style.say, pivot
        if entering not in tableau.improving():
            evidence = say("pivoting.no_gain", **both, cost=tableau.costs[entering])
            return wrong(evidence, "wrong-direction" if tableau.gain(entering) < (0, 0) else None, share=ZERO)
        row, ratios = tableau.basis.index(leaving), tableau.ratios(entering)
        if row in ratios:
            evidence = say("pivoting.ratio", **both, ratio=ratios[row], least=min(ratios.values()))
        else:
            evidence = say("pivoting.not_positive", **both, entry=tableau.body[row][entering])
        return wrong(evidence, "ratio-test", near=tuple(self._allowed(tableau)))

    def _dual_fault(self, tableau: Tableau, pivot: Pivot, both: dict[str, str]) -> Judgement:
        say, row = self.frame.style.say, tableau.basis.index(pivot.leaving)
        if row not in tableau.infeasible_rows():
            return wrong(say("pivoting.not_negative_row", **both, value=tableau.rhs[row]), share=ZERO)
        ratios = tableau.dual_ratios(row)
        if pivot.entering in ratios:
            evidence = say(
                "pivoting.dual_ratio", **both, ratio=ratios[pivot.entering], least=min(ratios.values())
            )
        else:
            evidence = say("pivoting.not_negative", **both, entry=tableau.body[row][pivot.entering])
        by_rule = any(pivot.leaving == allowed.leaving for allowed in self._allowed(tableau))
        return wrong(evidence, "ratio-test", share=(ZERO + by_rule) / 2)

    def _has_other_corner(self, own: Tableau | None, sound: Tableau) -> bool:
        """Whether only the sign of z is wrong. That is a habit: kept up, it is still one slip."""
        if own is None or self._among(grid := self._grid(own), [sound]):
            return False
        return self._among(_other_corner(grid), [sound]) is not None

    def _judge_tableau(self, k: int, typed: Grid, earlier: Earlier) -> Judgement:
        sound, own = self._position(k, earlier)
        chosen = earlier.get(f"pivot{self.first + k}")
        rights = self._sound_next(k, sound, chosen)
        if self._among(typed, rights):
            return RIGHT
        carried = self._next(own, chosen)
        kept_up = self._has_other_corner(own, sound) and self._among(_other_corner(typed), rights)
        if kept_up or self._among(typed, carried + self._next(own, None)):
            return follows(self.frame.style.say("pivoting.from_own"))
        steps = [(sound, right) for right in rights] + [(own or sound, after) for after in carried]
        if not steps:
            return wrong(self.frame.style.say("pivoting.over"), share=ZERO)
        return diagnosis(typed, steps, self.frame)


def one_run(parts: list[Part[Any]], style: Style) -> list[Part[Any]]:
    """Pivots and their tableaux as one question, which does not say how many there are."""
    dictionary = "_dictionary" if style.notation.layout == "dictionary" else ""
    briefs = {"pivot": "pivoting.brief_pivot", "tableau": f"pivoting.brief_tableau{dictionary}"}
    named = (
        replace(part, brief=style.say(briefs[part.kind.name], k=part.id.removeprefix(part.kind.name)))
        for part in parts
    )
    return grouped(style.say(f"pivoting.ask_run{dictionary}"), named)


def _other_corner(grid: Grid) -> Grid:
    *body, costs = grid
    return (*body, (*costs[:-1], -costs[-1]))


def own_tableau(typed: Grid, target: Tableau, frame: Frame) -> Tableau | None:
    """The typed numbers under the target's basis, if they are an honest try at it."""
    notation = frame.style.notation
    right = notation.grid(target)
    *body, costs = rows = aligned(typed, right)
    if not is_honest(rows, right, target.basis):
        return None
    plain = tuple(tuple(split_m(entry)[0] for entry in row) for row in body)
    return Tableau.from_entries(target.sense, target.basis, plain, notation.signed(costs, target.sense))
