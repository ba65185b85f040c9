"""The LP format of lp_solve: statements that end in semicolons."""

from __future__ import annotations

import re
from collections.abc import Sequence

from exgen.errors import InputError
from exgen.files.programmes import expression_parser
from exgen.files.programmes.draft import INFINITY, Draft, at_line, no_sense, not_continuous
from exgen.files.programmes.expression_parser import Token
from exgen.lp.program import LinearProgram

_NAME = r"[^\W\d](?:[\w\[\]{}.&#$%~'@]|/(?=[^\W\d]))*"
_DISCRETE = {
    **dict.fromkeys(("int", "sin"), "integer"),
    **dict.fromkeys(("bin", "binary"), "binary"),
    **dict.fromkeys(("sos", "sos1", "sos2"), "special-ordered-set"),
    "sec": "semi-continuous",
}


def _uncommented(text: str) -> str:
    return expression_parser.plain(expression_parser.without(r"/\*[\s\S]*?(?:\*/|\Z)|//.*", text))


def has_layout(text: str) -> bool:
    """Whether it opens with "max:" or "min:" and an objective that ends in a semicolon."""
    return re.match(rf"(?i)\s*{expression_parser.SENSE}\s*:[^;<>=]*;", _uncommented(text)) is not None


def parse_lpsolve(text: str) -> LinearProgram:
    if "/*" in re.sub("//.*", "", text.rpartition("*/")[2]):
        line = text.count("\n", 0, text.rindex("/*")) + 1
        raise InputError("a comment is not closed", "End it with */", place=f"line {line}")
    objective, *statements = expression_parser.split(
        expression_parser.tokens(_uncommented(text), 1, _NAME), ";"
    )
    word, terms = expression_parser.unlabelled(objective)
    if not re.fullmatch(expression_parser.SENSE, word.lower()):
        raise no_sense(objective[0].line if objective else 1)
    draft, labelled = Draft(expression_parser.sense_of(word)), dict[str, expression_parser.Comparison]()
    expression_parser.set_objective(terms, draft)
    for statement in filter(None, statements):
        with at_line(statement[0].line):
            if not _declaration(statement, draft):
                _constraint(statement, draft, labelled)
    expression_parser.check_exponents(_uncommented(text), draft)
    return draft.program()


def _declaration(statement: Sequence[Token], draft: Draft) -> bool:
    word = statement[0].text.lower()
    if len(statement) < 2 or statement[1].kind != "name":
        return False
    if word in _DISCRETE:
        raise not_continuous(_DISCRETE[word])
    if word != "free":
        return False
    for token in statement[1:]:
        if token.kind == "name" and token.text in draft.names:
            draft.lower[token.text] = -INFINITY
        elif token.kind != ",":
            raise expression_parser.unexpected(
                token, "After free, list variables that the programme has used"
            )
    return True


def _constraint(
    statement: Sequence[Token], draft: Draft, labelled: dict[str, expression_parser.Comparison]
) -> None:
    label, body = expression_parser.unlabelled(statement)
    if label in labelled and body and body[0].kind == "relation":  # the other side of an earlier row
        other, *more = expression_parser.comparisons([Token("number", "0", body[0].line), *body], draft)
        if (
            more
            or other.terms
            or other.rel == "="
            or labelled[label].rel != expression_parser.FLIPPED[other.rel]
        ):
            raise InputError(f"this is not the other side of {label[:30]}", "Write the whole constraint")
        draft.add_limit(labelled[label].terms, other.rel, other.b, label)
        return
    alone = not label and sum(token.kind == "name" and not _is_infinity(token) for token in body) == 1
    for comparison in expression_parser.comparisons(body, draft):
        bound = expression_parser.as_bound(comparison)
        if alone and bound and comparison.rel != "=":
            draft.bound(*bound)
        else:
            draft.add_limit(*comparison, label)
            if label:
                labelled[label] = comparison


def _is_infinity(token: Token) -> bool:
    return token.text.lower() in ("inf", "infinity")
