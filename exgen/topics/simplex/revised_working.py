"""The revised simplex method, told iteration by iteration."""

from __future__ import annotations

from exgen.document import formulas
from exgen.document.blocks import Block, Formula, Heading, Items, Together
from exgen.document.lp_blocks import Frame
from exgen.document.notation import latex_of, symbol
from exgen.document.text import Text, joined
from exgen.lp.methods import Iteration, Revised
from exgen.lp.numbers import dot
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import LinearProgram
from exgen.questions import narration


def revised_steps(method: Revised, program: LinearProgram, frame: Frame) -> list[Block]:
    """Each iteration: its inverse, multipliers and reduced costs, then its direction, step and new basis."""
    style, run, last = frame.style, method.run, len(method.iterations) - 1
    blocks: list[Block] = []
    for k, iteration in enumerate(method.iterations):
        if narration.MAX_SHOWN <= k < last:
            continue
        if k > narration.MAX_SHOWN:
            blocks.append(style.paragraph("worked.left_out", count=k - narration.MAX_SHOWN))
        items = _pricing(iteration, program, frame)
        if iteration.entering is not None:
            items += _move(iteration, iteration.entering, run.rule, frame)
        if k == last:
            items.append(narration.ending(run, frame))
        heading = Heading(style.say("iterations.heading", k=k + 1))
        blocks.append(Together((heading, *_matrices(iteration, program, frame), Items(tuple(items)))))
    return blocks


def _matrices(iteration: Iteration, program: LinearProgram, frame: Frame) -> list[Block]:
    if not iteration.basis:
        return []
    B, rows = symbol(frame.style.notation.basis), program.equality_form().A
    order = ", ".join(frame.names[j].latex for j in iteration.basis)
    pieces = (
        f"{frame.style.notation.spelt('x')}_{{{B}}} = ({order})",
        f"{B} = {formulas.matrix([row[j] for j in iteration.basis] for row in rows)}",
        f"{B}^{{-1}} = {formulas.matrix(iteration.inverse)}",
    )
    return [Formula(pieces)]


def _pricing(iteration: Iteration, program: LinearProgram, frame: Frame) -> list[Text]:
    say, form, y = frame.style.say, program.equality_form(), iteration.multipliers
    costs = [
        say(
            "iterations.cost",
            name=frame.names[j].latex,
            cost=form.c[j],
            price=formulas.factor(dot(y, form.column(j))),
            reduced=reduced,
        )
        for j, reduced in enumerate(iteration.reduced_costs)
        if j not in iteration.basis
    ]
    return [
        say("iterations.values", values=iteration.values),
        say("iterations.multipliers", costs=tuple(form.c[j] for j in iteration.basis), prices=y),
        say("iterations.costs", costs=joined(costs, ", ")),
    ]


def _move(iteration: Iteration, entering: int, rule: Rule, frame: Frame) -> list[Text]:
    say, names = frame.style.say, latex_of(frame.names)
    key = "narration.enters_first" if rule is Rule.BLAND else "narration.enters_steepest"
    enters = say(key, name=names[entering], cost=iteration.reduced_costs[entering], z=frame.objective)
    items = [joined([enters, say("iterations.direction", direction=iteration.direction)])]
    if iteration.step is None or iteration.leaving is None:
        return items
    ratios = [ratio for ratio in iteration.ratios if ratio is not None]
    listed, order = ", ".join(map(formulas.number, ratios)), ", ".join(names[j] for j in iteration.new_basis)
    step = [say("iterations.step", ratios=listed, step=iteration.step, name=names[iteration.leaving])]
    if ratios.count(iteration.step) > 1:
        step.append(say("narration.lexicographic" if rule is Rule.LEXICOGRAPHIC else "narration.tie"))
    return [*items, joined([*step, say("iterations.new_basis", order=order)])]
