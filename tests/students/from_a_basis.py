"""Students of the types that start from a given basis: `tableau`, `recover` and `sensitivity`."""

from dataclasses import replace
from fractions import Fraction

from exgen.lp.program import Constraint
from tests.students.algebra import (
    ONE,
    ZERO,
    dot,
    dual_of,
    inverse,
    is_feasible,
    times,
    turned,
    unit,
    way,
    with_slacks,
)
from tests.students.hand import Noticed, put, slips_of
from tests.students.pivoting import Table, boxes_of, conclude, run, written
from tests.students.short_chains import numbers, yes


def _inverted(matrix):
    if (found := inverse(matrix)) is None:
        raise Noticed
    return found


def _under_slacks(table, problem):
    return tuple(row[problem.n : -1] for row in table.body)


def _is_optimal(table):
    return table.is_optimal("dual") and table.is_optimal("primal")


def tableau(exercise, hand):
    student = {"build": _build, "read": _read, "pivots": _foresee}[exercise.options["task"]]
    student(exercise.problem, Table.of(exercise.problem, exercise.data["from_basis"]), hand)


def _build(problem, table, hand):
    columns, c, _ = with_slacks(problem)
    right = frozenset(table.basis)
    basis = sorted(
        hand.write("basis", right, [right ^ {j, k} for j in right for k in range(len(c)) if k not in right])
    )
    matrix = hand.write("matrix", turned([columns[j] for j in basis]))
    inverted = hand.write("inverse", _inverted(matrix))
    body = [
        unit(len(basis), basis.index(j)) if j in basis else times(inverted, a)
        for j, a in enumerate([*columns, problem.b])
    ]
    table = written(
        hand, "tableau", Table.priced(turned(body), [[-way(problem) * cost for cost in c]], basis)
    )
    *costs, corner = (way(problem) * entry for entry in table.rows[-1])
    objective = (corner, *(-cost for cost in costs))
    slips = [own for own in slips_of(objective) if not any(own[1 + j] for j in basis)]
    _, *costs = hand.write("objective", objective, slips)
    hand.write("optimal", yes(min(table.point) >= 0 and max(way(problem) * cost for cost in costs) <= 0))


def _read(problem, table, hand):
    hand.write("inverse", _under_slacks(table, problem))
    conclude(hand, problem, table)
    gains = [
        *(-cost for cost in table.rows[-1][: problem.n]),
        *(-way(problem) * y for y in hand.answers["y"]),
    ]
    hand.write("optimal", yes(max(gains) <= 0))


def _foresee(problem, table, hand):
    def pairs(pivots):
        return frozenset(map(frozenset, pivots))

    right = hand.parts["pivots"].key
    legal = {next(p for p in _exchanges(table) if set(p) == pair) for pair in right}
    lists = [
        legal - {p} | {other}
        for p in legal
        for other in table.wrong_pivots(p, "bland")
        if other.entering == p.entering
    ]
    lists += [legal - {p} for p in legal if len(legal) > 1]
    own = hand.write("pivots", pairs(legal), map(pairs, lists))
    first = min(p for p in _exchanges(table) if frozenset(p) in own)
    after = table.after(hand.write("bland", first, table.wrong_pivots(first, "bland")))
    z = hand.write("next", way(problem) * after.rows[-1][-1])
    hand.write("moves", yes(z != way(problem) * table.rows[-1][-1]))


def _exchanges(table):
    pivot = type(table.next_pivot("bland"))
    return [pivot(j, k) for j in table.improving() for k in table.basis]


def recover(exercise, hand):
    if "gaps" in exercise.data:
        return _successive(exercise, hand)
    problem, data = exercise.problem, exercise.data
    rows = [list(row) for row in Table.of(problem, data["basis"]).rows]
    for name, (i, j) in {"alpha": data["alpha"], "beta": (-1, data["beta"])}.items():
        rows[i][j] = hand.write(name, rows[i][j])
    table, hidden = Table(tuple(map(tuple, rows)), tuple(data["basis"])), data["column"]
    matrix, y = _inverted(_under_slacks(table, problem)), rows[-1][problem.n : -1]
    b = hand.write("b", times(matrix, turned(table.body)[-1]))
    columns = put(turned(problem.A), hidden, hand.write("column", times(matrix, turned(table.body)[hidden])))
    hand.write("c", tuple(dot(y, a) - rows[-1][j] for j, a in enumerate(columns) if j != data["anchor"]))
    return hand.write("gamma", dot(y, b))


