"""Following one student through the iterations of the revised method, slips included."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exgen.lp import methods
from exgen.lp.linear_algebra import times, transposed
from exgen.lp.numbers import Matrix, Vector, dot
from exgen.lp.pivot_rules import entering_choices, leaving_choices
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Tableau
from exgen.questions.evidence import is_slip
from exgen.questions.parts import Earlier
from exgen.topics.simplex.tableau_comparison import aligned


def _flat(rows: Matrix) -> Vector:
    return tuple(entry for row in rows for entry in row)


@dataclass
class Trail:
    """One student's way through the iterations: what each part should be, given their earlier answers."""

    program: LinearProgram
    method: methods.Revised
    earlier: Earlier

    def __post_init__(self) -> None:
        self.expected: dict[str, Any] = {}
        self.last: Tableau | None = None  # the basis and values that they end with
        order: tuple[int, ...] | None = self.method.iterations[0].basis
        for k, sound in enumerate(self.method.iterations, 1):
            order = self._iterate(k, sound, order or sound.basis)

    def _kept(self, name: str, expected: Vector, right: Vector) -> Vector:
        self.expected[name], typed = expected, self.earlier.get(name)
        return (
            typed if typed and any(is_slip(typed, aim) for aim in (expected, right or expected)) else expected
        )

    def _inverse(
        self, k: int, sound: methods.Iteration, order: tuple[int, ...]
    ) -> tuple[tuple[int, ...], Matrix]:
        """Their basis in the order of their rows, and their inverse."""
        expected, typed = methods.basis_inverse(self.program, order), self.earlier.get(f"inverse{k}", ())
        assert expected is not None  # a basis is carried only if it is one
        self.expected[f"inverse{k}"] = expected
        for basis, inverse in ((order, expected), (sound.basis, sound.inverse)):
            if sorted(typed) == sorted(inverse):
                return tuple(basis[inverse.index(row)] for row in typed), typed
        rows = aligned(typed, expected) if typed else expected
        plain = tuple(tuple(entry for entry in row if isinstance(entry, Fraction)) for row in rows)
        idle = sorted(plain) == sorted(self.method.iterations[0].inverse)  # only copied
        return order, plain if is_slip(_flat(plain), _flat(expected)) and not idle else expected

    def _iterate(self, k: int, sound: methods.Iteration, order: tuple[int, ...]) -> tuple[int, ...] | None:
        form, (order, inverse) = self.program.equality_form(), self._inverse(k, sound, order)
        y = self._kept(
            f"multipliers{k}", times(transposed(inverse), [form.c[j] for j in order]), sound.multipliers
        )
        priced = tuple(
            Fraction(0) if j in order else c - dot(y, form.column(j)) for j, c in enumerate(form.c)
        )
        costs = self._kept(f"costs{k}", priced, sound.reduced_costs)
        values = times(inverse, form.b)
        body = [[*times(transposed(form.A), row), value] for row, value in zip(inverse, values, strict=True)]
        z = dot([form.c[j] for j in order], values) + form.constant
        self.last = Tableau.from_entries(form.sense, order, tuple(map(tuple, body)), (*costs, -z))
        entering = entering_choices(self.last, self.method.run.rule)
        if sound.entering is None or not entering:
            return None
        d = self._kept(f"direction{k}", self.last.column(entering[0]), sound.direction)
        for row, entry in zip(body, d, strict=True):
            row[entering[0]] = entry
        tableau = Tableau.from_entries(form.sense, order, tuple(map(tuple, body)), (*costs, -z))
        return self._exchange(k, sound, tableau, entering[0])

    def _exchange(
        self, k: int, sound: methods.Iteration, tableau: Tableau, entering: int
    ) -> tuple[int, ...] | None:
        order, ratios = tableau.basis, tableau.ratios(entering)
        leaving = leaving_choices(tableau, entering, self.method.run.rule, self.method.iterations[0].basis)
        if leaving:
            least, step = min(ratios.values()), self.earlier.get(f"step{k}")
            self.expected[f"step{k}"] = least
            # A step taken from another row makes that row's variable leave.
            leaving = [order[i] for i, ratio in ratios.items() if ratio == step != least] or leaving
            self.expected[f"basis{k}"] = frozenset({*order, entering} - {leaving[0]})
        chosen = self.earlier.get(f"basis{k}") or self.expected.get(f"basis{k}", frozenset())
        new = chosen - set(order)
        if len(new) != 1 or len(chosen) != len(order) or chosen == set(self.method.iterations[0].basis):
            return None
        after = tuple(j if j in chosen else min(new) for j in order)
        self.expected[f"eta{k}"] = methods.eta_matrix(tableau.column(entering), after.index(min(new)))
        return after if methods.basis_inverse(self.program, after) else None
