import pytest

from exgen.errors import InputError
from exgen.files.programmes.dialects import parse_program

PLAIN = parse_program("max 3X + 2Y; X + Y <= 4; -X + 3Y >= -6; X >= 0; Y >= 0")


@pytest.mark.parametrize(
    "text",
    [
        "! a: (b);\nMAX 3 X + 2 Y\nST\n2) X + Y < 4\n3) -X + 3 Y > -6\nEND",
        "TITLE Shop\nmax 3X + 2Y ! gain\nsubject to\nWOOD) x + y <= 4\n -x +\n 3y >=\n -6\nend\nGO",
        "MAX 1) 3X + 2Y ST A) X + Y < 4 B) -X + 3Y > -6 END",
        "! no end\nMAX 3X + 2Y\nS.T. X + Y < 4 -X + 3Y > -6\n",
    ],
)
def test_comments_labels_and_layouts(text):
    assert parse_program(text) == PLAIN


def test_what_follows_the_end():
    found = parse_program("MIN X + Y\nST\nX + Y > 1\nEND\nFREE X\nSUB Y 5")
    assert found == parse_program("min X + Y; X + Y >= 1; Y <= 5; X free; Y >= 0")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("MAX X\nST\nX < 1\nEND\nGIN X", "line 5: it declares integer"),
        ("MAX X\nST\nX < 1\nEND\nFREE Z", 'line 5: "FREE Z"'),
        ("var x >= 0;\nmaximize z: x;\ns.t. c: x <= 1;\nend;", "MathProg or AMPL"),
        ("Variables x, z;\nEquations o;\no.. z =e= x;\nSolve m using lp maximizing z;", "GAMS"),
        ("MODEL:\nMAX = 3*x;\nx <= 1;\nEND", "LINGO"),
        ("dvar float+ x;\nmaximize x;\nsubject to { x <= 1; }", "OPL"),
        ("from pulp import *\np = LpProblem()", "Python"),
        ("%PDF-1.4\n\0", "a PDF"),
    ],
)
def test_a_refusal_gives_the_true_cause(text, told):
    with pytest.raises(InputError, match=told):
        parse_program(text)
