"""Documents that use every block."""

from fractions import Fraction

from exgen.document import formulas, lp_blocks
from exgen.document.blocks import (
    Box,
    Boxes,
    Cell,
    Document,
    Field,
    Formula,
    Heading,
    Items,
    Paragraph,
    Question,
    Section,
    Space,
    Table,
    Together,
    Verbatim,
)
from exgen.document.figure import Area, Disc, Figure, Label, Stroke
from exgen.document.style import Style
from exgen.document.text import math, words
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau

NOTATIONS = ("tableau", "top-row", "cj-zj", "dictionary", "index-sets", "lambda")
PAINT = LinearProgram.from_dict(
    {
        "sense": "max",
        "c": ["5", "4"],
        "signs": [">=0", ">=0"],
        "rows": [{"a": ["6", "4"], "rel": "<=", "b": "24"}, {"a": ["-1", "1/2"], "rel": "<=", "b": "6"}],
    }
)
FIGURE = Figure(
    6,
    4,
    (
        Area(((0.5, 0.5), (4, 0.5), (3, 2.5), (0.5, 3))),
        Stroke(((0.5, 0.5), (5.8, 0.5)), arrow=True),
        Stroke(((0.5, 0.5), (0.5, 3.8)), arrow=True),
        Stroke(((1, 3.8), (5, 1.2)), 1.0, 0.4, "dashed"),
        Stroke(((1, 2.8), (4, 0.8)), dash="dotted"),
        Disc((3, 2.5)),
        Disc((5, 3), 0.3, 1.0),
        Label((5, 3), math("s")),
        Label((3.3, 2.9), words("Peak", "bold")),
        Label((5.6, 0.2), math("x_{1}")),
        Label((2, 1.5), math(r"z^{*} = -\frac{21}{2}"), small=True, backed=True),
    ),
    words('The region <of> "paint"'),
)


def document(*blocks, title="Linear programming: midterm", **more):
    return Document(words(title), blocks, words("page <page> of <pages>"), **more)


def tableaux(style):
    frame, start = lp_blocks.Frame.of(PAINT, style), Tableau.initial(PAINT)
    pivot = Pivot(entering=0, leaving=2)
    return (
        frame.show(start, pivot, ratios=True),
        frame.show(start.pivot(pivot), gaps={(0, 1): "a"}),
        frame.blank(2),
    )


def everything(language="en", name="D'Aubigné"):
    style = Style.named(language)
    matrix = formulas.matrix([[Fraction(1, 2), Fraction(-3)], [Fraction(-5, 4), Fraction(0)]])
    boxes = Boxes(
        (
            Box(math("z^{*} =")),
            Box(math("y ="), 0),
            Box(words("unbounded"), tick=True),
            Box(words("Why?"), 0, 2),
        )
    )
    first = Section(
        words("Exercise 1. The simplex method"),
        words("6 points"),
        (
            Paragraph(lp_blocks.Frame.of(PAINT, style).convention()),
            lp_blocks.programme(PAINT, style, numbered=True),
            Question(words("1.y"), words("Give the dual values. " * 7), words("2 points"), (boxes, Space(2))),
            Heading(words("The basis")),
            Formula((f"B^{{-1}} = {matrix}", r"x = (1, -\frac{1}{2})", r"t \in [0, +\infty)")),
            Paragraph(words("So ") + math(r"z^{*} = \frac{21}{2}") + ".", "result"),
            style.note("convention.dictionary", z="z"),
            Items((words("No documents."), words("Exact fractions. " * 9)), numbered=True),
            Verbatim(words("x1 = 3  -- <<a>>\n  \\input{x} #import")),
            Together(
                (
                    FIGURE,
                    Table(
                        (
                            (Cell(words("Part")), Cell(words("Why"))),
                            (Cell(words("1.y")), Cell(words("Because. " * 12))),
                        ),
                        align="lp",
                    ),
                ),
                beside=True,
            ),
        ),
    )
    others = [Section(words(name), blocks=tableaux(Style.named(language, name))) for name in NOTATIONS]
    return document(
        first,
        *others,
        language=language,
        course=words("MATH 340: Operations research"),
        details=(words("12 March 2027"), words("90 minutes")),
        tag=words("Variant 007-K4F"),
        fields=(Field(words("Name:"), words(name), words("0042")), Field(words("Student id:"))),
    )


HOSTILE = (
    "R&D_100%",
    r"\input{x}",
    '#import "a.typ": *',
    "a--b <<c>> ,,d",
    "$x$ ~^ [a] @b // c",
    "é ß Łódź €",
)


def awkward():
    """What is too wide, too long or too odd for a page."""
    style = Style.named()

    def wide(n):
        row = {"a": [str(100 + j) for j in range(n)], "rel": "<=", "b": "1"}
        return LinearProgram.from_dict(
            {"sense": "min", "c": ["7/3"] * n, "signs": [">=0"] * n, "rows": [row]}
        )

    long = lp_blocks.table([[words("Row"), words("Square")], *([words(f"r{k}"), k * k] for k in range(230))])
    essay = Table(
        ((Cell(words("Part")), Cell(words("Essay"))), (Cell(words("1")), Cell(words("Word. " * 300)))),
        align="lp",
    )
    return document(
        *(Paragraph(words(text)) for text in HOSTILE),
        Paragraph(words("λ ≤ ∞ x₁ \x00\x1b 😀 Nguyễn\n\nnext " + "W" * 200)),
        Verbatim(words("9" * 300)),
        *(lp_blocks.programme(wide(n), style) for n in (12, 40)),
        *(lp_blocks.table([range(1000, 1000 + n)] * 2) for n in (16, 50)),
        lp_blocks.Frame.of(wide(16), style).blank(1),
        Formula((formulas.vector(range(100, 180)), formulas.matrix([range(100, 125)] * 2))),
        Formula((" + ".join(["12x_{1}"] * 40),)),
        Boxes((Box(words("Label " * 40), 30), Box(words("Tick " * 60), tick=True))),
        essay,
        long,
        Question(words("9.z"), words("Last."), blocks=(Space(60),)),
        title="A long title " * 14,
        language="tlh",
        tag=words("Variant 007-K4F"),
        fields=(Field(words("Name:"), words("𒀀"), words("0042")), Field(words("Id:"), words("x" * 90))),
    )
