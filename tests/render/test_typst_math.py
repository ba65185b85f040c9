import typst
from hypothesis import given, settings
from hypothesis import strategies as st

from exgen.render.typst_math import _arithmetic, _converted

TOKENS = [
    *("+", "-", "=", "<", r"\le", r"\cdot", ",", "12", "x_{10}", "c_B", r"\bar{c}_{j}", r"\hat{x}"),
    *("y^{*}", "B^{-1}", r"\frac{3}{14}", r"(-\frac{1}{2}, 3)", r"\{x_{1}, x_{2}\}"),
    r"\begin{pmatrix} -1 & \frac{1}{2} \\ 0 & 2x_{1} \end{pmatrix}",
]


def picture(maths):
    return typst.compile(f"${maths}$".encode(), format="svg", ignore_system_fonts=True)


@settings(max_examples=40)
@given(st.lists(st.sampled_from(TOKENS), min_size=1, max_size=8).map(" + ".join))
def test_arithmetic_is_set_as_its_tree_would_be(latex):
    assert _arithmetic(latex)
    assert picture(_arithmetic(latex)) == picture(_converted(latex))


def test_all_else_is_left_to_the_tree():
    assert not any(
        map(_arithmetic, [r"\lambda_{1}", "x^2", r"\left(1\right)", r"\frac{a}{2}", "1 & 2", "0.5"])
    )
