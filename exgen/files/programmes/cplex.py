"""The CPLEX LP format, which GLPK, Gurobi, HiGHS, SCIP, PuLP and Pyomo also write."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from exgen.errors import InputError
from exgen.files.programmes import expression_parser
from exgen.files.programmes.draft import Draft, at_line, no_sense, not_continuous
from exgen.files.programmes.expression_parser import Token
from exgen.lp.program import LinearProgram

# The format would let "x/2" and "x,y" be names; whoever types them means something else.
_NAME = (
    r"""(?:[^\W\d]|[!"#$%&@`~])"""
    r"""(?:[\w!"#$%&.?@`'{}|~]|/(?=[^\W\d])|,(?=[0-9])|\([^\s()]*\)|\[[^\s\[\]]*\])*"""
)
_SECTIONS = {
    "rows": r"subject +to|such +that|s\.t\.?|st\.?|lazy +constraints",
    "bounds": r"bounds?",
    "integer": r"generals?|gen|integers?|int",
    "binary": r"binary|binaries|bin",
    "semi-continuous": r"semi-continuous|semis?",
    "special-ordered-set": r"sos",
    "end": r"end",
}
_HEADING = re.compile(
    rf"(?im)^ *(?:({')|('.join(_SECTIONS.values())}))(?: *:? *$| +(?![ :<>=+-]|free *$))"
    r"|(?<!\S)subject +to\b:?|(?<!\S)s\.t\.(?!\S)|^ *st(?= +-)"
)
_SENSE = re.compile(rf"(?i)\s*({expression_parser.SENSE})\b(?: *:)?")


def _uncommented(text: str) -> str:
    # A \* that no line closes is a comment to the end of its own line, as any other backslash is.
    return expression_parser.plain(expression_parser.without(r"\\\*[^\\]*\*\\|\\.*", text))


def has_sections(text: str) -> bool:
    """Whether a heading that only this format has stands on a line of its own."""
    text = _uncommented(text)
    if re.search(r"(?im)^ *(?:bounds?|generals?|integers?|binary|binaries)[ :]*$", text):
        return True
    on_the_board = re.match(rf"(?i)\s*{expression_parser.SENSE}\s+\w+ *=", text)
    return not on_the_board and re.search(r"(?im)(?<!\S)end *$", text) is not None


def has_layout(text: str) -> bool:
    """Whether it is laid out in this format although it stops without End, and states no sign."""
    text = _uncommented(text)
    opening = re.match(rf"(?i)\s*{expression_parser.SENSE}(?: *\n| +\w+ *:)", text)
    sign = re.search(r"(?im)(?:^ *|, *)[^\W\d]\w* *(?:[<>]= *0|free) *(?:,|$)", text)
    return bool(opening and _HEADING.search(text) and not sign)


def parse_cplex(text: str) -> LinearProgram:
    text = re.sub(r"(?i)(?<=\w) end\s*\Z", "\nend", _uncommented(text))
    opening = _SENSE.match(text)
    if opening is None:
        raise no_sense(text.count("\n", 0, len(text) - len(text.lstrip())) + 1)
    draft = Draft(expression_parser.sense_of(opening[1]))
    for section, stream in _sections(text, opening.end()):
        if section == "objective":
            expression_parser.set_objective(expression_parser.unlabelled(stream)[1], draft)
        elif section in ("rows", "bounds"):
            for statement in _statements(stream) if section == "rows" else _lines(stream):
                with at_line(statement[0].line):
                    (_row if section == "rows" else _bound)(statement, draft)
        elif stream and section == "end":
            raise expression_parser.unexpected(stream[0], "Move it above End")
        elif stream:
            raise not_continuous(section).within(place=f"line {stream[0].line}")
    expression_parser.check_exponents(text, draft)
    return draft.program()


def _sections(text: str, start: int) -> Iterator[tuple[str, list[Token]]]:
    section, line = "objective", text.count("\n", 0, start) + 1
    for heading in _HEADING.finditer(text, start):
        if section != "objective" and heading[0].strip().lower() == "st":  # by now, a variable
            continue
        yield section, expression_parser.tokens(text[start : heading.start()], line, _NAME)
        line += text.count("\n", start, heading.end())
        section, start = list(_SECTIONS)[(heading.lastindex or 1) - 1], heading.end()
    yield section, expression_parser.tokens(text[start:], line, _NAME)


def _lines(stream: Sequence[Token]) -> list[list[Token]]:
    lines: dict[int, list[Token]] = {}
    for token in stream:
        lines.setdefault(token.line, []).append(token)
    return list(lines.values())


def _statements(stream: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """A row ends at the next label, or with the line on which its right-hand side stands."""
    start, marks, ranged = 0, 0, False
    for k, token in enumerate(stream):
        label = k + 1 < len(stream) and stream[k + 1].kind == ":"
        complete = marks and stream[k - 1].kind in ("number", "name", ")") and token.line > stream[k - 1].line
        wrapped = marks == 1 and ranged and token.kind in ("+", "-", "relation")
        if k > start and (label or (complete and not (wrapped and _continues(stream[start:k], token)))):
            yield stream[start:k]
            start, marks = k, 0
        if token.kind == "relation":
            marks += 1
            ranged = marks == 1 and all(
                t.kind != "name" for t in expression_parser.unlabelled(stream[start:k])[1]
            )
    if stream:
        yield stream[start:]


def _continues(row: Sequence[Token], token: Token) -> bool:
    """After `1 <= x + y`, a line that starts with a minus sign is a new row unless rows have labels."""
    return row[-1].kind == "name" and (token.kind != "-" or row[1].kind == ":")


def _row(statement: Sequence[Token], draft: Draft) -> None:
    label, body = expression_parser.unlabelled(statement)
    if label and body and body[0].kind == "relation":  # how solvers write a row of zeros
        body = [Token("number", "0", body[0].line), *body]
    for comparison in expression_parser.comparisons(body, draft):
        draft.add_limit(*comparison, label)


def _bound(statement: Sequence[Token], draft: Draft) -> None:
    if len(statement) > 1 and statement[-1].text.lower() == "free":
        for token in statement[:-1]:
            if token.kind == "name":
                draft.mention(token.text, token.line)
                draft.free(token.text)
            elif token.kind != ",":
                raise expression_parser.unexpected(token, 'Write "x free"')
        return
    if any(token.kind == "," for token in statement):
        raise InputError("a bound holds a comma", "Give each bound a line, and decimals a point")
    for comparison in expression_parser.comparisons(statement, draft):
        bound = expression_parser.as_bound(comparison)
        if bound is None:
            raise InputError("a bound must be on one variable", "Move this line under Subject To")
        draft.bound(*bound)
