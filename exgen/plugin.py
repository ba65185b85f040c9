"""All that a lecturer's own exercise type needs. docs/adding-a-type.md shows one; these names stay.

>>> class Size(Question):
...     name = "size"
...     def ask(self):
...         judge = lambda given, earlier: RIGHT if given == self.problem.n else wrong(self.say("count"))
...         return [Part("n", self.say("ask"), Number(), self.problem.n, judge)]
>>> sorted(Size.takes)[:2]
['answers', 'constraints']
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from exgen.answers import Choice, IndexSet, Number, Numbers
from exgen.document.blocks import Block, Formula, Paragraph
from exgen.document.messages import Argument
from exgen.document.text import Text, math, words
from exgen.generate.shape import require
from exgen.generate.stream import Lot
from exgen.lp.program import LinearProgram
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.needs import Fact, Needs
from exgen.questions.options import Option, Options, generator_options
from exgen.questions.parts import FROM_THE_SHEET, RIGHT, Part, follows, worked_from, wrong

__all__ = [
    "FROM_THE_SHEET",
    "RIGHT",
    "Choice",
    "Fact",
    "Formula",
    "IndexSet",
    "Instance",
    "Needs",
    "Number",
    "Numbers",
    "Option",
    "Paragraph",
    "Part",
    "Question",
    "follows",
    "generator_options",
    "math",
    "require",
    "words",
    "worked_from",
    "wrong",
]


class Question(Exercise):
    """A question about any programme. Give it a `name`, and write `ask`, `solution` and `audit`.

    Alone it is set on a drawn programme Ax ≤ b, x ≥ 0 that has one optimum and friendly numbers.
    """

    summary = ""
    takes = generator_options("variables", "constraints", "sense", "pivots", "max_denominator", "answers")

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        return Instance(problem)

    def numbers(self) -> Sequence[Fraction]:
        keys = [part.key if isinstance(part.key, tuple) else (part.key,) for part in self.parts.values()]
        return [number for key in keys for number in key if isinstance(number, Fraction)]

    def say(self, key: str, /, **arguments: Argument) -> Text:
        """One of its own messages."""
        return self.style.say(f"{self.name}.{key}", **arguments)

    def paragraph(self, key: str, /, **arguments: Argument) -> Block:
        return Paragraph(self.say(key, **arguments))
