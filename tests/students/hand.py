"""A student's hand: it writes her answers down, and may slip once."""

from dataclasses import replace
from fractions import Fraction


class Noticed(Exception):
    """The slip leaves nothing that she could work on, so she would go back and find it."""


class Hand:
    """`slip` is a part and what she writes there. `possible` gathers the slips that each part allows."""

    def __init__(self, parts, slip=(None, None)):
        self.parts, self.slip = parts, slip
        self.answers, self.possible, self.spared = {}, {}, set()

    def write(self, name, value, slips=None):
        """What she carries on from. Where there is no such box, she works on scrap paper."""
        if name not in self.parts:
            return value
        if self.slip[0] is None:
            others = slips_of(value) if slips is None else slips
            self.possible[name] = [other for other in dict.fromkeys(others) if other != value]
        self.answers[name] = self.slip[1] if name == self.slip[0] else value
        return self.answers[name]

    def copy(self, name, slips=None):
        """A part that rests on no earlier answer is taken from the key."""
        return self.write(name, self.parts[name].key, slips) if name in self.parts else None

    def slipped(self, name):
        return name == self.slip[0]


def slips_of(value):
    """An entry off by one in its numerator, or of the other sign; a point of a list wrong or left out."""
    if isinstance(value, Fraction):
        step = Fraction(1, value.denominator)
        return [value + step, value - step, -value]
    if isinstance(value, frozenset):
        points = sorted(point for point in value if isinstance(point, tuple))
        moved = [value - {point} | {other} for point in points for other in slips_of(point)]
        return moved + [value - {point} for point in points if len(value) > 1]
    if type(value) is tuple:
        return [put(value, k, other) for k, entry in enumerate(value) for other in slips_of(entry)]
    return programme_slips(value) if hasattr(value, "rows") else []


def put(values, k, value):
    return (*values[:k], value, *values[k + 1 :])


def set_slips(members, size):
    """One member too many, one too few, or one for another."""
    others = set(range(size)) - members
    return [members ^ {k} for k in range(size)] + [members ^ {i, k} for i in members for k in others]


def programme_slips(programme, columns=None):
    """A number off or of the other sign, in these columns or on the right, or an inequality turned."""
    columns = range(programme.n) if columns is None else columns

    def lines(line):
        return [put(line, j, other) for j in columns if line[j] for other in slips_of(line[j])]

    found = [replace(programme, c=c) for c in lines(programme.c)]
    for i, row in enumerate(programme.rows):
        rows = [replace(row, a=a) for a in lines(row.a)] + [replace(row, b=b) for b in slips_of(row.b)]
        rows.append(replace(row, rel={"<=": ">=", ">=": "<=", "=": "="}[row.rel]))
        found += [replace(programme, rows=put(programme.rows, i, other)) for other in rows]
    return found
