"""Meeting the needs of all the questions on one programme, whether one exercise has them or several."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from exgen.exam.plan import Plan
from exgen.lp.program import LinearProgram, opposite
from exgen.questions.needs import Others
from exgen.questions.options import Options

# What questions on one programme must agree on. The others, such as pivots, are each one's own.
SIZE = ("variables", "constraints", "sense")
SHARED = (*SIZE, "form", "max_denominator", "max_coefficient", "answers", "optimum")
_DUAL_KEY = {"variables": "constraints", "constraints": "variables"}


@dataclass(frozen=True)
class Request:
    """A question as the teacher wrote it. Its plan's options are still the type's defaults."""

    place: str  # "exercise 2, question b"
    plan: Plan
    stated: Options
    usual: bool  # whether it takes `usual_parts`; an exercise as format 1 could write it keeps all its parts

    @property
    def options(self) -> Options:
        return {**self.plan.options, **{k: v for k, v in self.stated.items() if k in self.plan.options}}

    def seen(self, shape: Options) -> dict[str, Any]:
        """Its words for the shared programme's shape; and the other way round."""
        if not self.plan.of_dual:
            return dict(shape)
        turned = {"sense": opposite(shape["sense"])} if "sense" in shape else {}
        return {_DUAL_KEY.get(key, key): value for key, value in shape.items()} | turned

    @property
    def demands(self) -> dict[str, Any]:
        """What it says or needs of the shared programme."""
        stated = {key: value for key, value in self.stated.items() if key in SHARED}
        return self.seen({**self.plan.kind.needs(self.options).shape, **stated})


def others_of(plans: Sequence[Plan], k: int) -> Others:
    """What the questions before and after the k-th ask for, in its terms."""
    before, after = (
        frozenset(plans[k].of_shared(fact) for plan in some for fact in plan.asks.values())
        for some in (plans[:k], plans[k + 1 :])
    )
    return Others(before, after)


def drawing_order(plans: Sequence[Plan]) -> list[int]:
    """The first constructs the programme, and the others adopt it."""
    return sorted(range(len(plans)), key=lambda k: -plans[k].kind.needs(plans[k].options).demand)


def is_rigid(plans: Sequence[Plan]) -> bool:
    first = plans[drawing_order(plans)[0]]
    return first.kind.needs(first.options).rigid


def guests(plans: Sequence[Plan]) -> set[int]:
    """The questions that take a rigid programme as it comes: all that state no number of pivots."""
    others = drawing_order(plans)[1:] if is_rigid(plans) else []
    usual = {k: plans[k].kind.takes["pivots"].default for k in others if "pivots" in plans[k].options}
    return {k for k in others if plans[k].options.get("pivots") == usual.get(k)}


def agreed(requests: Sequence[Request]) -> list[Plan]:
    """Each question's plan: what is said of the programme anywhere holds for all who can take it."""
    plans = []
    for request in requests:
        kind, rest = request.plan.kind, [other for other in requests if other is not request]
        demanded: dict[str, Any] = {}
        for demands in (request.seen(other.demands) for other in reversed(rest)):
            demanded |= {k: v for k, v in demands.items() if k in kind.takes and kind.takes[k].accepts(v)}
        if not any(each.usual for each in requests):  # an exam file of format 1 means what it did
            demanded = {key: value for key, value in demanded.items() if value not in kind.takes[key].later}
        stated = {key: value for key, value in request.stated.items() if key in kind.takes}
        inherited = {**(kind.needs(request.options).shared if rest else {}), **demanded}
        options = {**request.plan.options, **inherited, **stated}
        usual = kind.defaults(options, {**demanded, **stated})
        plans.append(replace(request.plan, options={**options, **usual, **demanded, **stated}))
    for k, (request, plan) in enumerate(zip(requests, plans, strict=True)):
        if request.usual and plan.parts is None:
            parts = plan.kind.usual_parts({**plan.options, "others": others_of(plans, k)})
            named = tuple(plan.points) if isinstance(plan.points, Mapping) else ()
            plans[k] = replace(plan, parts=parts and tuple(dict.fromkeys((*parts, *named))))
    return plans


def unmet(requests: Sequence[Request], plans: Sequence[Plan], given: LinearProgram | None) -> Iterator[str]:
    """Each stated size that the programme will not have, in words."""
    if given is None:
        first = drawing_order(plans)[0]
        own = {**plans[first].options, **plans[first].kind.needs(plans[first].options).shape}
        size = requests[first].seen({key: own[key] for key in SIZE if key in own})
        source = f'the programme is drawn by {requests[first].place} (type "{plans[first].type}")'
    else:
        size, source = dict(zip(SIZE, (given.n, given.m, given.sense), strict=True)), "the programme is yours"
    for request in requests if given or len(requests) > 1 else ():
        for key in SIZE:
            found = request.seen(size).get(key)
            if key in request.stated and request.stated[key] != found:
                having = f", with {key} = {found}" if found else ""
                yield f"{request.place}: {key} = {request.stated[key]} cannot be met, since {source}{having}"


def giveaways(
    requests: Sequence[Request], plans: Sequence[Plan], given: LinearProgram | None
) -> Iterator[str]:
    """What one question prints although another asks for it, in words."""
    for k, plan in enumerate(plans):
        asked = others_of(plans, k).anywhere
        own = plan.kind.reveals(plan.subject(given), plan.options) if given and asked else ()
        printed = (*plan.kind.prints(plan.options, plan.parts), *own)
        if facts := [plan.of_shared(fact).value for fact in printed if fact in asked]:
            yield f"{requests[k].place} prints {facts[0]}, which another question on its programme asks for"