def _successive(exercise, hand):
    problem, bases = exercise.problem, exercise.data["bases"]
    pair = [Table.of(problem, basis) for basis in bases]
    known = {(k, i, j): a for k in (0, 1) for i, row in enumerate(pair[k].rows) for j, a in enumerate(row)}
    gaps = list(map(tuple, exercise.data["gaps"]))
    known = {place: value for place, value in known.items() if place not in gaps}
    for number, place in enumerate(gaps, 1):
        known[place] = hand.write(f"u{number}", _deduced(place, known, bases, pair[0].width))
    for k, (table, basis) in enumerate(zip(pair, bases, strict=True)):
        own = Table(
            tuple(tuple(known[k, i, j] for j in range(len(row))) for i, row in enumerate(table.rows)), basis
        )
        hand.write(f"basis{k + 1}", frozenset(basis), ())
        hand.write(f"inverse{k + 1}", _under_slacks(own, problem))
    hand.write("x", own.point[: problem.n])
    hand.write("z", own.rows[-1][-1])
    hand.write("optimal", yes(_is_optimal(own)))
    *body, costs = own.rows
    first = Table.at(body, [costs[:-1]], range(problem.n, own.width))
    rows = tuple(Constraint(row[: problem.n], "<=", row[-1]) for row in first.body)
    hand.write("programme", replace(problem, c=tuple(-a for a in first.rows[-1][: problem.n]), rows=rows))


def _deduced(place, known, bases, width):
    """From the first row operation, old = new + factor · scaled, in which it is the only unknown."""
    (entering,), (leaving,) = set(bases[1]) - set(bases[0]), set(bases[0]) - set(bases[1])
    scaled_row = bases[1].index(entering)
    for i, name in enumerate([*bases[0], None]):
        new_row = len(bases[1]) if name is None else None if name == leaving else bases[1].index(name)
        for j in range(width + 1):

            def excess(value, i=i, j=j, new_row=new_row):
                entries = {**known, place: value}
                new = ZERO if new_row is None else entries[1, new_row, j]
                return new + entries[0, i, entering] * entries[1, scaled_row, j] - entries[0, i, j]

            try:
                at, slope = excess(ZERO), excess(ONE) - excess(ZERO)
            except KeyError:
                continue
            if slope:
                return -at / slope
    raise Noticed


class _Numbered:
    """Her hand, where the parts of a change end in its number."""

    def __init__(self, hand, suffix):
        self.hand, self.suffix, self.slip, self.answers = hand, suffix, hand.slip, {}
        self.parts = {
            name.removesuffix(suffix): part for name, part in hand.parts.items() if name.endswith(suffix)
        }

    def write(self, name, value, slips=None):
        return self.hand.write(f"{name}{self.suffix}", value, slips) if name in self.parts else value

    def slipped(self, name):
        return self.hand.slipped(name + self.suffix)


def sensitivity(exercise, hand):
    problem, basis = exercise.problem, exercise.data["basis"]
    final = Table.of(problem, basis)
    y = hand.write("y", tuple(way(problem) * cost for cost in final.rows[-1][problem.n : -1]))
    for study, suffix in exercise._suffixed():
        own = _Numbered(hand, suffix)
        own.parts = {part.id: part for part in study.parts}
        change = study.change
        if change["kind"] in ("b", "c", "entry", "column", "row") and not exercise.options["report"]:
            _changed(problem, basis, change, y, own)
        elif change["kind"] != "prices":
            _priced(problem, change, y, own)
        hand.answers |= {name + suffix: value for name, value in own.answers.items()}


def _edited(problem, edits):
    c, rows = list(problem.c), list(problem.rows)
    for i, j, value in edits:
        if i is None:
            c[j] = Fraction(value)
        else:
            row = rows[i]
            rows[i] = (
                replace(row, b=Fraction(value))
                if j is None
                else replace(row, a=put(row.a, j, Fraction(value)))
            )
    return replace(problem, c=tuple(c), rows=tuple(rows))


def _priced(problem, change, y, hand):
    kind = change["kind"]
    if kind == "worth":
        hand.write("worth", dot(y, _edited(problem, change["edits"]).b) - dot(y, problem.b))
    elif kind == "imputed":
        hand.write("imputed", dot(y, turned(problem.A)[change["variable"]]))
    elif kind == "rate":
        lost, gained = (y[i] for i in change["rows"])
        if not gained:
            raise Noticed
        hand.write("rate", lost / gained)
    elif kind == "column":
        reduced = hand.write("reduced", Fraction(change["c"]) - dot(y, numbers(change["a"])))
        hand.write("enters", yes(way(problem) * reduced > 0))
    else:
        for name, part in hand.parts.items():
            in_b = name == "tvalue" and change["slopes"][0][1] is None
            slope = sum(y[i] * Fraction(by) for i, _, by in change["slopes"]) if in_b else None
            hand.write(
                name,
                (dot(y, _edited(problem, change["edits"]).b), slope) if in_b else part.key,
                None if name != "trange" and kind != "ranges" else (),
            )


