import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exgen.errors import InputError
from exgen.files.programmes.dialects import parse_program, read_program
from exgen.lp.solver import solve
from tests.lp.programmes import assert_proved, highs_model, highs_optimum, programmes
from tests.support import FIXTURES, shared_cases


def told(text):
    """What was read, on one line."""
    program = parse_program(text)
    signs = [f"{name}{sign[:2]}" for name, sign in zip(program.names, program.signs, strict=True)]
    rows = [" ".join(map(str, (*row.a, row.rel, row.b))) for row in program.rows]
    objective = " ".join(map(str, (program.sense, *program.c, *filter(None, [program.constant]))))
    return " | ".join([objective, *rows, " ".join(signs)])


PAINT = "max 5 4 | 6 4 <= 24 | 1 2 <= 6 | x1>= x2>="
ROWS = "\n6x1 + 4x2 <= 24\nx1 + 2x2 <= 6\n"


@pytest.mark.parametrize("path", sorted((FIXTURES / "programmes").glob("paint*")), ids=lambda path: path.name)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_one_programme_in_every_dialect_whatever_the_file_is_called(path, encoding, tmp_path):
    (tmp_path / "copy").write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert read_program(tmp_path / "copy") == read_program(FIXTURES / "programmes" / "paint.json")


@pytest.mark.parametrize(
    "objective",
    [
        "max z = 5x1 + 4x2",
        "MAX Z=4x2+5x1",
        "Maximiser z(x1, x2) = 5 x₁ + 4 x₂",
        "maximise 5*x_1 + x_{2}×4,",
        "Exercice 1\n(P) max f(x) = 5𝑥1 + 4𝑥2",
        "z = max 5x1 + 4x2",
        "[Max] z = 5x1 + 4x2",
        "z = 5x1 + 4x2 → max",
        "maxz = 5x1 +\n4x2",
        "Maximize\n  z = 5x1\n  + 4x2",
        "Maximize:\n  profit: 5x1 + 4x2",
        "max: 4(x1 + x2) + x1  # profit",
        "max (5x1 + 4x2)",
        "```text\nMaximiser le profit z = 5x1 + 4x2",
    ],
)
def test_board_objectives(objective):
    assert told(f"{objective}{ROWS}x1, x2 >= 0") == PAINT


@pytest.mark.parametrize(
    "rows",
    [
        *(
            f" {word} 6x1 + 4x2 <= 24, x1 + 2x2 <= 6, "
            for word in (
                "s.c.",
                "s.c",
                "s.t.",
                "t.q.",
                "s.c.q.",
                "s/c",
                "sous les contraintes :",
                "\nst",
                ";",
            )
        ),
        "\nsubject to:\n6x1 + 4x2 ≤ 24 (1)\nx1 + 2x2 ⩽ 6 (main d'œuvre)\n",
        "\ns.c.\n⎧ (1) 6x1 + 4x2 =< 24 ;\n⎨ (2) 6 ≥ x1 + 2x2 ;\n⎩ ",
        "\nbois : 6x1 <= 24 − 4x2\n(c2): x1 + 2x2\n  <= 6\navec ",
        "\n1) 6x1 + 4x2 <= 24 et x1 + 2x2 <= 6 et ",
    ],
)
def test_board_rows(rows):
    assert told(f"max z = 5x1 + 4x2{rows}x1, x2 ≥ 0") == PAINT


