"""The result of solving a programme, under the names that its file gave the variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Context
from fractions import Fraction

from exgen.document import formulas
from exgen.document.blocks import Block, Formula, Paragraph, Programme, Table, Together
from exgen.document.lp_blocks import table
from exgen.document.own_letters import family
from exgen.document.style import Style
from exgen.document.text import EMPTY, Text, joined, math, words
from exgen.lp.program import Constraint, LinearProgram
from exgen.lp.solver import Solution

ROOM = 36  # characters for the left side of a constraint in a table; further terms are left out
MAX_EXACT = 10**12  # a fraction in a table is rounded if both its terms are longer


def summary(solution: Solution, style: Style) -> tuple[Block, ...]:
    """The verdict, then a table of the variables and one of the constraints."""
    program, names = solution.program, variable_names(solution.program)
    variables = [style.say("solve.variable"), *names]
    rows = [_constraint(i, row, names) for i, row in enumerate(program.rows, 1)]
    constraints = [style.say("solve.constraint"), *rows]
    tables: list[tuple[list[Text], dict[str, Sequence[Fraction]]]]
    if solution.value is not None:
        value = math(formulas.number(solution.value)) + _rounded(solution.value, style, " ≈ ")
        verdict = style.say(f"solve.{program.sense}", value=value)
        slacks = [row.slack(solution.x) for row in program.rows]
        tables = [
            (variables, {"value": solution.x, "reduced_cost": solution.reduced_costs[: program.n]}),
            (constraints, {"slack": slacks, "price": solution.y}),
        ]
    elif solution.status == "unbounded":
        verdict = style.say("solve.unbounded")
        tables = [(variables, {"point": solution.x, "ray": solution.ray})]
    else:
        verdict, tables = style.say("solve.infeasible"), [(constraints, {"multiplier": solution.farkas})]
    blocks = [Paragraph(verdict, "result"), *(_table(*each, style) for each in tables if len(each[0]) > 1)]
    if any(_is_long(entry) for _, columns in tables for column in columns.values() for entry in column):
        blocks.append(style.note("solve.rounded"))
    return tuple(blocks)


def variable_names(program: LinearProgram) -> list[Text]:
    """x and x1 as maths, and any other name as the text that it is."""

    def shown(name: str) -> Text:
        found = re.fullmatch("([A-Za-z])([0-9]*)", name)
        return words(name) if found is None else math(f"{found[1]}_{{{found[2]}}}" if found[2] else name)

    return [shown(name) for name in program.names or [f"x{j + 1}" for j in range(program.n)]]


def renaming(program: LinearProgram, style: Style) -> tuple[Block, ...]:
    """A note of which symbol stands for which name, where the notation does not keep the file's names."""
    symbols = style.notation.variables(program)[: program.n]
    pairs = zip(symbols, program.names, strict=False)
    changed = [math(f"{symbol.latex} =") + f" {name}" for symbol, name in pairs if symbol.typed != name]
    if program.written.variables and not changed and not family(program.written.variables):
        whole = style.notation.spelt("x") + " = (" + ", ".join(symbol.latex for symbol in symbols) + ")"
        return (style.note("sheet.vector", vector=whole),)
    return (style.note("solve.renamed", names=joined(changed, ", ")),) if changed else ()


def row_order(program: LinearProgram, style: Style) -> Text:
    """How a student who writes the programme is to number its rows."""
    if not program.written.rows or not all(program.written.rows):
        return style.say("sheet.row_order")
    rows = (
        math(f"({i})") + f"\u00a0{name.replace('_', ' ')}" for i, name in enumerate(program.written.rows, 1)
    )
    return style.say("sheet.row_names", rows=joined(rows, ", "))


def on_the_dual(program: LinearProgram | None, style: Style) -> Text:
    """That a question is about the dual, and in which letters."""
    duals = ", ".join(name.latex for name in style.notation.duals(program.m if program else 0))
    return joined([style.say("sheet.of_dual"), style.say("sheet.dual_letters", names=duals)])


def entries(block: Block) -> int:
    """How many cells its tables, programmes and matrices have, which is what typesetting pays for."""
    match block:
        case Table():
            return sum(map(len, block.rows))
        case Programme(lines):  # a dictionary is one too
            return sum(len(line.terms) for line in lines)
        case Formula(pieces):
            return sum(piece.count("&") + piece.count(r"\\") + 1 for piece in pieces)
        case Together(blocks):
            return sum(map(entries, blocks))
        case _:
            return 0


def _table(labels: Sequence[Text], columns: dict[str, Sequence[Fraction]], style: Style) -> Block:
    def shown(entry: Fraction) -> Text:
        return _rounded(entry, style, "≈ ") if _is_long(entry) else math(formulas.number(entry))

    filled = [[style.say(f"solve.{key}"), *map(shown, column)] for key, column in columns.items()]
    return table(zip(labels, *filled, strict=True), "l" + "r" * len(columns))


def _is_long(value: Fraction) -> bool:
    return min(abs(value.numerator), value.denominator) > MAX_EXACT


def _rounded(value: Fraction, style: Style, sign: str) -> Text:
    """Eight figures; nothing for a whole number, and "=" where they are exact."""
    if value.denominator == 1:
        return EMPTY
    decimal = Context(prec=8).divide(value.numerator, value.denominator)
    digits = f"{decimal:g}".replace(".", style.catalogue.messages["locale.decimal"])
    return words((sign.replace("≈", "=") if Fraction(decimal) == value else sign) + digits)


def _constraint(number: int, row: Constraint, names: Sequence[Text]) -> Text:
    terms = [(a, name) for a, name in zip(row.a, names, strict=True) if a]
    left = EMPTY if terms else math("0")
    for a, name in terms:
        sign = (" - " if a < 0 else " + ") if left else "-" * (a < 0)
        longer = left + sign + joined((EMPTY if abs(a) == 1 else math(formulas.number(abs(a))), name))
        if left and len(str(longer)) > ROOM:
            left = left + " + …"
            break
        left = longer
    relation = math(f"{formulas.RELATION[row.rel]} {formulas.number(row.b)}")
    return words(f"({number}) ") + left + " " + relation
