import json
from fractions import Fraction
from functools import cache
from hashlib import sha256
from itertools import combinations, pairwise

import pytest
import typst
from hypothesis import example, given, settings
from hypothesis import strategies as st

from exgen.document.axes import MAX_SQUARES, Window
from exgen.document.canvas import Canvas, extent
from exgen.document.figure import Area, Disc, Figure, Label, Stroke
from exgen.document.region_figure import fitted_window, region_figure
from exgen.document.text import EMPTY, math
from exgen.lp.geometry import vertices
from exgen.lp.plane import corners
from exgen.lp.program import LinearProgram
from exgen.render.typst_math import typst_math
from tests.exams import drawn_exercises

KINDS = {
    "region": ("graphical", {}),
    "dual region": ("graphical", {"through_dual": True, "variables": 4}),
    "path": ("simplex", {"variables": 2}),
    "flow": ("network", {}),
    "shortest path": ("network", {"task": "path", "nodes": 8}),
    "game": ("game", {"constraints": 4}),
    "ellipse": ("ellipsoid", {"steps": 2}),
}
PAINT = LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2], [0, 1], [-1, 1]], [24, 6, 2, 1])


def figures(blocks):
    for block in blocks:
        yield from [block] if isinstance(block, Figure) else figures(getattr(block, "blocks", ()))


@cache
def drawn(kind):
    name, options = KINDS[kind]
    exercises = drawn_exercises(name, 10, **options)
    return [figure for e in exercises for figure in figures([*e.statement(), *e.solution()])]


def shapes(figure, kind):
    return [shape for shape in figure.shapes if isinstance(shape, kind)]


def assert_tidy(figure):
    boxes = [extent(label) for label in shapes(figure, Label)]
    for a, b in combinations(boxes, 2):
        assert abs(a.x - b.x) >= a.across + b.across - 1e-3 or abs(a.y - b.y) >= a.up + b.up - 1e-3
    for disc in shapes(figure, Disc):
        for box in boxes:
            dx, dy = abs(box.x - disc.centre[0]) - box.across, abs(box.y - disc.centre[1]) - box.up
            assert (box.x, box.y) == disc.centre or max(dx, dy) >= disc.radius - 1e-3
    points = [point for shape in shapes(figure, Stroke | Area) for point in shape.points]
    points += [(box.x + way * box.across, box.y + way * box.up) for box in boxes for way in (1, -1)]
    assert all(-1e-3 <= x <= figure.width + 1e-3 and -1e-3 <= y <= figure.height + 1e-3 for x, y in points)
    assert figure.width <= 16


@pytest.mark.parametrize("kind", KINDS)
def test_labels_collide_with_nothing_and_all_is_within_the_frame(kind):
    assert len(drawn(kind)) >= 10
    for figure in drawn(kind):
        assert_tidy(figure)
        assert figure.description


def test_no_label_is_wider_in_print_than_was_allowed_for(tmp_path):
    labels = list(
        {(x.text, x.small): x for kind in KINDS for f in drawn(kind) for x in shapes(f, Label)}.values()
    )
    measures = (
        f"measure(text({7 if x.small else 9}pt, ${typst_math(x.text.spans[0].value)}$)).width.cm()"
        for x in labels
    )
    source = tmp_path / "labels.typ"
    source.write_text(f"#context [#metadata(({', '.join(measures)})) <widths>]", encoding="utf-8")
    widths = json.loads(typst.query(str(source), "<widths>", field="value", one=True))
    assert [
        str(x.text) for x, width in zip(labels, widths, strict=True) if width > 2 * extent(x).across
    ] == []


def test_every_line_and_vertex_is_named():
    for exercise in drawn_exercises("graphical", 8, constraints=5):
        (figure,) = figures(exercise.solution())
        wanted = {f"({i})" for i in range(1, 6)} | set("ABCDEFG"[: len(vertices(exercise.problem))])
        assert wanted <= {str(label.text) for label in shapes(figure, Label)}


@pytest.mark.parametrize("kind", ["flow", "shortest path"])
def test_no_arc_crosses_another_or_a_label(kind):
    def side(a, b, p):
        return (b[0] - a[0]) * (p[1] - a[1]) > (b[1] - a[1]) * (p[0] - a[0])

    for figure in drawn(kind):
        arcs = [stroke.points for stroke in shapes(figure, Stroke)]
        for (a, b), (c, d) in combinations(arcs, 2):
            assert side(a, b, c) == side(a, b, d) or side(c, d, a) == side(c, d, b)
        assert not any(extent(label).is_crossed(*arc) for label in shapes(figure, Label) for arc in arcs)


