"""Fuzz every kind of answer and the answer file, guided by coverage.

    pip install atheris
    python benchmarks/fuzz_answers.py -max_total_time=60 -timeout=2

Reading may only raise `Unreadable`, whose message must print; and what is read must be written, read
back, shown, unrounded and compared. Options are libFuzzer's.
"""

import re
import sys
from dataclasses import replace
from fractions import Fraction

import atheris

with atheris.instrument_imports(include=["exgen.answers"]):
    from exgen import answers

from exgen.document.lp_blocks import Frame
from exgen.document.notation import Name, notations, numbered
from exgen.document.style import Style
from exgen.lp.numbers import with_m
from exgen.lp.program import LinearProgram

STYLE = Style.named("fr")
X = numbered("x", 4)
# Coverage cannot see into regular expressions, so inputs are edits of real answers with these pieces.
WORDS = r"""x1 x2 x3 y1 y2 s1 1/2 0,5 0.33 1e9 ... <= >= ^T \frac{ }{ \\ \text{ inf none or et min max s.t.
free enters leaves sort yes no because to cj zj cj-zj (word) 02-Jan 1.y: variant: 250 x3+"""
PIECES = [*"0123456789 ,;|.-+*/=<>()[]{}\n\t:&^_'#%$\\½²₁−≤≥∞∅∈λMexyzb", *WORDS.split()]


def samples():
    """Each kind with an answer that it reads."""
    yield answers.Number(optional=True), "z* = 1/3 = 0.33"
    yield answers.Numbers(X[:2], X[2:]), "(1,5; 2)"
    yield answers.Numbers(numbered("y", 2)), "y1 = 1, y2 = 2"
    yield answers.IndexSet(X), "B = {x1, x2}"
    yield answers.IndexSet((Name("1", "1"), Name("x_{1}", "x1", ("x1 >= 0",)))), "(1), x1 >= 0"
    yield answers.IndexSets(X), "{x1, x2}, {1, 3}"
    yield answers.Points(2), "A(0, 1), (2; 3)"
    yield answers.Exchange(X), "x1 enters, x3 leaves"
    yield answers.Choice.of(STYLE, "yes", "no", "degenerate"), "no, because y1 < 0"
    yield answers.Entries(2, 2, ("x_{1}", "x_{2}")), "1/2 [1 2; 3 4]"
    yield answers.Entries(2, 1), "1\n2"
    yield answers.Range(), "[1; inf["
    yield answers.Range(), "1 <= b <= 2"
    yield answers.ProgrammeOf(numbered("y", 2)), "min w = 2y1 - y2/3; y1 + 2(y2 - 1) >= 4, y1, y2 >= 0"
    for notation in notations():
        frame = Frame.of(LinearProgram.from_arrays([1], [[1]], [1]), Style.named("en", notation))
        frame = replace(frame, c=(with_m(Fraction(1), Fraction(1)), Fraction(0)))
        table = "x1 x2 b\nx1 1 2 | 3\nz 0 1-M | 4"
        yield answers.TableauOf(frame, 1), "x1 = 1 - x2; z = M + 2x2" if notation == "dictionary" else table


SAMPLES = list(samples())


def edited(text, edits):
    """Each three bytes say where, how much to cut, and what to put there."""
    for place, cut, piece in zip(edits[::3], edits[1::3], edits[2::3], strict=False):
        at = place % (len(text) + 1)
        text = text[:at] + "".join(PIECES[piece : piece + 1]) + text[at + max(cut % 16 - 8, 0) :]
    return text


def check(kind, sample, typed):
    answers.parse_answers(typed)
    try:
        value = kind.read(typed)
    except answers.Unreadable as refusal:
        assert str(refusal.told(STYLE))
        return
    if not re.search("[0-9]{30}", line := kind.write(value)):  # 9e99 in full is past the limit on digits
        assert kind.read(line) == value
    assert kind.read(typed + "\n#") == value  # a comment turns the short cut off
    assert str(kind.show(value, STYLE))
    key = kind.read(sample)
    assert all(0 <= kind.overlap(each, key) <= 1 for each in [value, *kind.unrounded(value, key)])


def one_input(data):
    if len(data) < 2:
        return
    kind, sample = SAMPLES[data[0] % len(SAMPLES)]
    typed = edited(sample, data[2:]) if data[1] % 4 else data[2:].decode("utf-8", "replace")
    try:
        check(kind, sample, typed)
    except Exception:
        print(f"{kind.name}: {typed!r}", file=sys.stderr)
        raise


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
