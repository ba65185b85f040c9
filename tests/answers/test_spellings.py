"""What students type, and what it means. A meaning is given as the kind writes it."""

import json

import pytest

from exgen.answers import (
    Choice,
    Entries,
    Exchange,
    FreeText,
    IndexSet,
    IndexSets,
    Number,
    Numbers,
    Points,
    ProgrammeOf,
    Range,
    Unreadable,
)
from exgen.document.notation import Name, notation, numbered
from exgen.document.style import Style
from exgen.lp.numbers import strings
from exgen.lp.program import LinearProgram
from tests.support import shared_cases

EN, FR = Style.named("en"), Style.named("fr")
X = notation("tableau").variables(LinearProgram.from_arrays([1, 1, 1], [[1, 1, 1]] * 3, [1, 1, 1]))
ROWS = tuple(Name(str(i), str(i)) for i in range(1, 6))
SPLIT = (Name("x_{1}", "x1"), Name("x_{3}^{+}", "x3p", ("x3+", "x3'")), Name("x_{3}^{-}", "x3m", ("x3''",)))
PAINT_DUAL = "min 24y1 + 6y2; 6y1 + y2 >= 5; 4y1 + 2y2 >= 4; y1, y2 >= 0"

NUMBER, PAIR, TRIPLE = Number(), Numbers(numbered("y", 2)), Numbers(X[:3], X[3:])
BASIS, BASES, TIGHT, PIVOT = IndexSet(X), IndexSets(X), IndexSet(ROWS), Exchange(X)
YES_NO, OPTIMAL = Choice.of(EN, "yes", "no"), Choice.whether(EN, "optimal")
DUAL_PIVOT = Exchange(X, leaving_first=True)
BASIS_KIND = Choice.of(FR, "singular", "infeasible", "feasible", "degenerate", "optimal")
POINT_KIND = Choice.of(EN, "outside", "not-a-vertex", "vertex", "degenerate-vertex")
MATRIX, DUAL = Entries(2, 2), ProgrammeOf(numbered("y", 2), "w")

