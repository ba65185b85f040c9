"""A teacher's arcs, costs and supplies, as she types them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from exgen.errors import InputError
from exgen.lp.as_written import AsWritten
from exgen.lp.numbers import exact
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions.options import Options
from exgen.topics.networks.min_cost_flow import Arc, Graph, flow_program

MAX_NODES, MAX_ARCS = 9, 18
_NODE = "([0-9]{1,2}|[A-Za-z][0-9]?)"
_NUMBER = r"([-+−]?[0-9]{1,9}(?:[.,/][0-9]{1,6})?)"
_ENDS = rf"\(?{_NODE}(?: *(<->|↔|-+>|→|>|,|to) *| +){_NODE}\)?"
_ARC_EXAMPLE = 'Write an arc and its cost on each line, as "A -> B: 4". Nodes are numbers or letters'


class OwnNetwork(NamedTuple):
    program: LinearProgram
    nodes: list[str]
    start: tuple[int, ...]  # the arcs of a feasible spanning tree


def own_network(options: Options) -> OwnNetwork:
    """
    >>> own = own_network({"arcs": "s->A 2, A->t 1, s->t 4", "task": "path", "ends": "", "supplies": ""})
    >>> own.nodes, [int(supply) for supply in own.program.b]
    (['s', 'A', 't'], [1, 0, -1])
    """
    nodes, costs = _arcs(options["arcs"])
    arcs, is_path = sorted(costs), options["task"] == "path"
    supplies = _ends(options["ends"], nodes) if is_path else _supplies(options["supplies"], nodes)
    program = flow_program(arcs, [costs[arc] for arc in arcs], supplies)
    if len(_spanning(arcs, range(len(arcs)))) < len(nodes) - 1:
        raise InputError("the network falls into separate pieces", "Join them by an arc")
    decimals = (
        re.search("[0-9][.,][0-9]+(?! *[-→>)])", f"{options['arcs']} {options['supplies']}") is not None
    )
    program = replace(program, written=AsWritten(decimals=decimals))
    if is_path:
        _check_paths(Graph.of(program), nodes)
        return OwnNetwork(program, nodes, ())
    return OwnNetwork(program, nodes, _first_tree(program, options["tree"], nodes))


def _listed(pattern: str, text: str, name: str, remedy: str) -> list[tuple[str, ...]]:
    """Entries on lines of their own, or after commas or semicolons."""
    entry, rest, found = re.compile(rf"{pattern} *(?:[,;\n][\s,;]*|\Z)"), text.replace("\t", " ").strip(), []
    while rest:
        if not (match := entry.match(rest)):
            raise InputError(f'{name} cannot be read at "{rest.splitlines()[0][:30]}"', remedy)
        found.append(match.groups(""))
        rest = rest[match.end() :]
    return found


def _number(text: str) -> Fraction:
    return exact(text.replace("−", "-").replace(",", ".").lstrip("+"))


def _arcs(text: str) -> tuple[list[str], dict[Arc, Fraction]]:
    written = _listed(rf"{_ENDS}(?: *[:=] *| +){_NUMBER}", text, "arcs", _ARC_EXAMPLE)
    names = {name for tail, _, head, _ in written for name in (tail, head)}
    if not 3 <= len(names) <= MAX_NODES or len({name.lower() for name in names}) < len(names):
        cause = f"the network has the nodes {', '.join(sorted(names)[:12])}"
        raise InputError(cause, f"Give 3 to {MAX_NODES}, which differ by more than their case")
    # A source s comes first and a sink t last, as in the textbooks.
    ends = {"s": -1, "t": 1} if {"s", "t"} <= {name.lower() for name in names} else {}
    nodes = sorted(
        names, key=lambda name: (ends.get(name.lower(), 0), name.zfill(3) if name.isdigit() else name)
    )
    costs: dict[Arc, Fraction] = {}
    for tail, arrow, head, cost in written:
        arc = nodes.index(tail), nodes.index(head)
        for each in (arc, arc[::-1]) if arrow in ("<->", "↔") else (arc,):
            if tail == head or each in costs:
                raise InputError(f"the arc {tail} -> {head} is a loop, or is given twice", "Remove it")
            costs[each] = _number(cost)
    if len(costs) > MAX_ARCS:
        raise InputError(f"the network has more than {MAX_ARCS} arcs", "Give a smaller one")
    return nodes, costs


def _node(name: str, nodes: list[str], option: str) -> int:
    if name not in nodes:
        raise InputError(f'{option} names "{name}", which is on no arc', "The nodes are " + ", ".join(nodes))
    return nodes.index(name)


def _ends(text: str, nodes: list[str]) -> list[Fraction]:
    remedy = f'Write two different nodes, as ends = "{nodes[0]} -> {nodes[-1]}"'
    (start, _, goal), *more = _listed(_ENDS, text, "ends", remedy) or [(nodes[0], "", nodes[-1])]
    if more or start == goal:
        raise InputError("ends is not a start and a goal", remedy)
    first, last = (_node(name, nodes, "ends") for name in (start, goal))
    return [Fraction((k == first) - (k == last)) for k in range(len(nodes))]


def _supplies(text: str, nodes: list[str]) -> list[Fraction]:
    remedy = f'Write supplies = "{nodes[0]}: 5, {nodes[-1]}: -5", where a demand is negative'
    supplies = [Fraction(0)] * len(nodes)
    if re.search("[:=]", text):
        for name, amount in _listed(rf"{_NODE} *[:=] *{_NUMBER}", text, "supplies", remedy):
            supplies[_node(name, nodes, "supplies")] += _number(amount)
    else:
        apart = re.sub(" +", ";", text.strip("()[] \n"))
        supplies = [_number(amount) for (amount,) in _listed(_NUMBER, apart, "supplies", remedy)]
    if len(supplies) != len(nodes) or not any(supplies):
        raise InputError(f"a flow needs the supplies of its {len(nodes)} nodes", remedy)
    if total := sum(supplies):
        raise InputError(
            f"the supplies add up to {total}", "Make them add up to 0, with a dummy node if need be"
        )
    return supplies


def _check_paths(graph: Graph, nodes: list[str]) -> None:
    if min(graph.costs) < 0:
        raise InputError("an arc has a negative length", 'Use task = "flow", with supplies of 1 and -1')
    goal = graph.supplies.index(-1)
    if cut_off := [name for k, name in enumerate(nodes) if k not in graph.settled(goal)]:
        cause = f"no path leads from {cut_off[0]} to {nodes[goal]}, so it has no distance"
        raise InputError(cause, 'Add an arc, name the goal in ends, or use task = "flow"')


def _spanning(arcs: Sequence[Arc], preferred: Sequence[int]) -> list[int]:
    """Each of these arcs in turn that closes no cycle."""
    piece, tree = {node: node for arc in arcs for node in arc}, []
    for j in preferred:
        first, second = (piece[node] for node in arcs[j])
        if first != second:
            tree.append(j)
            piece = {node: first if own == second else own for node, own in piece.items()}
    return sorted(tree)


def _first_tree(program: LinearProgram, text: str, nodes: list[str]) -> tuple[int, ...]:
    """Hers; or else two pivots from the optimum, where the network allows them."""
    arcs, best = Graph.of(program).arcs, solve(program)
    if best.status == "infeasible":
        raise InputError("no flow meets these supplies", "Check their signs, and the directions of the arcs")
    if best.status == "unbounded":
        raise InputError("a cycle has a negative cost, so no flow is the cheapest", "Raise one of its costs")
    if text.strip():
        listed = _listed(_ENDS, text, "tree", 'Write its arcs, as tree = "A -> B, B -> C"')
        chosen = {(_node(tail, nodes, "tree"), _node(head, nodes, "tree")) for tail, _, head in listed}
        tree = _spanning(arcs, [j for j, arc in enumerate(arcs) if arc in chosen])
        hers = Tableau.at(program, tree) if len(tree) == len(chosen) == len(nodes) - 1 else None
        if hers is None or min(hers.rhs) < 0:
            raise InputError(
                "tree is not a feasible spanning tree", "Correct it, or remove it to have one chosen"
            )
        return tuple(tree)
    tableau = Tableau.at(program, _spanning(arcs, sorted(range(len(arcs)), key=lambda j: not best.x[j])))
    assert tableau is not None  # a spanning tree is a basis
    for _ in range(2):
        steps = [
            tableau.pivot(Pivot(j, tableau.basis[rows[0]]))
            for j in tableau.nonbasic
            if (rows := tableau.leaving_rows(j))
        ]
        tableau = max([tableau, *steps], key=lambda each: each.value)
    return tuple(sorted(tableau.basis))
