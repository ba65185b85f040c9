"""Every computational question of five university courses, with other numbers for each student."""

from dataclasses import replace

import pytest

from exgen.exam.build import deal
from exgen.exam.exam_file import preset_text, read_exam_file
from exgen.exam.verification import check_exam

STORY = preset_text("revised-and-prices").partition("[[exercise]]")[2].partition("[[exercise]]")[0]
EQUALITIES = 'form = "equalities"\nsense = "min"\n'
# By the preset that has the course's notation: the questions that an exercise sets, and that exercise.
COURSES = {
    "revised-and-prices": {
        "dual of a general programme": 'type = "dual"\nsense = "min"',
        "a diet and its dual": 'type = "model"\nstory = "diet"\nparts = ["model", "dual"]',
        "add slacks; revised simplex; its dual by two phases": """like = '''
            min -5 x1 - 4 x2 - 3 x3
            3 x1 + 2 x2 + x3 <= 12
            x1 + x2 + 2 x3 <= 9
            x1, x2, x3 >= 0'''
            question = [{type = "forms", parts = ["standard"]}, {type = "revised"},
                        {type = "two-phase", of = "dual"}]""",
        "the dual from the last row; the optimal inverse": """sense = "min"
            type = "simplex"
            [[exercise]]
            type = "tableau"
            task = "read"
            optimal = "yes" """,
        "a story with a difference row; its dual and prices": STORY,
        "slackness with an equality": 'type = "slackness"\nform = "general"',
        "sensitivity to b": EQUALITIES + 'type = "sensitivity"\nchanges = "prices; range b; b"',
        "the complementary dual solution of a basis": EQUALITIES + 'type = "basis"\nsets = 1',
        "dual simplex": 'type = "dual-simplex"',
        "the four cases": 'type = "status"',
    },
    "bounds-and-ellipsoids": {
        "one auxiliary variable": 'type = "two-phase"\nauxiliary = "single"\nsense = "max"',
        "a bound from multipliers; the best bound; the dual from the last row; prices": """
            question = [{type = "bound"}, {type = "dual"}, {type = "simplex"},
                        {type = "sensitivity", changes = "worth"}]""",
        "no optimum": 'type = "status"\noutcome = "infeasible"',
        "an ellipsoid step": 'type = "ellipsoid"',
    },
    "primal-and-dual": {
        "a bound from a point; bounds from multipliers; the dual": """sense = "min"
            question = [{type = "bound"}, {type = "dual"}]""",
        "canonical form; its dual, reduced; the general dual": """sense = "min"
            question = [{type = "forms", parts = ["canonical"]}, {type = "dual", rewritten = "canonical"},
                        {type = "dual"}]""",
        "a point is optimal": 'type = "slackness"\nsense = "min"',
        "a point is not optimal": 'type = "slackness"\nsense = "min"\nstart = "y"',
        "dual simplex; simplex on the dual": """constraints = 2
            question = [{type = "dual-simplex", mirror = true}, {type = "simplex", of = "dual"}]""",
    },
    "forms-and-bases": {
        "convexity and KKT": 'type = "kkt"',
        "graphical, a point": 'type = "graphical"\noutcome = "point"',
        "graphical, an edge": 'type = "graphical"\noutcome = "edge"',
        "graphical, a minimum": 'type = "graphical"\noutcome = "point"\nsense = "min"',
        "a bound on vertices; points by rank": 'type = "vertices"',
        "standard form; exam, standard form; exam, canonical form": 'type = "forms"',
        "three bases; exam, the bound; exam, bases": EQUALITIES + 'type = "basis"\nbound = true',
        "simplex from a trivial or given basis": EQUALITIES + 'type = "simplex"\nfrom_basis = true',
        "two phases; exam, two phases": EQUALITIES + 'type = "two-phase"',
        "exam, a model": 'type = "model"\nparts = ["model"]',
        "exam, the dual; exam, existence": 'type = "dual"\nexistence = true\noutcome = "any"',
        "exam, through the dual": 'type = "graphical"\nthrough_dual = true',
    },
    "polyhedra-and-proofs": {
        "inequalities and free variables": EQUALITIES + 'type = "forms"\nparts = ["canonical"]',
        "a flow and a path": 'type = "network"\n[[exercise]]\ntype = "network"\ntask = "path"',
        "a degenerate vertex": 'type = "vertices"\nform = "equalities"',
        "strict complementarity": EQUALITIES + 'type = "partition"',
        "no optimum": EQUALITIES + 'type = "status"',
        "a degenerate optimum": EQUALITIES + 'type = "basis"\noptimum = "degenerate"\nsets = 2',
        "revised simplex from a vertex": EQUALITIES + 'type = "revised"\nfrom_basis = "vertex"',
        "unboundedness": EQUALITIES + 'type = "simplex"\noutcome = "unbounded"',
        "Bland's rule": 'type = "cycling"\nsense = "min"',
        "two phases": EQUALITIES + 'type = "two-phase"',
        "big M": EQUALITIES + 'type = "big-m"',
        "Klee-Minty": 'type = "cycling"\ncase = "klee-minty"',
    },
}


def test_there_are_62_questions():
    assert sum(len(asked.split("; ")) for course in COURSES.values() for asked in course) == 62


@pytest.mark.parametrize(("preset", "asked"), [(name, asked) for name in COURSES for asked in COURSES[name]])
def test_it_is_set_with_other_numbers_for_each_student(preset, asked, tmp_path):
    settings = preset_text(preset).partition("[[exercise]]")[0]
    (tmp_path / "exam.toml").write_text(f"{settings}[[exercise]]\n{COURSES[preset][asked]}", encoding="utf-8")
    exam = deal(
        replace(read_exam_file(tmp_path / "exam.toml", pytest.fail).exam, seed="1"), {1: None, 2: None}
    )
    assert check_exam(exam) == []
    for one, other in zip(*(variant.exercises for variant in exam.variants), strict=True):
        assert one.instance != other.instance