# fmt: off
READ = [
    (NUMBER, "35", ["35, by duality", r"\binom{7}{3} = 35", "7!/(3!4!) = 35", "35 sommets",
                    "35 (see tableau 2)", "35 (that is 35)", "35 (lowest cost)"]),
    (NUMBER, "-6", ["-6 (decrease)", "-6 (une baisse)", "-6 (decrease of 6)", "-6 (new value 104)",
                    "-6 (since y2 = 3)", "-6 (théorème 2)", "-6 (lower bound)", "-6 (less than 3)"]),
    (TRIPLE, "0; 6; 5", ["(0,6,5) (car x1 = 0)", "x2=6, x3=5 (0 otherwise)", "(0,6,5) (all else zero)"]),
    (TIGHT, "1, 4", ["1,4 (inactive: 2, 3)", "zero slack: 1,4", "not satisfied: 1, 4"]),
    (BASIS, "x1, x2", ["Base non dégénérée : x1,x2"]),
    (Range(), "(-inf; 14]", ["c3 <= 14 (otherwise x3 enters)", "c3 <= 14 (enters when c3 > 14)"]),
    (DUAL, "max -y1; -2y1 <= -3; -y2 <= -4; y1, y2 >= 0", ["max - y1\n- 2y1 <= -3\n- y2 <= -4\ny >= 0"]),
    (TRIPLE, "0; 1; 2", [
        "(0,1,2), z = 31", r"\begin{bmatrix}0&1&2\end{bmatrix}^\top", r"x\_2 = 1, x\_3 = 2", "1/3 (0,3,6)",
        "* 0\n* 1\n* 2", "x_B = (x2, x3) = (1, 2)", "(0,1,2) (with slacks 0,0,1)",
    ]),
    (PAIR, "-1; 2", ["- 1\n2", "- -1\n- 2"]),
    (BASIS, "x1, x2, x6", ["B = {x1,x2,x6}, N = {x3,x4,x5}", "B={1,2,6} H={3,4,5}", "The basis is 1, 2, 6"]),
    (IndexSet(X, any_label=True), "x1, x2", ["N = {x1, x2}"]),
    (PIVOT, "x2 enters, x4 leaves", ["x2 enters, x4 leaves, pivot = 1"]),
    (DUAL, PAINT_DUAL, [
        "min 24y1 + 6y2\n• 6y1 + y2 >= 5\n• 4y1 + 2y2 >= 4\n• y1, y2 >= 0",
        "min 24y1 + 6y2\n- 6y1 + y2 >= 5\n- 4y1 + 2y2 >= 4\n- y1, y2 >= 0",
        r"\begin{aligned}\min\ & 24y_1+6y_2\\ \text{s.t. } & 6y_1+y_2\ge5\\ &4y_1+2y_2\ge4\\"
        r" &y_1\ge0,\ y_2\ge0\end{aligned}",
    ]),
    (DUAL, "max y1; y1 >= 0; y2 free", [r"\max y_1 \\ y_1\ge0,\ y_2\in\mathbb{R}"]),
    (NUMBER, "3/4", [
        "6/8", "0,75", ".75", "¾", "³⁄₄", "3∕4", "3÷4", r"\frac34", r"\(\tfrac{3}{4}\)", "0{,}75",
        "3/4 = 0.75", "0,750", "75e-2", "1.5/2", "(3)/(4)", "**3/4**", "٣/٤", "3/4 (by duality)",
    ]),
    (NUMBER, "-3/4", ["−3/4", "– 3 / 4", "—3/4", "‐3/4", "－3/4", "3/-4", "-(3/4)", "(-3)/4", "3/(-4)", "-¾",
                      r"$-\dfrac{3}{4}$", r"\frac{-3}{4}", r"-\left(\frac{3}{4}\right)", "\u200e-3/4"]),
    (NUMBER, "3/2", ["1 1/2", "1½", "1 ½", r"1\frac{1}{2}", "1,5", "1\u00a01/2"]),
    (NUMBER, "21", [
        "z* = 21", "+21.", "２１", "z^{*}=21", "Z_max = 21", "max z = 21", "z: 21", "21 # easy", "21 // easy",
        "21 % easy", "21 €", "$21", "z = 5*3 + 4*1.5 = 21", "the optimum is 21", "z vaut 21", "z(x*) = 21",
        "21 (at x = (3, 4), optimal)", r"\boxed{21}", "z = b^T y = 21", "= 21",
    ]),
    (NUMBER, "1250", ["1 250", "1\u202f250", "1'250", "1,250.0", "1.250,0", r"1\,250"]),
    (NUMBER, "1/3", ["1/3 ≈ 0.33", "0,333 = 1/3", "0.333...", "0,33…"]),
    (NUMBER, "5/4", ["1.250", "θ = 5/4", r"\theta = \min(5/4, 9) = 5/4", "γ=1.25", "Δz* = 5/4"]),
    (NUMBER, "3", ["rank 3", "rang 3"]),
    (Number("<="), "126", ["z ≤ 126", "z* <= 126", "≤ 126", "at most 126", "z = 126", "z <= 100 + 26 = 126"]),
    (Number(">="), "-15", ["z* ≥ -15", "> -15", "au moins -15"]),
    (Numbers(X[:3], optional=True), "none", [
        "infeasible", "no basis", "Not a basis.", "none, the problem is unbounded", "no optimal solution",
        "aucune solution", "non borné", "aucun car B est singulière", "the programme is infeasible",
    ]),
    (PAIR, "4; 2", ["B(4;2)", "∇f(x̄) = (4, 2)", r"\hat{y} = (4, 2)", "y2 = 2 donc y1 = 4", "y1=4, so y2=2"]),
    (OPTIMAL, "yes", ["optimal", "x is optimal", "il est optimal", "Optimale", "yes, it is optimal"]),
    (OPTIMAL, "no", [
        "not optimal", "x is not optimal, since y2 < 0", "non optimal", "x n'est pas optimal", "optimal: no",
        "no, it cannot be optimal", "pas optimale",
    ]),
    (DUAL_PIVOT, "x2 enters, x5 leaves", ["x5 leaves, x2 enters", "x2 entre, x5 sort"]),
    (DUAL, "min -y1; y1, y2 >= 0", ["min -z = -y1; y >= 0", "-min -y1; y >= 0", "min (-w) = -y1; y >= 0"]),
    (Number(optional=True), "none", ["None", "AUCUN", "aucune.", "néant", "z = none", "none (unbounded)"]),
    (PAIR, "3/2; 2", [
        "1,5; 2", "1,5 2", "1,5, 2", "(1 1/2, 2)", "3 / 2  2", "1½ 2", "3/2\n2", "y* = (3/2 ; 2)ᵀ",
        "y2=2, y1=1,5", "y1=3/2 y2=2", "(y1, y2) = (3/2, 2)", "(y2,y1)=(2,3/2)", "u1 = 1.5; u2 = 2",
        r"\begin{pmatrix} \frac{3}{2} \\ 2 \end{pmatrix}", "y = (y1, y2) = (3/2, 2)", "3/2 et 2",
        "y_1^* = 3/2 and y_2^* = 2", "y1* = 3/2 = 1.5, y2* = 2.", "(3/2, 2) = (1.5, 2)", "3/2\t2",
        "y1: 3/2\ny2: 2", "- y1 = 3/2\n- y2 = 2", "y1 = 3/2, y2 = 2, w = 7", "t(3/2, 2)", "3/2 | 2",
        "y = (y1 = 3/2, y2 = 2)", r"\pi_1 = 3/2, \pi_2 = 2", "y^T = [3/2 2]",
    ]),
    (PAIR, "1; 5", ["1,5", "(1,5)", "1 5", "⟨1，5⟩", "$1$$5$"]),
    (PAIR, "-1; -1", ["λ₁ = −1, λ₂ = −1", "- 1 - 1", "y1 = y2 = -1", "-1,-1"]),
    (PAIR, "0; 3/2", ["y2 = 1,5", "y2 = 1 1/2", "y2 = (3/2)", "y2 = 3/2, others 0"]),
    (TRIPLE, "0; 1; 2", [
        "(0, 1, 2)", "[0 1 2]^T", "0,1,2", "x3 = 2, x1 = 0, x2 = 1", "x2=1 et x3=2", "0,1, 2", "x2=1,x3=2",
        "0; 1; 2;", "(x2, x3) = (1, 2)", "x* = (0, 1, 2) (optimal)",
    ]),
    (TRIPLE, "0; 1; 2; 0; 0; 3", ["0,1,2,0,0,3", "x2 = 1, x3 = 2, s3 = 3", "(0, 1, 2 | 0, 0, 3)"]),
    (TRIPLE, "1; 1/2; 2", ["1 1/2 2", "1 ½ 2"]),
    (TRIPLE, "0; 100; 200", ["0,100,200", "0 100 200"]),
    (Numbers((Name("x", "x"), Name("y", "y"))), "3; 4", ["x = 3, y = 4", "x = (3, 4)", "(x, y) = (3, 4)"]),
    (BASIS, "x2, x3", ["{x2, x3}", "3 2", "B = (X_2; x_{3})", "x₂x₃", "x2x3", r"\{x_2, x_3\}", "x2 et x3.",
                       "base : x2, x3", "x_B = (x2, x3)^T", "B* = {2,3}", "x2 & x3 (optimal)", "x 2, x 3"]),
    (BASIS, "x1, x5", ["x1, s2"]),
    (BASIS, "{}", ["∅", "{ }", "none", "aucune", r"\emptyset", "B = Ø", "ensemble vide"]),
    (TIGHT, "1, 3", [
        "(1), (3)", "constraints 1 and 3", "c1, C3", "les contraintes 1 et 3", "①③", "#1 #3", "1,3",
    ]),
    (BASES, "{x1, x2}, {x1, x3}", ["{x1,x2}, {x1,x3}", "x1 x2\nx1 x3", "x1, x2 | x3, x1", "1 2; 1 3",
                                   "{{1,2},{1,3}}", "B1 = {x1; x2} et B2 = {x1; x3}", "(x1,x2)(x1,x3)",
                                   "(x1 and x2) (x1 and x3)"]),
    (BASES, "{x1, x2}", ["x1, x2", "{x1; x2}"]),
    (Points(2), "(0; 0), (3; 3/2)", [
        "(0,0), (3,1.5)", "O(0;0) A(3;1,5)", "0 0\n3 3/2", "{(0, 0); (3, (3/2))}", "A = (0, 0), B = (3, 3/2)",
        "0, 0; 3, 3/2", "0; 0 | 3; 1,5",
    ]),
    (Points(2), "(0; 1), (2; 3)", ["A(0, 1) B = (2, 3)"]),
    (Points(2), "(1; 2)", ["(1; 2)", "1; 2", "1, 2"]),
    (PIVOT, "x2 enters, x5 leaves", [
        "x5 leaves, x2 enters", "x2 entre, x5 sort", "in x2 out x5", "x2, x5", "entering: x2, leaving: x5",
        "sortante : s2 ; entrante : x₂", "x2 in, x5 out", "x2 enters the basis and x5 leaves the basis",
        "x5 (leaving), x2 (entering)", "x2 entre dans la base, x5 en sort", "x2 replaces x5",
        "2 enters, 5 leaves", "Variable entrante = x2, variable sortante = x5",
        "x2 enters, x5 leaves (ratio 2)",
    ]),
    (YES_NO, "no", [
        "No.", "NON", "faux", "n", "no, because y2 < 0", "no (y2 < 0)", "Non car y n'est pas réalisable",
        "no - y2 < 0", "no, y1 or y2 is negative", "no it is not", "Optimal? No",
    ]),
    (YES_NO, "yes", ["Y", "oui", "True", "yes, no constraint is violated", "**Yes**"]),
    (BASIS_KIND, "infeasible", ["non réalisable", "NON-REALISABLE", "not feasible", "infeasible: x2 < 0"]),
    (BASIS_KIND, "feasible", [
        "feasible but not optimal", "réalisable, non dégénérée", "the basis is feasible",
    ]),
    (BASIS_KIND, "optimal", ["optimale", "optimal, because it is feasible and no cost is negative"]),
    (POINT_KIND, "not-a-vertex", ["not a vertex", "Pas un sommet", "it is not a vertex (rank 1)"]),
    (POINT_KIND, "degenerate-vertex", ["sommet dégénéré", "a degenerate vertex", "vertex (degenerate)"]),
    (POINT_KIND, "vertex", ["non-degenerate vertex", "sommet, non dégénéré"]),
    (MATRIX, "1 1/2 | 0 -2", [
        "1 1/2\n0 -2", "1, 1/2; 0, -2", "[[1, 0.5], [0, -2]]", "[1 1/2; 0 -2]", "(1 ½)(0 −2)",
        r"B^{-1} = \begin{bmatrix} 1 & \frac12 \\ 0 & -2 \end{bmatrix}", "1; 0,5 | 0; -2",
        "| 1 | 1/2 |\n|---|---|\n| 0 | -2 |", "[1 0; 1/2 -2]^T", "1/2 * [2 1; 0 -4]", "[1 1/2]\n[0 -2]",
        "B⁻¹ =\n1 1/2\n0 -2",
    ]),
    (Entries(2, 1), "1 | 2", ["1 2", "(1, 2)^T", "1\n2"]),
    (Entries(2, 2, ("x_{3}", "x_{4}"), ("x_{1}", "x_{2}")), "1 2 | 3 4", ["x1 x2\nx3 1 2\nx4: 3 4"]),
    (Range(), "[2; 5]", [
        "[2, 5]", "[2,5]", "2 <= b1 <= 5", "5 ≥ b₁ ≥ 2", "2 to 5", "de 2 à 5", "b1 ∈ [2 ; 5]",
        "between 2 and 5", "b1 >= 2 et b1 <= 5", r"2 \le c_1 \le 5", "2..5", "b1 in [2, 5]",
    ]),
    (Range(), "[2; +inf)", ["[2; +inf[", "[2, ∞)", "b1 >= 2", r"[2, +\infty)", "2 <= b1 < infinity", "≥ 2",
                            "de 2 à l'infini", "[2, infinity]"]),
    (Range(), "(-inf; 5]", ["]-∞ ; 5]", "(-oo, 5]", "5 >= c2"]),
    (Range(), "(-inf; +inf)", ["ℝ", "]-inf, inf["]),
    (DUAL, PAINT_DUAL, [
        "min w = 24y1 + 6y2\ns.t. 6y1 + y2 ≥ 5\n4y1 + 2y2 ⩾ 4\ny ≥ 0",
        "(D) Minimiser W = 24*y_1+6*y_2 sous contraintes : 6y1+y2>=5, 4y1+2y2>=4, y1>=0, y2>=0.",
        "min: 24 u1 + 6 u2 s.c. 6u1 >= 5 - u2; 2(2u1 + u2) - 4 => 0; u1,u2>=0",
        r"\begin{array}{rl} \min & 24y_1 + 6y_2 \\ \text{s.t.} & 6y_1 + y_2 &\geq 5 \\"
        r" & 4y_1 + 2y_2 &\geq 4 \\ & y_1, y_2 \ge 0 \end{array}",
        "w = 24y1 + 6y2 -> min\n(1) 6y1 + y2 >= 5\nc2: 4y1 + 2y2 >= 4 (2)\nyi >= 0, i = 1, 2",
        "min w(y1, y2) = 24y1 + 6y2; 6y1+y2>=5,4y1+2y2>=4; 0 <= y1, y2",
        "min\n24y1 + 6y2\nsubject to\n6y1 + y2 >= 5 (for x1)\n4y1 + 2y2 >= 4\ny1 and y2 non-negative",
        "min 24λ₁ + 6λ₂ t.q. 6λ₁ + λ₂ ≥ 5 | 4λ₁ + 2λ₂ ≥ 4 | λ₁, …, λ₂ ≥ 0",
        "min 24y1 + 6y2; 6y1 + y2 >= 5 (1), 4y1 + 2y2 >= 4 (2), y1, y2 >= 0",
        "min 24y1 + 6y2; (1) 6y1 + y2 >= 5; 4y1 + 2y2 >= 4 (2); y1, y2 >= 0",
        "min 24y1 + 6y2; 6y1+y2>=5,4y1+2y2>=4,y1>=0,y2>=0",
    ]),
    (DUAL, "max (1/2)y1 - y2; y1 = 3/2; y1 <= 0; y2 free", [
        "max y1/2 - y2; y1 = 1,5; y1 <= 0", "max ½y1 + -y2; y1 == 3/2; 0 >= y1; y2 libre",
        "max 0,5y1 - y2; y1 = 3/2; y1 ≤ 0, y2 ∈ ℝ",
        r"max \frac{y_1}{2} - y_2; y1 = 3/2; y <= 0; y2 (unrestricted)",
        "max 1/2 y1 - y2; y1 = 3/2; y1 <= 0 et y2 de signe quelconque",
    ]),
    (ProgrammeOf(SPLIT), "min x1 + x3p - x3m; x1, x3p, x3m >= 0", [
        "min x1 + x3+ - x3-; x1, x3+, x3- >= 0", "min x1+x3'-x3''; x >= 0",
        "min x1 + x₃⁺ − x₃⁻; all variables >= 0", "min x_1 + x_3^{+} - x^-_3; x1, x3p, x3m >= 0",
        "min x1 + x3+ - x3-\nx >= 0", "min x1 + x'3 - x''_3; x >= 0",
    ]),
]

