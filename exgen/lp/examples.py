"""The running example of the doctests.

A factory makes two paints, which earn 5 and 4 a tonne, from two raw materials:

    max 5 x1 + 4 x2
        6 x1 + 4 x2 <= 24
          x1 + 2 x2 <=  6
          x1, x2 >= 0

Its vertices are (0, 0), (4, 0), (3, 3/2) and (0, 3). Columns 0 and 1 are x1 and x2, and 2 and 3 the slacks.

>>> print(paint.value(paint.point([3, "3/2"])))
21
"""

from exgen.lp.program import LinearProgram

paint = LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2]], b=[24, 6])
