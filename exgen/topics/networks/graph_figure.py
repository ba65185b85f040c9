"""The picture of a network whose nodes stand on a ladder, so that no two arcs cross."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from exgen.document.canvas import Canvas, extent, heading, moved
from exgen.document.figure import Figure, Label, Point, Stroke
from exgen.document.text import Text, math

Arc = tuple[int, int]

_RUNG, _PITCH, _RADIUS = 2.6, 3.0, 0.3  # cm
_SIDE, _TOP = 2.0, 0.9  # cm of margin, for the notes on the nodes


def _places(count: int) -> list[tuple[Point, Point]]:
    """Each place and its way out: one on the left, then pairs, top first; an odd one left is on the right."""
    places = [((_SIDE, _TOP + _RUNG / 2), (-1.0, 0.0))]
    for k in range(1, count):
        x, top = _SIDE + (k + 1) // 2 * _PITCH, k % 2
        if top and k == count - 1:
            places.append(((x, _TOP + _RUNG / 2), (1.0, 0.0)))
        else:
            places.append(((x, _TOP + top * _RUNG), (0.0, 1.0 if top else -1.0)))
    return places


def network_figure(
    order: Sequence[int],
    arcs: Mapping[Arc, str],
    notes: Mapping[int, str],
    description: Text,
    bold: Collection[Arc] = (),
) -> Figure:
    """`order` is the node, from 0, at each place of the ladder. Arcs and notes are labelled in LaTeX.

    >>> network_figure([2, 0, 1], {(2, 0): "4", (0, 1): "1"}, {2: "+3"}, Text()).height
    4.4
    """
    places = dict(zip(order, _places(len(order)), strict=True))
    canvas = Canvas(2 * _SIDE + len(order) // 2 * _PITCH, 2 * _TOP + _RUNG)
    ends = {}
    for arc in arcs:
        tail, head = (places[node][0] for node in arc)
        along = heading(tail, head)[0]
        ends[arc] = moved(tail, along, _RADIUS), moved(head, along, -_RADIUS - 0.02)
        canvas.stroke(Stroke(ends[arc], 2.2 if arc in bold else 0.5, arrow=True))
    for node, (centre, outwards) in places.items():
        canvas.disc(centre, _RADIUS, 1.0)
        canvas.write(Label(centre, math(str(node + 1))))
        if node in notes:
            size = extent(note := Label(centre, math(notes[node])))
            clear = _RADIUS + 0.1 + (size.across if outwards[0] else size.up)
            canvas.write(replace(note, centre=moved(centre, outwards, clear)))
    for arc, text in arcs.items():
        canvas.name_line(*ends[arc], math(text), (0.5, 0.4, 0.6), small=False)
    return canvas.figure(description)
