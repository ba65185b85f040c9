import io
import json
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from exgen.document.blocks import Formula, Outline, Paragraph, Table
from exgen.document.markdown import MAX_LENGTH, Prose, read_prose
from exgen.document.pictures import MAX_STORED_BYTES
from exgen.document.style import Style
from exgen.document.text import plain_math, words
from exgen.errors import InputError
from exgen.lp.program import Constraint, LinearProgram
from tests.render.samples import PAINT


def programme(*c):
    row = Constraint((Fraction(4), Fraction(2400)), "<=", Fraction(80))
    return LinearProgram("max", tuple(map(Fraction, c)), (row,), PAINT.signs[:1] * 2)


def shown(source, language="en", c=("1/2", -3), folder=None):
    prose = read_prose(source, folder)
    assert Prose.from_dict(json.loads(json.dumps(prose.to_dict()))) == prose
    return prose.blocks(programme(*c), Style.named(language), [Paragraph(words("PROGRAMME"))])


def formulas(source, **more):
    return [value for kind, value in shown(source, **more)[0].text.spans if kind == "math"]


def test_markdown_becomes_blocks():
    source = """
        *a* **b *c***

        3. one $$x$$
           - inner
        4. {{ programme }}

        | | $|x|$ ($) |
        |-|--:|
        | wood | {{ a[1,2] }} |
    """
    paragraph, outline, table = shown(source)
    assert [kind for kind, _ in paragraph.text.spans] == ["emph", "text", "bold", "bold-emph"]
    assert outline.marks() == ["3.", "4."]
    assert [type(block) for block in outline.entries[0]] == [Paragraph, Formula, Outline]
    assert str(outline.entries[1][0].text) == "PROGRAMME"
    assert isinstance(table, Table) and table.align == "lr"
    assert [[str(cell.text) for cell in row] for row in table.rows] == [["", "|x| ($)"], ["wood", "2400"]]


@pytest.mark.parametrize(
    ("source", "maths"),
    [
        *((money, []) for money in ("5 $ and 3 $", "5$, puis 3$.", "$5 or $3", "$5-$10", "in $/kg or $/h")),
        *((money, []) for money in ("${{ c[1] }} and ${{ b[1] }}", "in $ or in $ ", r"\$x\$", "`$x$`")),
        ("$5 for $x$, 3 $ for $y$", ["x", "y"]),
        (r"$ Ax = b $, $2$nd, \(n\)", ["Ax = b", "2", "n"]),
        (r"$\frac{{a}}{2}$", [r"\frac{{a}}{2}"]),
    ],
)
def test_money_is_not_maths(source, maths):
    assert formulas(source) == maths


def test_dollars_in_two_cells_are_money():
    [table] = shown("| a ($) | b ($) |\n|-|-|\n|$5|$3|\n| 5$ | 3$ |")
    assert [str(cell.text) for row in table.rows for cell in row] == [
        "a ($)",
        "b ($)",
        "$5",
        "$3",
        "5$",
        "3$",
    ]


def test_numbers_read_as_the_language_writes_them():
    source = '{{ c[1] }} €; "{{ 1000 * b[1] }}": 2 + {{ c[2] }}, {{ b[1] / 3 }}?'
    assert str(shown(source)[0].text) == "0.5\xa0€; “80,000”: 2 − 3, 80/3?"
    french = "0,5\xa0€\u202f; «\xa080\u202f000\xa0»\xa0: 2 − 3, 80/3\u202f?"
    assert str(shown(source, "fr")[0].text) == french
    assert formulas("${{c[1]}}x + {{c[2]}}y^{{b[1]}}$", language="fr") == ["0{,}5x - 3y^{80}"]


NUMBERS = st.sampled_from(["-3", "-1", "0", "1", "2", "1/2", "-1/3", "2/3"])
SHAPES = ["Ax + By", "-Ax - By", "x - A - B", r"A \cdot B", "A^{2} - B^{2}", "2A + xB", "x(A + By)", "AB"]


