"""Programmes of the kinds that exams set: textbook classics, and others made up in their manner."""

from exgen.generate.stream import Stream
from exgen.lp.program import LinearProgram


def written(text, signs=">=0"):
    """From "max 3 5; 1 0 <= 4; 3 2 <= 18"."""
    (sense, *c), *rows = (line.split() for line in text.split(";"))
    A, relations, b = [row[:-2] for row in rows], [row[-2] for row in rows], [row[-1] for row in rows]
    return LinearProgram.from_arrays(c, A, b, sense=sense, relations=relations, signs=signs)


def transport(costs, supply, demand, relations=("=", "=")):
    cells = [(i, j) for i in range(len(supply)) for j in range(len(demand))]
    A = [
        [int(cell[k] == i) for cell in cells]
        for k, ends in enumerate((supply, demand))
        for i in range(len(ends))
    ]
    rels = [relations[0]] * len(supply) + [relations[1]] * len(demand)
    return LinearProgram.from_arrays(costs, A, [*supply, *demand], sense="min", relations=rels)


def dense(m, n, sense="max"):
    """With numbers that nobody chose to be easy."""
    stream = Stream("dense", m, n, sense)
    A = [stream.choices([0, 0, 1, 2, 3, 4, 5, 6, 8], n) for _ in range(m)]
    c, b = stream.choices(range(5, 40), n), stream.choices(range(100, 400, 10), m)
    return LinearProgram.from_arrays(c, A, b, sense=sense, relations="<=" if sense == "max" else ">=")


def staffing(needs, shift):
    days = range(len(needs))
    A = [[int((day - start) % len(needs) < shift) for start in days] for day in days]
    return LinearProgram.from_arrays([1] * len(needs), A, needs, sense="min", relations=">=")