def _start(problem, basis, change):
    """The changed programme, and the tableau of the old basis. A new column comes after the slacks."""
    if change["kind"] == "row":
        new = replace(
            problem,
            rows=(*problem.rows, Constraint(numbers(change["a"]), change["rel"], Fraction(change["b"]))),
        )
        return new, Table.of(new, [*basis, problem.n + problem.m])
    if change["kind"] != "column":
        new = _edited(problem, change["edits"])
        return new, Table.of(new, basis)
    columns, c, _ = with_slacks(problem)
    costs = [-way(problem) * cost for cost in (*c, Fraction(change["c"]))]
    new = replace(
        problem,
        c=(*problem.c, Fraction(change["c"])),
        signs=(*problem.signs, ">=0"),
        rows=tuple(
            replace(row, a=(*row.a, Fraction(a))) for row, a in zip(problem.rows, change["a"], strict=True)
        ),
    )
    return new, Table.at(turned([*columns, numbers(change["a"]), problem.b]), [costs], basis)


def _tested(problem, new, table, change, y, hand):
    """The parts that test the old basis, and the tableau as her answers to them leave it."""
    rows, others = table.rows, [j for j in range(table.width) if j not in table.basis]
    if "values" in hand.parts:
        values = hand.write("values", turned(table.body)[-1])
        body = [put(row, table.width, value) for row, value in zip(rows, values, strict=False)]
        table = Table.priced(body, [[-way(new) * cost for cost in with_slacks(new)[1]]], table.basis)
    elif "slack" in hand.parts:
        table = table._replace(
            rows=put(rows, problem.m, put(rows[-2], table.width, hand.write("slack", rows[-2][-1])))
        )
    elif "reduced" in hand.parts:
        reduced = hand.write("reduced", new.c[-1] - dot(y, numbers(change["a"])))
        hand.write("enters", yes(way(new) * reduced > 0))
        table = table._replace(rows=(*table.body, put(rows[-1], table.width - 1, -way(new) * reduced)))
    elif "costs" in hand.parts:
        (columns, c, _), edited = with_slacks(new), {j for _, j, _ in change["edits"]}
        priced = edited if edited.isdisjoint(table.basis) else ()
        costs = tuple(c[j] - dot(y, columns[j]) if j in priced else -way(new) * rows[-1][j] for j in others)
        own = dict(zip(others, hand.write("costs", costs), strict=True))
        last = tuple(-way(new) * own[j] if j in own else entry for j, entry in enumerate(rows[-1]))
        table = table._replace(rows=(*table.body, last))
    hand.write("kept", yes(_is_optimal(table)))
    if "dual" in hand.parts:
        hand.write("dual", yes(is_feasible(dual_of(new), y) and dot(y, new.b) == hand.parts["z"].key))
    return table


def _changed(problem, basis, change, y, hand):
    new, table = _start(problem, basis, change)
    table = written(hand, "start", _tested(problem, new, table, change, y, hand))
    names = (None, "newx", "newz", None) if change["kind"] == "b" else (None, "x", "z", None)
    if names[1] not in hand.parts:
        return
    if not (table.is_optimal("dual") or table.is_optimal("primal")):
        raise Noticed  # neither method can start
    rule = "dantzig" if table.is_optimal("dual") else "dual"
    last = run(hand, table, boxes_of(hand.parts), rule)
    x = (*last.point[: problem.n], *last.point[-1:] * (new.n > problem.n))
    if list(hand.parts) == ["newx", "newz"]:  # a right-hand side that is miscopied changes all of x
        matrix = _under_slacks(table, problem)
        points = (dict(zip(basis, times(matrix, b), strict=True)) for b in slips_of(new.b))
        slips = [
            tuple(point.get(j, ZERO) for j in range(new.n)) for point in points if min(point.values()) >= 0
        ]
        hand.write("newz", dot(new.c, hand.write("newx", x, slips_of(x) + slips)))
    else:
        conclude(hand, new, last if last.is_optimal(rule) else None, names, x)