REFUSED = [
    (NUMBER, "two_answers", ["31 (sorry, 32)", "31 [otherwise 30]", "31 (I mean 32)", "31 (oops, z = 32)"]),
    (NUMBER, "two_answers", ["31 (not sure, 32)"]),
    (NUMBER, "two_readings", ["6 (decrease)", "6 (baisse)", "6 (z diminue)", "2 (the profit falls)"]),
    (Number(scaled=True), "unit", ["600 euros", "€6"]),
    (TRIPLE, "two_answers", ["(2,3,0) (second try: 3,2,0)", "(2,3,0) (could be 3,2,0)"]),
    (TRIPLE, "basic_only", ["x_B = (9,3,2)"]),
    (OPTIMAL, "two_answers", ["yes, it is not optimal"]),
    (OPTIMAL, "two_readings", ["yes because y is feasible. Edit: actually no"]),
    (BASIS, "other_set", ["N = {x1,x2}", "nonbasic: x1,x2", "hors base : x1, x2", "H={1,2}", "x_N = (x1)"]),
    (TIGHT, "other_set", ["not tight: 1, 4", "inactive: 1,4", "non saturées : 1"]),
    (Range(), "other_set", ["not [7,19]"]),
    (Range(), "change", ["Δb1 ∈ [-2; 3]", r"-2 \le \Delta c_1 \le 3", "δ >= -2"]),
    (Number("<="), "number", ["z >= 126", "3 <= z <= 126"]),
    (Number(optional=True), "number", ["none, 3", "feasible", "not unbounded"]),
    (Number(optional=True), "two_answers", ["none, or maybe 3", "infeasible or unbounded"]),
    (OPTIMAL, "choice", ["convex"]),
    (OPTIMAL, "two_answers", ["optimal or not optimal"]),
    (DUAL_PIVOT, "pivot", ["x5, x2"]),
    (NUMBER, "two_readings", ["1,250", "3/4 = 0.7", "1/3 = 0.34", "2 + 2 = 5"]),
    (NUMBER, "two_answers", ["3 or 4", "3 ou 4", "3 (or maybe 4)", "±3", "z = 3 or z = 4"]),
    (NUMBER, "date", [
        "02-Jan", "2-janv.", "Jan-02", "2026-01-02", "01/02/2026", "2026-01-02 00:00:00", "1 févr.",
    ]),
    (NUMBER, "number", [
        "3 4", "3; 4", "-z = 21", "2²", "50%", "50 %", "3//4", "1/2/3", "none", "1 3/2", "z ≠ 3", "z >= 3",
        "--3", "x1", "3 (4)", "not 3", "z is not 3", "2^-1", "2⁻¹", "2**3", "1\n2",
    ]),
    (NUMBER, "zero", ["3/0", "1/0.0"]),
    (NUMBER, "exponent", ["1e999999"]),
    (NUMBER, "digits", ["9" * 101]),
    (NUMBER, "too_long", ["1" * 5001]),
    (NUMBER, "too_deep", ["(" * 11 + "1" + ")" * 11]),
    (NUMBER, "empty", ["", "# nothing"]),
    (PAIR, "two_readings", ["1,5,2", "y1 = 1, y1 = 2", "1,250; 2"]),
    (PAIR, "count", ["1", "1 1/2 2", "1,5,2,5", "1,05", "1; 2; 3"]),
    (PAIR, "name", ["y3 = 1, y1 = 2", "u1 = 1, p2 = 2", "y1 = 1, u2 = 2"]),
    (PAIR, "number", ["y1 = 3 (and y2 = 4)", "y1 = , y2 = 2", "y1 = 1,½ y2 = 2"]),
    (PAIR, "date", ["02-Jan; 3"]),
    (TRIPLE, "count", ["1; 2", "1,5; 2", "1,5 2"]),
    (Numbers(X[:2], X[2:4]), "two_readings", ["1,5, 2,5"]),
    (Numbers(X[:2]), "name", ["s1 = 1, s2 = 2"]),
    (BASIS, "name", ["x2, x9", "x12", "0, 1", "1-3", "1.5", "x1 = 0", "B = {x1}, N = {x2}", "not x1"]),
    (BASES, "sets", ["{x1, x2}, x3, {x4}"]),
    (Points(2), "two_readings", ["1,5; 2,5"]),
    (PIVOT, "pivot", [
        "x2", "x2 enters", "x2 enters, x5",
                      "x2 enters, x5 enters", "2, 5", "x1, x2 enter, x5 leaves",
    ]),
    (YES_NO, "two_answers", ["yes or no", "oui ou non", "yes, or no", "yes (maybe)"]),
    (YES_NO, "two_readings", ["yes, no"]),
    (YES_NO, "choice", ["not optimal", "non optimal", "yes/no", "y = (1, 2)", "no idea", "not true"]),
    (BASIS_KIND, "two_answers", ["feasible: no", "optimal or degenerate"]),
    (BASIS_KIND, "choice", ["not optimal", "non dégénérée"]),
    (BASIS_KIND, "two_readings", ["singular, optimal", "degenerate (optimal)"]),
    (MATRIX, "rows", ["1 2 3 4", "1 2 | 3 4 | 5 6"]),
    (MATRIX, "count", ["1 2 3 | 4 5"]),
    (MATRIX, "transposed", ["(1, 2)^T, (3, 4)^T"]),
    (Range(), "reversed", ["[5, 2]", "[inf, 2]"]),
    (Range(), "two_readings", ["[1,5,2]"]),
    (Range(), "interval", ["2-5", "3", "b1 >= 2, b2 <= 5", "2 <= b1 >= 5"]),
    (DUAL, "objective", ["y1 + y2 >= 1", "min y1; max y2"]),
    (DUAL, "strict", ["min y1; y1 > 0"]),
    (DUAL, "name", ["min y1 + y3", "min y1 + u2"]),
    (DUAL, "expression", ["min y1*y2", "min 1/y1", "min 1 1/2y1", "min y1^2", "min y1 +", "min y1(2)"]),
    (DUAL, "constraint", ["min y1; y1 + y2", "min y1; y1 >= 5 y2 >= 4", "min y1; y1, y2"]),
    (DUAL, "two_signs", ["min y1; y1 >= 0; y1 free"]),
    (FreeText(), "too_long", ["a" * 100_001]),
]
# fmt: on