@settings(max_examples=80, derandomize=True)
@given(st.sampled_from(SHAPES), NUMBERS, NUMBERS)
def test_a_filled_formula_has_the_value_of_the_one_written(shape, first, second):
    def value(latex):
        from sympy.parsing import sympy_parser as parser

        plain = plain_math(latex.replace(r"\frac{", r"(\frac{").replace("}{3}", "}{3})"))
        source = plain.replace("·", "*").replace("^", "**").replace("x", " x ").replace("y", " y ")
        rules = (*parser.standard_transformations, parser.implicit_multiplication, parser.rationalize)
        return sympy.expand(parser.parse_expr(source, transformations=rules))

    [filled] = formulas(
        "$" + shape.replace("A", "{{c[1]}}").replace("B", "{{c[2]}}") + "$", c=(first, second)
    )
    assert value(filled) == value(shape.replace("A", f"({first})").replace("B", f"({second})"))
    assert "+ -" not in filled and "- -" not in filled


def test_mentions_are_those_in_text_maths_and_tables():
    prose = read_prose("{{ c[2] }} $x = {{ 2 * b[1] }}$ `{{ c[1] }}`\n\n|h|\n|-|\n|{{ a[1,2] }}|", None)
    assert (prose.mentions, prose.shows_programme) == ({("c", 1), ("b", 0), ("a", 0, 1)}, False)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        *((f"${command}{{x}}$", "cannot hold") for command in (r"\input", r"\write18", r"\csname", r"\def")),
        (r"$\text{\input{x}}$", "cannot hold"),
        ("$^^5cinput$", "lacks an argument"),
        (r"$\frac{1}{2$", "never closed"),
        (r"$\left( x$", r"no \\right"),
        ("$x^1^2$", "two"),
        ("$x_1 and", "never closed"),
        ("$c^\top x$", r"\\top into a tab.*'''"),
        ("$\frac12$", r"\\frac into a control"),
        ("$a \neq b$", r"\\neq into a line break"),
        (r"$\begin{pmatrix} 1 \ 2 \end{pmatrix}$", "'''"),
        *(
            (f"{{{{ {bad} }}}}", "not a placeholder")
            for bad in ("c[0]", "a[1]", "9**9**9", "__import__('os')")
        ),
        ("{{ c[3] }}", "outside the programme"),
        ("{{ 1 / (c[1] - c[1]) }}", "zero"),
        ("![](plan.png)", "no folder"),
    ],
)
def test_a_fault_is_refused_with_its_line(fault, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read_prose(f"Fine.\n$$x\n$$\n{fault}", None, first_line=10).check(programme(1, 2))
    assert raised.value.place == "line 13"


@pytest.mark.parametrize("source", ["{{ b[1] }}", "{{ programme }}", "x" * (MAX_LENGTH + 1)], ids=range(3))
def test_a_text_needs_its_programme_and_has_a_limit(source):
    with pytest.raises(InputError, match="line 1"):
        read_prose(source, None).check(None)


@pytest.mark.parametrize("latex", [r"\input{x}", r"\label{\input{x}}", "x%", "{"])
def test_a_stored_formula_is_checked_again(latex):
    with pytest.raises(InputError, match="damaged"):
        Prose.from_dict({"blocks": [["formula", ["math", latex, []]]]})


PIECES = [*"$${}\\*_|-\n\n `[]()!#>&^1x", "{{", "}}", "c[1]", "$$", "\n|-|\n", "\n- ", r"\text{", "&#xe000;"]


@settings(max_examples=200, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_is_shown_or_refused(source):
    try:
        prose = read_prose(source, None)
    except InputError as error:
        assert error.place.startswith("line ")
    else:
        assert len(shown(source)) == len(prose.nodes)


def test_a_picture_is_stored_small_and_at_its_width(tmp_path):
    Image.effect_noise((1000, 800), 80).save(tmp_path / "é 1.png", compress_level=0)
    [picture] = shown("![The plan](<é 1.png>){width=5cm}", folder=tmp_path)
    assert (picture.width, picture.height, picture.description) == (5, 4, "The plan")
    assert len(picture.data) <= MAX_STORED_BYTES
    assert Image.open(io.BytesIO(picture.data)).format.lower() == picture.kind


@pytest.mark.parametrize(
    ("name", "cause"),
    [("../out.png", "outside"), ("link.png", "outside"), ("text.png", "cannot be read"), ("no.png", "is no")],
)
def test_only_a_picture_in_the_folder_is_read(tmp_path, name, cause):
    (folder := tmp_path / "exam").mkdir()
    Image.new("L", (2, 2)).save(tmp_path / "out.png")
    (folder / "link.png").symlink_to(tmp_path / "out.png")
    (folder / "text.png").write_text("marks", encoding="utf-8")
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read_prose(f"See\n![]({name})", folder)