@pytest.mark.parametrize(
    "signs",
    [
        "x1>=0,x2>=0",
        "x1 ≥ 0; x2 ≥ 0.",
        "x1 et x2 ≥ 0\nend",
        "0 <= x1, x2",
        "0 <= x1, 0 <= x2",
        "x >= 0",
        "x1, …, x2 >= 0",
        "x1,...,xn >= 0",
        "x_i ≥ 0 ∀i",
        "xj >= 0, j = 1, 2",
        "xi >= 0 pour i = 1..2",
        "xi >= 0 (i = 1,...,n)",
        "all variables are non-negative",
        "toutes les variables sont positives ou nulles",
        "x1, x2 ∈ ℝ₊",
        "(x1, x2) ∈ ℝ₊²",
        "(x1, x2) ≥ (0, 0)",
    ],
)
def test_board_signs(signs):
    assert told(f"max z = 5x1 + 4x2{ROWS}{signs}") == PAINT


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # The board.
        ("min 2,5x - y/2 + 7; x + ½y = 1 000; x ≤ 0, y libre", "min 5/2 -1/2 7 | 1 1/2 = 1000 | x<= yfr"),
        ("max b + a; -a + b <= 1; a urs; b de signe quelconque", "max 1 1 | 1 -1 <= 1 | bfr afr"),
        ("max x + y; 0 <= x, y <= 4", "max 1 1 | 1 0 <= 4 | 0 1 <= 4 | x>= y>="),
        ("max x + y; x >= -2; y >= 1", "max 1 1 | 1 0 >= -2 | 0 1 >= 1 | xfr y>="),
        ("max x + y; 1 <= x + y <= 2; x, y ∈ R", "max 1 1 | 1 1 >= 1 | 1 1 <= 2 | xfr yfr"),
        ("max x + y; x <= y; 0 <= x, y >= 1", "max 1 1 | 1 -1 <= 0 | 0 1 >= 1 | x>= y>="),
        ("max x1 + x2 + x10; x >= 0; x2 free", "max 1 1 1 | x1>= x2fr x10>="),
        ("max x1 + x2; x >= 0; x2 <= 0", "max 1 1 | 0 1 = 0 | x1>= x2>="),
        ("max x; x + 2e1 = 3; x, e1 >= 0", "max 1 0 | 1 2 = 3 | x>= e1>="),
        ("max x; x <= 2e1; x >= 0", "max 1 | 1 <= 20 | x>="),
        ("max x + y\n(2) x + y <= 3\nx, y >= 0", "max 1 1 | 1 1 <= 3 | x>= y>="),
        ("max x + y\n(1/2) x + y <= 3\nx, y >= 0", "max 1 1 | 1/2 1 <= 3 | x>= y>="),
        ("maximize\n x + y\nsubject to\n x <= 1\n x >= 0\n y <= 0", "max 1 1 | 1 0 <= 1 | x>= y<="),
        ("max i + j\nj = 1,5\ni, j >= 0", "max 1 1 | 0 1 = 3/2 | i>= j>="),
        ("max x\nsc - x <= 1\nx >= 0", "max 1 | -1 <= 1 | x>="),
        ("max sc\nsc - x <= 1\nsc, x >= 0", "max 1 0 | 1 -1 <= 1 | sc>= x>="),
        ("max z = x st x <= 1, x >= 0", "max 1 | 1 <= 1 | x>="),
        ("max z = x, x <= 1, x sans restriction", "max 1 | 1 <= 1 | xfr"),
        # CPLEX LP.
        ("Maximize obj: x Subject To c1: x <= 4 End", "max 1 | 1 <= 4 | x>="),
        ("max 2 st + x\nst\n st - x <= 1\nend", "max 2 1 | 1 -1 <= 1 | st>= x>="),
        ("max x\nst -x <= 1e20\nbounds\n x <= 1e20\nend", f"max 1 | -1 <= {10**20} | x>="),
        ("Max\n 3/4 x + .1y - 2\nst\n x/2 + 1e1 y < 3\nEnd", "max 3/4 1/10 -2 | 1/2 10 <= 3 | x>= y>="),
        ("Minimize\n obj: x\nSubject To\n c1: x + y >= 1", "min 1 0 | 1 1 >= 1 | x>= y>="),
        ("min x\nst c: x >= 1 d: x <= 2\nend", "min 1 | 1 >= 1 | 1 <= 2 | x>="),
        ("min\nst\n x\n + y >=\n -1\n -x >= 0\nend", "min 0 0 | 1 1 >= -1 | -1 0 >= 0 | x>= y>="),
        ("min x\nst\n r: -1 <= x\n - y <= 2\nend", "min 1 0 | 1 -1 >= -1 | 1 -1 <= 2 | x>= y>="),
        ("min x\nst\n e: >= -1\n f: x <= 1e30\nbounds\ngen\nbin\nend", "min 1 | 0 >= -1 | x>="),
        ("min x + y\nbounds\n x free\n -inf <= y <= 0\nend", "min 1 1 | xfr y<="),
        ("min x + y\nbounds\n x >= -3\n y = 2\nend", "min 1 1 | 1 0 >= -3 | 0 1 = 2 | xfr y>="),
        ("min x\nbounds\n x <= -1\nend", "min 1 | 1 <= -1 | x>="),
        ("min x(a,b) + y[1,2] + bin1\nend", "min 1 1 1 | x(a,b)>= y[1,2]>= bin1>="),
        ("\\* two\nlines *\\\nmax x \\ end\nst\n bound: x <= 1\nend", "max 1 | 1 <= 1 | x>="),
        # lp_solve.
        ("max: 2x + 3; /* a; b */ 2x <= 8; c: x <= 5; // d", "max 2 3 | 1 <= 5 | 1 <= 4 | x>="),
        ("min: x + y; x >= -1e30; 3x >= 2y; free y;", "min 1 1 | 3 -2 >= 0 | xfr yfr"),
        ("min: ; c: x + y >= 1; c: <= 2; x = 1;", "min 0 0 | 1 1 >= 1 | 1 1 <= 2 | 1 0 = 1 | x>= y>="),
        ("min: x; -5 <= x <= -1;", "min 1 | 1 >= -5 | 1 <= -1 | x<="),
        ("max: x + y; x + y <= 1; x, y >= 0;", "max 1 1 | 1 1 <= 1 | x>= y>="),
    ],
)
def test_what_is_read(text, expected):
    assert told(text) == expected


