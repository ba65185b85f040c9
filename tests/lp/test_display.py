import subprocess
import sys
from dataclasses import replace

import pytest

import exgen
from tests.support import ROOT, need

PAINT = exgen.LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2]], [24, 6])
GENERAL = exgen.parse_program("min x - y/2 + 3; x + y = 1; x >= 0; y free")


def shown():
    empty, endless = (exgen.parse_program(f"max x; {row}; x >= 0") for row in ("2x <= -1", "2x >= 1"))
    return [PAINT, GENERAL, exgen.Tableau.initial(PAINT), *map(exgen.solve, (PAINT, empty, endless))]


def test_values_show_as_mathml():
    assert all("<math" in value._repr_html_() for value in shown())


def test_their_latex_compiles(tmp_path):
    body = "\n\n".join(value._repr_latex_() for value in shown())
    source = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "shown.tex").write_text(source, encoding="ascii")
    command = [need("pdflatex"), "-interaction=nonstopmode", "shown.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_a_solution_with_steps_is_worked():
    assert "enters" in exgen.solve(PAINT, steps=True)._repr_html_()
    assert "enters" not in exgen.solve(PAINT)._repr_html_()


def test_names_stay_text():
    named = replace(PAINT, names=("<script>", r"\input{a}"))
    for value in (named, exgen.solve(named)):
        assert "&lt;script&gt;" in value._repr_html_() and "input" not in value._repr_latex_()


def test_what_is_too_large_is_left_plain():
    wide = exgen.LinearProgram.from_arrays([1] * 99, [[1] * 99], [1])
    assert wide._repr_html_() is None and wide._repr_latex_() is None
    assert "the maximum is" in exgen.solve(wide, steps=True)._repr_html_()


def test_importing_the_package_loads_nothing_else():
    loaded = "['exgen.lp', 'exgen.lp.display']"  # the socket that a notebook's typesetting plugs into
    code = "import exgen, sys; print([name for name in sys.modules if name.startswith('exgen.')])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, encoding="utf-8").strip() == loaded


def test_every_public_name_has_an_example():
    assert all(">>>" in getattr(exgen, name).__doc__ for name in exgen.__all__ if name != "__version__")
    with pytest.raises(AttributeError):
        exgen.linprog  # noqa: B018