def rows(table):
    return [
        pytest.param(kind, expected, typed, id=f"{kind.name}:{typed[:40]}")
        for kind, expected, spellings in table
        for typed in spellings
    ]


@pytest.mark.parametrize(("kind", "meaning", "typed"), rows(READ))
def test_a_spelling_has_its_meaning(kind, meaning, typed):
    assert kind.write(kind.read(typed)) == meaning


@pytest.mark.parametrize(("kind", "cause", "typed"), rows(REFUSED))
def test_a_refusal_gives_its_cause_in_both_languages(kind, cause, typed):
    with pytest.raises(Unreadable) as refusal:
        kind.read(typed)
    assert refusal.value.key == f"unreadable.{cause}"
    assert str(refusal.value.told(EN)) != str(refusal.value.told(FR))


@pytest.mark.parametrize(
    ("kind", "typed", "told"),
    [
        (NUMBER, "1,250", "1,250 could mean 1.25 or 1250."),
        (PAIR, "1,5,2", "1,5,2 could mean (3/2, 2) or (1, 26/5)."),
        (TRIPLE, "1; 2", "3 entries are expected, but 1; 2 has 2."),
    ],
)
def test_both_readings_are_named(kind, typed, told):
    with pytest.raises(Unreadable) as refusal:
        kind.read(typed)
    assert str(refusal.value.told(EN)) == told


