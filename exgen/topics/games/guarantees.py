"""What strategies guarantee, found without solving the game: the pure ones, and a claimed pair."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exgen.answers import Number
from exgen.document.blocks import Block, Heading, Paragraph, Together
from exgen.document.text import Text, joined
from exgen.lp.linear_algebra import times
from exgen.lp.numbers import Vector
from exgen.questions.common_parts import with_origins, yes_no_part
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, worked_from, wrong
from exgen.topics.games.strategy_parts import Player

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


def _number_part(
    name: str, prompt: Text, right: Fraction, why: Text, slips: Mapping[Fraction, str]
) -> Part[Fraction]:
    def judge(given: Fraction, earlier: Earlier) -> Judgement:
        return RIGHT if given == right else wrong(why, slips.get(given))

    return Part(name, prompt, Number(), right, judge, room=2)


def _agree(earlier: Earlier, right: Mapping[str, Fraction]) -> bool | None:
    """Whether the student's own two guarantees are equal, if one of them at least is right."""
    own = [earlier.get(name) for name in right]
    honest = None not in own and any(earlier[name] == value for name, value in right.items())
    return own[0] == own[1] if honest else None


@dataclass(frozen=True)
class Pure:
    rows: Player
    columns: Player

    @property
    def minima(self) -> Vector:
        return tuple(map(min, self.columns.replies))

    @property
    def maxima(self) -> Vector:
        return tuple(map(max, self.rows.replies))

    @property
    def has_saddle(self) -> bool:
        return max(self.minima) == min(self.maxima)

    def _told(self) -> tuple[Text, Text, Text]:
        say, low, high = self.rows.style.say, max(self.minima), min(self.maxima)
        place = {"i": self.minima.index(low) + 1, "j": self.maxima.index(high) + 1}
        return (
            say("game.maximin", worst=self.minima, best=low),
            say("game.minimax", worst=self.maxima, best=high),
            say("game.saddle", **place, value=low)
            if low == high
            else say("game.no_saddle", low=low, high=high),
        )

    def parts(self, *, saddle: bool) -> list[Part[Any]]:
        style, low, high = self.rows.style, max(self.minima), min(self.maxima)
        first, second, verdict = self._told()

        def own(earlier: Earlier) -> bool | None:
            return _agree(earlier, {"maximin": low, "minimax": high})

        parts: list[Part[Any]] = [
            _number_part("maximin", style.say("game.ask_maximin"), low, first, {high: "primal-for-dual"}),
            _number_part("minimax", style.say("game.ask_minimax"), high, second, {low: "primal-for-dual"}),
            *[yes_no_part("saddle", style.say("game.ask_saddle"), low == high, verdict, own, style)] * saddle,
        ]
        return with_origins(parts, saddle=worked_from("maximin", "minimax"))

    def worked(self) -> list[Block]:
        return [Together((Heading(self.rows.style.say("game.pure")), Paragraph(joined(self._told()))))]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        A = second.matrix(self.columns.replies)
        low, high = max(min(A[i, :]) for i in range(A.rows)), min(max(A[:, j]) for j in range(A.cols))
        second.require(
            second.fractions([low, high]) == (keys["maximin"], keys["minimax"]), "the pure bounds hold"
        )
        second.require(
            "saddle" not in keys or (keys["saddle"] == "yes") == (low == high), "the saddle is as stated"
        )


@dataclass(frozen=True)
class Claim:
    rows: Player
    columns: Player
    x: Vector
    y: Vector

    def statement(self) -> Block:
        return self.rows.style.paragraph("game.claim", x=self.x, mix=self.y)

    @property
    def payoffs(self) -> tuple[Vector, Vector]:
        """Of x against each column, and of y against each row."""
        return times(self.rows.replies, self.x), times(self.columns.replies, self.y)

    def _told(self) -> tuple[Text, Text, Text]:
        say, (gains, losses) = self.rows.style.say, self.payoffs
        gain, loss = min(gains), max(losses)
        return (
            say("game.gain", payoffs=gains, worst=gain),
            say("game.loss", payoffs=losses, worst=loss),
            say("game.both_optimal", value=gain)
            if gain == loss
            else say("game.not_optimal", gain=gain, loss=loss),
        )

    def parts(self) -> list[Part[Any]]:
        style, (gains, losses) = self.rows.style, self.payoffs
        (first, second, verdict), gain, loss = self._told(), min(gains), max(losses)

        def own(earlier: Earlier) -> bool | None:
            return _agree(earlier, {"gain": gain, "loss": loss})

        parts: list[Part[Any]] = [
            _number_part("gain", style.say("game.ask_gain"), gain, first, {max(gains): "wrong-direction"}),
            _number_part("loss", style.say("game.ask_loss"), loss, second, {min(losses): "wrong-direction"}),
            yes_no_part("optimal", style.say("game.ask_optimal"), gain == loss, verdict, own, style),
        ]
        return with_origins(parts, optimal=worked_from("gain", "loss"))

    def worked(self) -> list[Block]:
        *working, verdict = self._told()
        heading = Heading(self.rows.style.say("game.claimed"))
        return [Together((heading, Paragraph(joined(working)))), Paragraph(verdict, "result")]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        A = second.matrix(self.columns.replies)
        gain, loss = min(second.column(self.x).T * A), max(A * second.column(self.y))
        second.require(second.fractions([gain, loss]) == (keys["gain"], keys["loss"]), "the guarantees hold")
        second.require((keys["optimal"] == "yes") == (gain == loss), "the claim is judged as stated")
