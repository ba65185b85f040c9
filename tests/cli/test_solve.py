import json

import pypdfium2
import pytest
from typer.testing import CliRunner

from exgen.cli import app
from exgen.document.style import Style
from exgen.errors import InputError
from exgen.files.programmes.dialects import read_program
from exgen.render.terminal import to_text
from exgen.topics.simplex.worked_solution import worked_solution
from tests.support import FIXTURES, exgen

PAINT, BEALE = FIXTURES / "programmes" / "paint.lp", FIXTURES / "programmes" / "beale.txt"
DIET = "min 3 bread + 4 milk; bread + 2 milk >= 5; 2 bread + 2 milk >= 6; bread, milk >= 0"


def run(*arguments):
    result = CliRunner().invoke(app, ["solve", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


@pytest.fixture
def typed(tmp_path):
    def write(text):
        (tmp_path / "typed.txt").write_text(text, encoding="utf-8")
        return tmp_path / "typed.txt"

    return write


def lines(output):
    return [" ".join(line.replace("│", "").split()) for line in output.splitlines()]


def test_plain_output_uses_the_files_names(typed):
    shown = lines(run(typed(DIET)))
    assert shown[0] == "Optimal: the minimum is 11."
    assert {"bread 1 0", "milk 2 0", "(2) 2 bread + 2 milk ≥ 6 0 1"} <= set(shown)
    assert "le minimum vaut -1/20 = -0,05." in run(BEALE, "--lang", "fr")


@pytest.mark.parametrize(
    ("text", "expected", "word"),
    [
        ("max x; x >= 0", {"status": "unbounded", "x": ["0"], "ray": ["1"]}, "Unbounded"),
        ("max x; 2x <= -1; x >= 0", {"status": "infeasible", "farkas": ["1"]}, "Infeasible"),
        ('{"sense": "min", "c": []}', {"status": "optimal", "value": "0", "x": [], "y": []}, "Optimal"),
    ],
)
def test_every_status_is_a_result(typed, text, expected, word):
    assert json.loads(run(typed(text), "--json")) == expected
    assert run(typed(text)).startswith(word)


def test_long_fractions_are_rounded_only_in_the_tables(typed):
    output = run(typed("max x; 30000000000001 x <= 10000000000000; x >= 0"))
    assert "maximum is 10000000000000/30000000000001 ≈ 0.33333333." in output
    assert "x ≈ 0.33333333 0" in lines(output) and "rounded" in output


def test_json_stands_alone_and_is_true_where_the_rule_cycles(tmp_path):
    done = exgen("solve", BEALE, "--json", "--steps", "--rule", "dantzig", "--pdf", tmp_path / "beale.pdf")
    assert (done.returncode, json.loads(done.stdout)["value"]) == (0, "-1/20")
    text = " ".join(
        page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(tmp_path / "beale.pdf")
    )
    assert "beale.txt" in text and "cycl" in text


def test_cycling_is_shown_as_such():
    assert "cycl" in run(BEALE, "--steps")
    assert "cycl" not in run(BEALE, "--rule", "bland")


@pytest.mark.parametrize("method", ["dual", "two-phase", "big-m"])
def test_steps_say_which_symbol_is_which_variable(typed, method):
    output = run(typed(DIET), "--steps", "--method", method)
    assert "x1 = bread, x2 = milk" in output and "= 11" in output


@pytest.mark.parametrize("method", ["primal", "revised"])
def test_steps_in_french_and_another_notation(method):
    output = run(PAINT, "--method", method, "--lang", "fr", "--notation", "top-row")
    assert "t1" in output and "entre" in output and "= 21" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "duel"], 'Did you mean "dual"'),
        (["--rule", "blant", "--json"], 'Did you mean "bland"'),
        (["--method", "dual"], "paint.lp: .*two-phase"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        run(PAINT, *arguments)


def test_a_pdf_never_replaces_the_programme(typed):
    path = typed(DIET)
    with pytest.raises(InputError, match=r"ends in \.pdf"):
        run(path, "--pdf", path)
    assert path.read_text(encoding="utf-8") == DIET


def test_a_programme_too_large_to_show_is_still_solved(typed):
    path = typed("max " + " + ".join(f"x{j}" for j in range(1, 99)) + "; x <= 1; x >= 0")
    with pytest.raises(InputError, match="steps are shown for"):
        run(path, "--steps")
    assert json.loads(run(path, "--steps", "--json"))["value"] == "98"


def test_bad_input_is_one_message_even_on_a_legacy_console(typed):
    done = exgen("solve", typed("max z = x\nx ≷ 1"), env={"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert "typed.txt, line 2" in done.stderr


def test_the_terminal_raises_signs_and_stacks_matrices(typed):
    assert "x1 = x1⁺ - x1⁻" in run(typed("max x1; x1 <= 2; x1 free"), "--steps")
    assert "  B⁻¹ = ⎡  1/4   -1 ⎤\n        ⎣ -1/8  3/2 ⎦\n" in run(PAINT, "--method", "revised")


def test_running_text_wraps_between_formulas_and_loses_nothing():
    blocks = worked_solution(read_program(PAINT), Style.named(), "revised")
    wrapped = to_text(blocks, 60)
    assert max(map(len, wrapped.splitlines())) <= 60 < max(map(len, to_text(blocks).splitlines()))
    assert wrapped.split() == to_text(blocks).split() and "z*\u00a0=\u00a021" in wrapped


def test_the_engine_can_be_chosen(tmp_path):
    run(PAINT, "--pdf", tmp_path / "paint.pdf", "--engine", "typst")
    assert b"NewCM" in (tmp_path / "paint.pdf").read_bytes()


@pytest.mark.parametrize("option", ["--method=primal", "--method=revised", "--notation=dictionary"])
def test_working_too_long_for_a_pdf_is_refused_before_typesetting(typed, tmp_path, option):
    names = [f"x{j}" for j in range(1, 21)]
    path = typed(f"max {' + '.join(names)}; {'; '.join(f'0 <= {x} <= 1' for x in names)}")
    with pytest.raises(InputError, match="a PDF holds 10,000"):
        run(path, option, "--pdf", tmp_path / "long.pdf")
    assert not (tmp_path / "long.pdf").exists()
