import pytest
import sympy

from exgen.errors import InputError
from exgen.exam.verification import check_exam
from exgen.topics.nonlinear.own_quadratic import own_quadratic
from tests.exams import drawn_exam, drawn_exercises, marked

BOWL = "min x^2 + y^2\nsum: x + y >= 2\n0 <= x <= 3\ny >= 0"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("f(x, y) = (x - 1)² + 2(y + 1/2)^2 - xy", "(x - 1)**2 + 2*(y + 1/2)**2 - x*y"),
        ("-x^2/2 + 0,5 x*y + 1/4 y^2 - 3", "-x**2/2 + x*y/2 + y**2/4 - 3"),
        ("(x + y)(x - 2y)", "(x + y)*(x - 2*y)"),
    ],
)
def test_her_objective_is_expanded_as_sympy_does(typed, meant):
    quadratic, constant = own_quadratic(f"max {typed}\ns.t. x + y <= 1")
    x = sympy.Matrix(sympy.symbols("x y"))
    read = (x.T * sympy.Matrix(quadratic.hessian) * x)[0] / 2 + x.dot(quadratic.linear.c) + constant
    assert sympy.expand(read - sympy.sympify(meant)) == 0


@pytest.mark.parametrize(("point", "met"), [("1; 1", "yes"), ("2; 0", "no"), ("x = 2, y = 1", "no")])
def test_her_point_is_judged(point, met):
    exam = drawn_exam({"type": "kkt", "quadratic": BOWL, "point": point}, variants=1)
    exercise = exam.exercise(exam.variants[0].exercises[0])
    assert exercise.parts["kkt"].key == met and exercise.solution() and not check_exam(exam)
    assert marked(exercise, {"multipliers": "9; 0; 0; 0", "kkt": met})["multipliers"].score == 0


@pytest.mark.parametrize(
    ("quadratic", "point", "told"),
    [
        (BOWL, "0; 0", "breaks constraint 1"),
        (BOWL, "", "go together"),
        ("min x^3 + y\nx >= 0", "0; 0", "degree 2"),
        ("min x^2 + y\nx y >= 0", "0; 0", "not a linear constraint"),
        ("min x^2 + y\ny >= 0\n2y >= 0", "0; 0", "not unique"),
    ],
)
def test_bad_data_are_refused(quadratic, point, told):
    with pytest.raises(InputError, match=told):
        drawn_exercises("kkt", 1, quadratic=quadratic, point=point)