def mps(head="", row="L", tail=""):
    return f"NAME t\n{head}ROWS\n N z\n {row} r\nCOLUMNS\n x z 1 r 2D0\nRHS\n rhs r 4\n{tail}ENDATA\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (mps(), "min 1 | 2 <= 4 | x>="),
        (mps("OBJSENSE\n  MAX\n", tail=" rhs z 3\n"), "max 1 -3 | 2 <= 4 | x>="),
        (mps("OBJSENSE MAXIMIZE\n"), "max 1 | 2 <= 4 | x>="),
        ("*SENSE:Maximize\n" + mps(), "max 1 | 2 <= 4 | x>="),
        (mps("OBJNAME r\n", "N"), "min 2 -4 | x>="),
        (mps(tail="RANGES\n g r -1\n"), "min 1 | 2 <= 4 | 2 >= 3 | x>="),
        (mps(row="G", tail="RANGES\n r 1\n"), "min 1 | 2 >= 4 | 2 <= 5 | x>="),
        (mps(row="E", tail="RANGES\n r 1\n"), "min 1 | 2 >= 4 | 2 <= 5 | x>="),
        (mps(row="E", tail="RANGES\n r -1\n"), "min 1 | 2 <= 4 | 2 >= 3 | x>="),
        (mps(tail="RANGES\n r 0\n"), "min 1 | 2 = 4 | x>="),
        (mps(tail="BOUNDS\n FR b x\n"), "min 1 | 2 <= 4 | xfr"),
        (mps(tail="BOUNDS\n MI x\n UP x 0\n"), "min 1 | 2 <= 4 | x<="),
        (mps(tail="BOUNDS\n UP b x -1\n"), "min 1 | 2 <= 4 | 1 <= -1 | x<="),
        (mps(tail="BOUNDS\n LO b x 0\n UP b x -1\n"), "min 1 | 2 <= 4 | 1 <= -1 | x>="),
        (mps(tail="BOUNDS\n FX b x 1.5\n"), "min 1 | 2 <= 4 | 1 = 3/2 | x>="),
        (
            "ROWS\n N  MY COST\n G  ROW 1\nCOLUMNS\n"
            "    X ONE     MY COST            1.5   ROW 1               2.\nENDATA",
            "min 3/2 | 2 >= 0 | X ONE>=",
        ),
    ],
)
def test_what_is_read_from_mps(text, expected):
    assert told(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("8 x1 + 15 x2;\nc1: x1 < 1;", 1, "maximise or minimise"),
        ("Exercise 1\nz = 3x + 2y\nx + y <= 4\nx, y >= 0", 2, "maximise or minimise"),
        ("\\ note\nobj: x\nSubject To\n x <= 1\nEnd", 2, "maximise or minimise"),
        ("max x\nst\n x <= 1\nGeneral\n x\nEnd", 5, "integer variables"),
        ("max x\nst\n x <= 1\nBinaries x\nEnd", 4, "binary variables"),
        ("max: x;\nx <= 1;\nint x;", 3, "integer variables"),
        ("max: x;\nx <= 1;\nsec x;", 3, "semi-continuous"),
        ("max z = x\nx <= 1\nx ≥ 0 et entier", 3, "integer variables"),
        ("max z = x\nx ∈ {0, 1}", 2, "integer variables"),
        ("max z = x\nx ∈ ℕ", 2, "integer variables"),
        (mps(tail="BOUNDS\n BV b x\n"), 10, "binary variables"),
        (mps().replace(" x z", " m 'MARKER' 'INTORG'\n x z"), 6, "integer variables"),
        (mps(tail="QUADOBJ\n x x 1\n"), 9, "not part of a linear programme"),
        (mps(tail=" other r 5\n"), 9, "second set"),
        (mps(tail=" rhs q 5\n"), 9, 'no row "q"'),
        (mps(tail=" rhs r 5\n"), 9, "given twice"),
        (mps().replace("ENDATA", ""), 8, "cut short"),
        ("max z = x + y\nx + y <= 4\nx >= 0", 1, "sign of y is not given"),
        ("max z = x + y\nx + y <= 4\nend", 1, "sign of x is not given"),
        ("maximize\n x + y\nsubject to\n x + y <= 4\n x >= 0", 2, "sign of y is not given"),
        ("max z = x\nx >= 0\nX >= 0", 3, '"X" is given a sign'),
        ("max z = x\nx >= 0\nx libre", 1, "both free and"),
        ("max z = x\nx <= 1,500\nx >= 0", 2, "two ways"),
        ("max z = x\nx < 1\nx >= 0", 2, "strict"),
        ("max z = x²\nx >= 0", 1, "not linear"),
        ("max z = x\nx * y <= 1", 2, "not linear"),
        ("max z = x\n1/x <= 1", 2, "not linear"),
        ("max z = x\n1½x <= 1\nx >= 0", 2, "not expected"),
        ("max z = x\nx + y <= 4,2x + y <= 6\nx, y >= 0", 2, "run together"),
        ("max z = x\nx + y\nx, y >= 0", 2, "no <=, >= or ="),
        ("max x\nst\n x <= 1\n x + <= 2\nend", 4, 'nothing follows "\\+"'),
        ("max x\nst\n x <= 1,5\nend", 3, "decimals with a point"),
        ("max x\nst\n x/0 <= 1\nend", 3, "divides by zero"),
        ("max x + [ x^2 ]\nend", 1, "not linear"),
        ("max x\nbounds\n x + y <= 1\nend", 3, "one variable"),
        ("max x\nbounds\n x >= inf\nend", 3, "infinity"),
        ("max x\nst\n x + 2e1 = 3\n e1 <= 1\nend", 3, "two ways"),
        ('// note\n{"sense": "max"}', 1, "not valid JSON"),
        ("max x" + "\n" * 2000 + "x >= 0", 2001, "limit of 2000 lines"),
        ("max x\nend\nx <= 1", 3, "above End"),
        ("max: x;\nc: x >= 1;\nc: <= 2 <= 3;", 3, "other side of c"),
        ("max: x;\n/* x <= 1;", 2, "not closed"),
        ("max: x;\nx + y <= 1\nx - y <= 2;", 3, "run together"),
        ('{"sense": "max",\n "c": [1/2]}', 2, "not valid JSON"),
        ("max " + "(" * 30 + "x" + ")" * 30, 1, "limit of 20"),
        ("max " + "9e99*" * 9 + "x", 1, "limit of 2000 bits"),
        ("max 1e999 x\nend", 1, "limit of 100"),
        ("max " + " + ".join(f"x{j}" for j in range(501)) + "\nend", 1, "limit of 500 variables"),
        ("max x\nst\n" + "x <= 1\n" * 501 + "end", 503, "limit of 500 rows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_line(text, line, cause, tmp_path):
    (tmp_path / "bad.lp").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"bad.lp, line {line}: .*{cause}"):
        read_program(tmp_path / "bad.lp")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no programme"),
        ("\x1f\x08\x00", "not a text file"),
        ("[" * 99_999, "nested"),
        ("x" * 1_000_001, "1 MB"),
    ],
    ids=lambda value: value[:12].encode().hex(),
)
def test_what_is_no_programme(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_program(text)


def test_json_decimals_are_exact():
    assert parse_program('{"sense": "max", "c": [0.10000000000000000001]}').c == (
        Fraction(10**19 + 1, 10**20),
    )


@given(programmes(smallest=1))
def test_a_programme_written_as_on_the_board_comes_back(program):
    names = tuple(f"x{j + 1}" for j in range(program.n))

    def written(a):
        return " + ".join(f"{entry}{name}" for entry, name in zip(a, names, strict=True))

    lines = [f"{written(row.a)} {row.rel} {row.b}" for row in program.rows]
    lines += [f"{name} {sign}" for name, sign in zip(names, program.signs, strict=True)]
    text = "\n".join([f"{program.sense} z = {written(program.c)}", *lines])
    assert parse_program(text) == replace(program, names=names)


@settings(max_examples=80)
@given(programmes(smallest=1), st.randoms(use_true_random=True), st.sampled_from(["lp", "mps"]))
def test_files_written_by_highs(tmp_path_factory, program, random, suffix):
    def whole(values):
        return tuple(6 * value for value in values)

    rows = tuple(replace(row, a=whole(row.a), b=6 * row.b) for row in program.rows)
    model = highs_model(replace(program, c=whole(program.c), rows=rows))
    low = random.randint(-9, 3)
    model.changeColBounds(0, low, low + random.randint(0, 9))
    model.changeRowBounds(0, low, low + random.randint(0, 30))
    model.changeObjectiveOffset(random.randint(-2, 2))
    path = tmp_path_factory.getbasetemp() / f"highs.{suffix}"
    model.writeModel(str(path))
    value = solve(read_program(path)).value
    assert highs_optimum(model) == (None if value is None else pytest.approx(float(value)))


WORDS = "max min z = x y x1 2 0 1,5 3/4 + - <= >= , ; : ( ) ... free st end bounds ROWS inf"
PIECES = [*WORDS.split(), "\n"]


@settings(max_examples=300)
@given(st.sampled_from(["", "max z = x\n", "max: x;", "max x\nbounds\n"]), st.lists(st.sampled_from(PIECES)))
def test_any_text_is_solved_or_refused(opening, pieces):
    try:
        program = parse_program(opening + " ".join(pieces))
    except InputError as error:
        assert error.cause and error.remedy
    else:
        assert_proved(program, solve(program))


def test_public_files():
    for case in json.loads(shared_cases("files", "index.json").read_text(encoding="utf-8")):
        path, note = shared_cases("files", case["file"]), case["note"] or ""
        if "integer variables" in note or "do not guess" in note:
            with pytest.raises(InputError, match=r"integer variables|maximise or minimise"):
                read_program(path)
        else:
            solution = solve(read_program(path))
            assert (solution.status, solution.to_dict().get("value")) == (case["status"], case["value_exact"])
            assert_proved(solution.program, solution)