PROGRAMMES = {
    "joinery": written("max 40 25; 4 2 <= 80; 2 3 <= 72; -1 1 >= 0"),
    "glass": written("max 3 5; 1 0 <= 4; 0 2 <= 12; 3 2 <= 18"),
    "paint": written("max 5 4; 6 4 <= 24; 1 2 <= 6; -1 1 <= 1; 0 1 <= 2"),
    "toys": written("max 3 2; 2 1 <= 100; 1 1 <= 80; 1 0 <= 40"),
    "furniture": written("max 60 30 20; 8 6 1 <= 48; 4 2 1.5 <= 20; 2 1.5 0.5 <= 8; 0 1 0 <= 5"),
    "dictionary": written("max 5 4 3; 2 3 1 <= 5; 4 1 2 <= 11; 3 4 2 <= 8"),
    "trains": written("max 3 2 5; 1 2 1 <= 430; 3 0 2 <= 460; 1 4 0 <= 420"),
    "golf bags": written("max 10 9; 7/10 1 <= 630; 1/2 5/6 <= 600; 1 2/3 <= 708; 1/10 1/4 <= 135"),
    "hot tubs": written("max 350 300; 1 1 <= 200; 9 6 <= 1566; 12 16 <= 2880"),
    "machines": written("max 45 60; 15 10 <= 2400; 15 30 <= 2400; 15 5 <= 2400; 1 0 <= 100; 0 1 <= 50"),
    "carpentry": written("max 70 50; 4 3 <= 240; 2 1 <= 100"),
    "pottery": written("max 40 50; 1 2 <= 40; 4 3 <= 120"),
    "farm": written("max 143 60; 120 210 <= 15000; 110 30 <= 4000; 1 1 <= 75"),
    "brewery": written("max 13 23; 5 15 <= 480; 4 4 <= 160; 35 20 <= 1190"),
    "yoghurt": written("max 4 5; 2 1 <= 800; 1 2 <= 700; 0 1 <= 300"),
    "steel": written("max 25 30; 1/200 1/140 <= 40; 1 0 <= 6000; 0 1 <= 4000"),
    "halves": written("max 1200 1000; 0.5 0.25 <= 40; 10 20 <= 2400; 1 -2 <= 0"),
    "radiation": written("min 0.4 0.5; 0.3 0.1 <= 2.7; 0.5 0.5 = 6; 0.6 0.4 >= 6"),
    "feed": written("min 0.3 0.9; 1 1 >= 800; 0.21 -0.3 <= 0; 0.03 -0.01 >= 0"),
    "advertising": written("min 50 100; 7 2 >= 28; 2 12 >= 24"),
    "snacks": written("min 50 20 30 80; 400 200 150 500 >= 500; 3 2 0 0 >= 6; 2 2 4 4 >= 10; 2 4 1 5 >= 8"),
    "diet": written(
        "min 3 24 13 9 20 19; 110 205 160 160 420 260 >= 2000; 4 32 13 8 4 14 >= 55;"
        "2 12 54 285 22 80 >= 800; 1 0 0 0 0 0 <= 4; 0 0 0 1 0 0 <= 8; 0 0 0 0 1 0 <= 2"
    ),
    "cat food": written(
        "min 0.013 0.008; 1 1 = 100; 0.1 0.2 >= 8; 0.08 0.1 >= 6; 0.001 0.005 <= 2; 0.002 0.005 <= 0.4"
    ),
    "shares": written("max 8 5 6; 1 1 1 <= 500; 0.7 -0.3 -0.3 <= 0; -0.2 0.8 -0.2 >= 0; 3 2 4 <= 1500"),
    "alloy": written("min 30 20 45; 1 1 1 = 1; 0.2 0.1 0.6 >= 0.3; 0.5 0.7 0.1 <= 0.5"),
    "loans": written(
        "max 0.026 0.0509 0.0864 0.06875 0.078; 1 1 1 1 1 <= 12; 0.4 0.4 0.4 -0.6 -0.6 <= 0;"
        "0.5 0.5 -0.5 0 0 <= 0; 0.06 0.03 -0.01 0.01 -0.02 <= 0"
    ),
    "range": written("max 4 3; 2 3 <= 36; 2 3 >= 12; 3 1 <= 26"),
    "two phases": written("min 4 1; 3 1 = 3; 4 3 >= 6; 1 2 <= 4"),
    "equalities": written("min -3 -2 0 0; 2 1 1 0 = 18; 2 3 0 1 = 42"),
    "free": written("max 2 3 -1; 1 2 -1 <= 14; 3 -1 0 >= 2; 1 -1 2 = -4", [">=0", ">=0", "free"]),
    "negative": written("min 2 -3; 1 -2 >= 8; 3 1 >= 3", [">=0", "<=0"]),
    "degenerate": written("max 3 9; 1 4 <= 8; 1 2 <= 4"),
    "degenerate stop": written("max 3 2; 4 -1 <= 8; 4 3 <= 12; 4 1 <= 8"),
    "edge": written("max 2 4; 1 2 <= 5; 1 1 <= 4"),
    "unbounded": written("max 2 1; 1 -1 <= 10; 2 0 <= 40"),
    "infeasible": written("max 3 2; 2 1 <= 2; 3 4 >= 12"),
    "power": transport(
        [8, 6, 10, 9, 9, 12, 13, 7, 14, 9, 16, 5], [35, 50, 40], [45, 20, 30, 30], ("<=", ">=")
    ),
    "grain": transport([10, 2, 20, 11, 12, 7, 9, 20, 4, 14, 16, 18], [15, 25, 10], [5, 15, 15, 15]),
    "cars": transport([80, 215, 100, 108, 102, 68], [1000, 1500, 1200], [2300, 1400]),
    "canneries": transport([2.5, 1.7, 1.8, 2.5, 1.8, 1.4], [350, 600], [325, 300, 275], ("<=", ">=")),
    "assignment": transport([15, 10, 9, 9, 15, 10, 10, 12, 8], [1, 1, 1], [1, 1, 1]),
    "post office": staffing([17, 13, 15, 19, 14, 16, 11], 5),
    "buses": staffing([4, 8, 10, 7, 12, 4], 2),
    "5 by 6": dense(5, 6),
    "8 by 8, min": dense(8, 8, "min"),
    "12 by 12": dense(12, 12),
}
