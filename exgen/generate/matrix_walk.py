"""A random walk over the matrices that take the teacher's pivots as easily as hers does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from exgen.generate.free_numbers import Dial, Place
from exgen.generate.story import Method, Story, hardest, sign
from exgen.generate.stream import Stream
from exgen.lp.integer_pivoting import Row, exchanged, to_row

Exchange = tuple[int, int, int]  # the row and column of a pivot in the condensed tableau, and its sign


class MatrixWalk:
    """Only A is pivoted, without b, c or the basic columns, so a step costs far less than solving."""

    def __init__(self, story: Story, max_denominator: int) -> None:
        self._matrix, self._max_denominator = story.program.A, max_denominator
        self._paths = [list(_exchanges(story, method)) for method in (story.primal, story.dual)]

    def draw(self, dials: Sequence[Dial], stream: Stream, steps: int, bold: bool) -> dict[Place, Fraction]:
        """The entries after so many steps, of which those that spoil a pivot are taken back."""
        matrix, changed = [list(line) for line in self._matrix], dict[Place, Fraction]()
        rows = list(map(to_row, matrix))
        for _ in range(steps):
            # Two entries together can keep a determinant that either alone would spoil.
            move: dict[Place, Fraction] = {}
            for dial in stream.choices(dials, stream.between(1, 3 if bold else 2)):
                move |= dial.setting(dial.anywhere(stream) if bold else dial.nudged(stream))
            lines = {place[1]: list(matrix[place[1]]) for place in move}
            for place, value in move.items():
                lines[place[1]][place[-1]] = value
            moved = [to_row(lines[i]) if i in lines else row for i, row in enumerate(rows)]
            if all(self._follows(moved, path) for path in self._paths):
                matrix, rows = [lines.get(i, line) for i, line in enumerate(matrix)], moved
                changed |= move
        return changed

    def _follows(self, rows: list[Row], path: Sequence[Exchange]) -> bool:
        for row, column, way in path:
            if sign(rows[row][column]) != way:
                return False
            rows = exchanged(rows, row, column)
            if hardest(line for line in rows if line[-1] > self._max_denominator)[0] > self._max_denominator:
                return False
        return True


def _exchanges(story: Story, method: Method) -> Iterator[Exchange]:
    """Its pivots on A alone. Up to sign, a row's slack and artificial are one column, as are x⁺ and x⁻."""
    program, n = story.program, story.program.n
    column_of = [j for j, _ in story.standard.parts]
    column_of += [n + i for i in (*program.slack_rows, *method.artificial_rows)]
    for i, j in enumerate(method.runs[0].tableaux[0].basis if method.runs else ()):
        column_of[j] = n + i  # a column of an identity stands for its row's slack
    rows, nonbasic, basic = list(map(to_row, program.A)), list(range(n)), list(range(n, n + program.m))
    for run in method.runs:
        for pivot in run.pivots:
            entering, leaving = column_of[pivot.entering], column_of[pivot.leaving]
            if entering != leaving:
                row, column = basic.index(leaving), nonbasic.index(entering)
                yield row, column, sign(rows[row][column])
                rows, basic[row], nonbasic[column] = exchanged(rows, row, column), entering, leaving