def test_a_students_text_is_quoted_short_and_never_as_maths():
    with pytest.raises(Unreadable) as refusal:
        NUMBER.read(r"\input secret " + "so " * 20)
    (quote,) = [span for span in refusal.value.told(EN).spans if "input" in span.value]
    assert quote.kind == "code"
    assert len(quote.value) <= 40


def test_a_type_may_have_options_of_its_own():
    messages = {**EN.catalogue.messages, "own.choice.both": "both of them", "own.spelling.both": "the two"}
    style = Style(type(EN.catalogue)("en", messages), EN.notation)
    kind = Choice.of(style, "both", "no", prefix="own")
    assert [kind.read(typed) for typed in ("Both of them", "the two", "non")] == ["both", "both", "no"]


def test_the_shared_cases():
    for case in json.loads(shared_cases("typed-answers.json").read_text(encoding="utf-8")):
        letter = "x" if "x" in case["typed"] else "y"
        kind, plain = {
            "number": (NUMBER, str),
            "vector": (Numbers(numbered(letter, case.get("length", 0))), strings),
            "index-set": (BASIS, lambda members: sorted(j + 1 for j in members)),
        }[case["kind"]]
        try:
            meaning = plain(kind.read(case["typed"]))
        except Unreadable:
            meaning = None
        assert meaning == case["means"], case


