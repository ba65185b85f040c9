"""The picture of a programme in two variables: region, level lines, gradient and simplex path."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from exgen.document.axes import Paper, Window
from exgen.document.canvas import heading, moved
from exgen.document.figure import Figure, Stroke
from exgen.document.text import Text, math
from exgen.lp.numbers import ZERO, Vector
from exgen.lp.plane import boundaries, clipped, corners, crossing
from exgen.lp.program import Constraint, LinearProgram
from exgen.lp.solver import solve


def fitted_window(program: LinearProgram) -> Window:
    """A window on every vertex; without two of them, on every point where two lines cross."""
    points = corners(program)
    if len(points) < 2:
        axes = boundaries(LinearProgram("max", program.c, program.rows, (">=0", ">=0")))
        points = [point for pair in combinations(axes, 2) if (point := crossing(*pair))]
    return Window.around(points)


def region_figure(
    program: LinearProgram,
    window: Window,
    names: Sequence[str],
    marks: Mapping[Vector, str],
    description: Text,
    *,
    objective: str | None = "z",
    path: Sequence[Vector] = (),
) -> Figure:
    """`marks` are the points to label, in LaTeX. Without `objective` there are no level lines.

    >>> paint = LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2]], b=[24, 6])
    >>> region_figure(paint, fitted_window(paint), ["x", "y"], {}, Text()).width
    7.6
    """
    paper = Paper(window, names, boundaries(program))
    canvas, best = paper.canvas, solve(program).value
    paper.draw_rows(program.rows)
    if len(paper.region) == 2:
        canvas.stroke(Stroke(tuple(map(paper.at, paper.region)), 2.4, 0.55))
    levels = _levels(program, paper, best) if objective and any(program.c) else []
    chords = {value: ends for value in levels if (ends := paper.chord(_level_line(program, value)))}
    for ends in chords.values():
        canvas.stroke(Stroke(ends, 0.8, dash="dashed"))
    optimal = clipped(paper.region, [_level_line(program, best)]) if best is not None else []
    if len(optimal) == 2:
        canvas.stroke(Stroke(tuple(map(paper.at, optimal)), 2.6))
    _draw_path(paper, path)
    for point in marks:
        canvas.disc(paper.at(point), *((0.1, 0.0) if point in optimal else (0.065, 1.0)))
    if chords:
        _draw_gradient(paper, program, next(iter(chords)), rf"\nabla {objective}")
    for point, mark in marks.items():
        canvas.name_point(paper.at(point), math(mark), small=len(mark) > 5)
    paper.number_rows(program.rows)
    for value, ends in chords.items():
        places = (0.88, 0.12, 0.8, 0.2, 0.7, 0.3, 0.6, 0.4, 0.5)
        canvas.name_line(*ends, math(f"{objective} = {value}"), places)
    return canvas.figure(description)


def _level_line(program: LinearProgram, value: Fraction) -> Constraint:
    return Constraint(program.c, "=", value - program.constant)


def _middle(points: Sequence[Vector]) -> Vector:
    return tuple(sum(side, ZERO) / len(points) for side in zip(*points, strict=True))


def _levels(program: LinearProgram, paper: Paper, best: Fraction | None) -> list[Fraction]:
    """A level through the region, then the optimal one or, if there is none, a better one."""
    if not paper.region:
        return []
    values = [program.value(point) for point in paper.region]
    worst, far = sorted((min(values), max(values)), reverse=program.sense == "min")
    shares = (Fraction(2, 5),) if best is not None else (Fraction(1, 3), Fraction(2, 3))
    levels = [worst + share * (far - worst) for share in shares]
    if abs(far - worst) >= 4:
        levels = [Fraction(round(level)) for level in levels]
    return levels if best is None else [*levels, best]


def _draw_gradient(paper: Paper, program: LinearProgram, level: Fraction, name: str) -> None:
    """From the middle of a level line's run through the region, and short enough to stay on the page."""
    foot = paper.at(_middle(clipped(paper.region, [_level_line(program, level)])))
    canvas, direction = paper.canvas, paper.uphill(program.c)
    tips = [moved(foot, direction, length) for length in (1.0, 0.8, 0.6, 0.4)]
    inside = ((x, y) for x, y in tips if 0.55 < x < canvas.width - 0.2 and 0.55 < y < canvas.height - 0.2)
    tip = next(inside, tips[-1])
    canvas.stroke(Stroke((foot, tip), 1.1, arrow=True))
    canvas.name_point(tip, math(name))


def _draw_path(paper: Paper, path: Sequence[Vector]) -> None:
    for start, end in pairwise(map(paper.at, path)):
        along, length = heading(start, end)
        if length > 0.15:  # a degenerate pivot does not move
            paper.canvas.stroke(Stroke((start, moved(end, along, -0.09)), 1.9, arrow=True))
