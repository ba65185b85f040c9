"""The picture of one step of the ellipsoid method."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, sqrt

from exgen.document.axes import Paper, Window
from exgen.document.canvas import compass
from exgen.document.figure import Figure, Point, Stroke
from exgen.document.text import Text, math
from exgen.lp.numbers import Vector, dot
from exgen.lp.program import Constraint
from exgen.topics.nonlinear.khachiyan import Ellipse


def step_figure(
    rows: Sequence[Constraint], cut: Vector, before: Ellipse, after: Ellipse, step: int, description: Text
) -> Figure:
    """The region, ellipse `step` − 1 dashed with its cut dotted, and ellipse `step` in bold."""
    paper = Paper(Window.around([*_box(before), *_box(after)]), ("x_{1}", "x_{2}"), rows)
    canvas, both = paper.canvas, {step - 1: before, step: after}
    paper.draw_rows(rows)
    if ends := paper.chord(Constraint(cut, "=", dot(cut, before.centre))):
        canvas.stroke(Stroke(ends, 1.0, dash="dotted"))
    curves = {k: _curve(ellipse, paper) for k, ellipse in both.items()}
    canvas.stroke(Stroke(curves[step - 1], 0.8, dash="dashed"))
    canvas.stroke(Stroke(curves[step], 1.4))
    for k, ellipse in both.items():
        canvas.disc(paper.at(ellipse.centre), 0.07, float(k < step))
    for k, ellipse in both.items():
        canvas.name_point(paper.at(ellipse.centre), math(f"c_{{{k}}}"))
    for k, other in ((step - 1, after), (step, before)):
        # Start from the side that is furthest from the other ellipse, so that the name is not in doubt.
        x, y = paper.at(other.centre)
        curve = curves[k][:-1]
        far = max(range(len(curve)), key=lambda i: abs(curve[i][0] - x) + abs(curve[i][1] - y))
        canvas.name_curve(curve[far:] + curve[:far], math(f"E_{{{k}}}"))
    paper.number_rows(rows)
    return canvas.figure(description)


def _box(ellipse: Ellipse) -> list[Vector]:
    reach = [Fraction(ceil(sqrt(ellipse.matrix[j][j]))) for j in range(2)]
    return [tuple(c + way * r for c, r in zip(ellipse.centre, reach, strict=True)) for way in (-1, 1)]


def _curve(ellipse: Ellipse, paper: Paper) -> tuple[Point, ...]:
    """The image of the unit circle under the Cholesky factor of the matrix, closed."""
    ((a, b), (_, d)), (x, y) = ellipse.matrix, map(float, ellipse.centre)
    wide, lean, rest = sqrt(a), float(b) / sqrt(a), sqrt(d - b * b / a)
    points = [paper.at((x + wide * cos, y + lean * cos + rest * sin)) for cos, sin in compass(18)]
    return (*points, points[0])