def test_an_unknown_primed_variable_is_named_with_its_prime():
    with pytest.raises(Unreadable) as refusal:
        ProgrammeOf(numbered("x", 2)).read("min x1' + x2; x1 + x2 >= 1")
    assert str(refusal.value.told(Style.named())).startswith("x1' ")


@pytest.mark.parametrize(
    ("kind", "typed", "meaning"),
    [
        (Number(optional=True), "Keine", "none"),
        (PIVOT, "x5 geht raus, x2 rein", "x2 enters, x5 leaves"),
        (DUAL, "maximiere y1 u.d.N. y1 <= 3; y1 >= 0; y2 frei", "max y1; y1 <= 3; y1 >= 0; y2 free"),
    ],
)
def test_a_further_languages_own_words(kind, typed, meaning):
    own = {"answer.none": "keine", "answer.pivot": "$<entering>$ rein, $<leaving>$ geht raus"}
    own |= {
        "programme.max": "maximiere",
        "programme.subject_to": "u.d.N.",
        "programme.free": "$<names>$ frei",
    }
    style = Style(type(EN.catalogue)("de", {**EN.catalogue.messages, **own}), EN.notation)
    assert kind.write(kind.read_in(typed, style)) == meaning
    with pytest.raises(Unreadable):
        kind.read_in(typed, EN)
