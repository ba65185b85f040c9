"""What the review pages get from whoever serves them, for the length of a request."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flask import g
from flask.typing import ResponseReturnValue

from exgen.server.review.under_review import Review

Render = Callable[..., ResponseReturnValue]


def lend(own: Review, render: Render) -> None:
    """Until `give_back`. Requests take turns, so each sees one state."""
    own.lock.acquire()
    g.review, g.render = own, render
    own.refresh()


def give_back(_error: BaseException | None) -> None:
    if own := g.pop("review", None):
        own.lock.release()


def review() -> Review:
    own: Review = g.review
    return own


def page(template: str, status: int = 200, /, **values: Any) -> ResponseReturnValue:
    render: Render = g.render
    return render(template, status, **values)