def test_the_shaded_area_is_the_region_and_the_gradient_is_across_the_level_lines():
    figure = region_figure(PAINT, fitted_window(PAINT), "xy", {}, EMPTY)
    ticks = [label.centre[0] for label in shapes(figure, Label) if str(label.text) in ("0", "1")][:2]
    (area,), unit = shapes(figure, Area), ticks[1] - ticks[0]
    x0, y0 = min(area.points)
    found = sorted((round((x - x0) / unit, 2), round((y - y0) / unit, 2)) for x, y in area.points)
    assert found == vertices(PAINT)
    (ax, ay), (bx, by) = next(s.points for s in shapes(figure, Stroke) if s.arrow and s.width > 1)
    assert (bx - ax, by - ay) == pytest.approx((5 / 41**0.5, 4 / 41**0.5), abs=0.01)
    for (px, py), (qx, qy) in (s.points for s in shapes(figure, Stroke) if s.dash == "dashed"):
        assert 5 * (qx - px) + 4 * (qy - py) == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("name", ["simplex", "optimum"])
def test_the_path_has_an_arrow_for_each_pivot_in_two_variables_only(name):
    for exercise in drawn_exercises(name, 3, variables=2):
        (figure,) = figures(exercise.solution())
        arrows = [s.points for s in shapes(figure, Stroke) if s.arrow and s.width > 1.5]
        assert len(arrows) == 2
        assert all(first[1] == pytest.approx(second[0], abs=0.1) for first, second in pairwise(arrows))
    assert not list(figures(drawn_exercises(name, 1)[0].solution()))


def test_coordinates_are_the_same_on_every_machine():
    marks = dict(zip(corners(PAINT), "ABCDEF", strict=True))
    figure = region_figure(PAINT, fitted_window(PAINT), "xy", marks, EMPTY, path=corners(PAINT)[:3])
    places = [getattr(shape, "points", None) or shape.centre for shape in figure.shapes]
    assert sha256(repr(places).encode()).hexdigest()[:12] == "6b1bd4f2f73d"


def test_labels_on_one_spot_all_find_room():
    canvas = Canvas(8, 8)
    for k in range(20):
        canvas.name_point((4, 4), math(f"({k}, {k})"))
    figure = canvas.figure(EMPTY)
    assert len(shapes(figure, Label)) == 20
    assert_tidy(figure)


numbers = st.integers(-9, 9) | st.integers(-5000, 5000) | st.fractions(-2, 2, max_denominator=50)
rows = st.tuples(st.lists(numbers, min_size=2, max_size=2), st.sampled_from(["<=", ">=", "="]), numbers)


@given(
    st.lists(rows, min_size=1, max_size=4),
    st.lists(st.sampled_from([">=0", "<=0", "free"]), min_size=2, max_size=2),
)
@example([([0, 0], "<=", 0), ([Fraction(1, 15), -5], ">=", -1)], ["<=0", "<=0"])  # a leader starts at a label
@settings(max_examples=40)
def test_any_programme_can_be_drawn(rows, signs):
    A, relations, b = zip(*rows, strict=True)
    program = LinearProgram.from_arrays([2, -1], A, b, relations=relations, signs=signs)
    assert sorted(corners(program)) == vertices(program)
    window = fitted_window(program)
    assert all(map(window.holds, corners(program)))
    assert max(window.across.squares, window.up.squares) <= MAX_SQUARES + 1
    assert_tidy(region_figure(program, window, "xy", dict.fromkeys(corners(program), "A"), EMPTY))


def test_a_long_thin_region_gets_two_scales():
    window = Window.around([(Fraction(4), Fraction(4000))])
    assert window.up.step > 100 * window.across.step


def test_the_label_of_a_line_between_two_others_is_tied_to_it():
    canvas, lines = Canvas(6, 6), [((0.5, y), (5.5, y)) for y in (2.85, 3.0, 3.15)]
    for line in lines:
        canvas.stroke(Stroke(line))
    canvas.name_line(*lines[2], math("(3)"), [0.2])
    assert len(shapes(canvas, Stroke)) == 3
    canvas.name_line(*lines[1], math("(2)"), [0.7])
    assert shapes(canvas, Stroke)[3].points[0] == (4.0, 3.0)
