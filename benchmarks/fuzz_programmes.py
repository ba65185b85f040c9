"""Fuzz the readers of programmes, guided by coverage.

    pip install atheris
    python benchmarks/fuzz_programmes.py -max_total_time=60 -timeout=2

Reading may only raise `InputError`, with a remedy; what is read must be solved, with a valid
certificate, and shown. Options are libFuzzer's.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["exgen.lp"]):
    from exgen.files.programmes.dialects import parse_program
    from exgen.lp.certificates import is_farkas, is_optimal_pair, is_ray
    from exgen.lp.solver import solve

from exgen.document.result_blocks import summary
from exgen.document.style import Style
from exgen.errors import InputError
from exgen.render.terminal import to_text

FIXTURES = Path(__file__).resolve().parent.parent / "tests" / "fixtures" / "programmes"
SAMPLES = [path.read_text(encoding="utf-8") for path in sorted(FIXTURES.glob("paint*"))] + [
    "min x\nst\n r: 1 <= x + y <= 2\nbounds\n x free\n -inf <= y <= 3\nend",
    "min: x; c: x + y >= 1; c: <= 2; -1 <= x <= 5; free y;",
    "min x1 + x3; 0 <= x1, ..., x3 <= 4; x2 >= x1, x2 libre",
    "ROWS\n N z\n E r\nCOLUMNS\n x z 1 r 2\nRHS\n r 4\nRANGES\n r 1\nBOUNDS\n UP b x 4\n MI b x\nENDATA",
]
# Coverage cannot see into regular expressions, so most inputs are edits of the samples with these pieces.
WORDS = r"""x1 x2 xi variables 1/2 0,5 1e30 ... <= >= inf free libre et min max max: z= s.t. st end bounds
int \frac{ }{ \\ /* */ RHS RANGES BOUNDS ROWS ENDATA OBJNAME UP FR FX N null [] {} (1) i=1,2"""
PIECES = [*"0129 ,;.-+*/=<>()[]{}\n\t:&^_'\"#%$\\½²₁−≤≥∞∈→İexyz", *(f" {word} " for word in WORDS.split())]


def check(text):
    try:
        program = parse_program(text)
    except InputError as refusal:
        assert refusal.cause and refusal.remedy
        return
    solution = solve(program)
    proved = is_optimal_pair(program, solution.x, solution.y) or is_farkas(program, solution.farkas)
    assert proved or (is_ray(program, solution.ray) and program.is_feasible(solution.x))
    assert to_text(summary(solution, Style.named()))


def one_input(data):
    if len(data) < 2:
        return
    text = SAMPLES[data[0] % len(SAMPLES)]
    for high, low, piece in zip(data[2::3], data[3::3], data[4::3], strict=False):
        at = (high // 16 * 256 + low) % (len(text) + 1)
        text = text[:at] + "".join(PIECES[piece % 128 :][:1]) + text[at + max(high % 16 - 8, 0) :]
    if data[1] % 8 == 0:
        text = data[2:].decode("utf-8", "replace")
    try:
        check(text)
    except Exception:
        print(repr(text), file=sys.stderr)
        raise


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
