from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exgen.document.messages import catalogue
from exgen.errors import InputError
from exgen.exam.exam_file import presets, read_exam_file
from exgen.exam.points import shared_out
from exgen.exam.starter import write_starter
from tests.exams import drawn_exam

ONE = '[[exercise]]\ntype = "simplex"\n'


def read(tmp_path, text, warnings=None, **flags):
    (tmp_path / "exam.toml").write_text(text, encoding="utf-8")
    return read_exam_file(tmp_path / "exam.toml", (warnings if warnings is not None else []).append, **flags)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('titel = "A"\n' + ONE, 'Did you mean "title"?'),
        ('[[exercises]]\ntype = "simplex"\n', 'Did you mean "exercise"?'),
        ('[[exercise]]\ntype = "simplx"\n', 'exercise 1: there is no exercise type "simplx". Did you mean'),
        (ONE + ONE + "pivot = 2\n", 'exercise 2: type "simplex" has no key "pivot". Did you mean "pivots"?'),
        (ONE + 'pivots = "2"\n', "without quotes"),
        (ONE + "variables = 5000\n", "2 to 8"),
        (ONE + 'rule = "blend"\n', 'Did you mean "bland"?'),
        (ONE + 'language = "fr"\n', "move it above"),
        (ONE + "points = -1\n", "points cannot be"),
        (ONE + "points = nan\n", "points cannot be"),
        (ONE + "same_as = 1\n", "earlier exercise"),
        (ONE + 'problem = "nowhere.lp"\n', "nowhere.lp: there is no such file"),
        (ONE + 'answers = "fractions"\nmax_denominator = 1\n', "Raise max_denominator"),
        ('title = "A\n' + ONE, "line 1"),
        ('title = "A"\n', "there is no exercise"),
        ("[[exercise]]\npoints = 2\n", "it has no type"),
        ('language = "de"\n' + ONE, 'no language "de"'),
        ('notation = "tablaeu"\n' + ONE, 'Did you mean "tableau"?'),
        ('[notation]\ndual = "\\\\input"\n' + ONE, "Give one letter"),
        ("[marking]\nfollow_through = 2\n" + ONE, "from 0 to 1"),
        ('[messages]\nsheet.variant = "Copy <number>"\n' + ONE, "<number> means nothing"),
    ],
)
def test_refusals(tmp_path, text, told):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, text)
    assert told in str(refusal.value)
    assert str(tmp_path) in str(refusal.value)


def test_a_notation_of_ones_own_as_a_file_or_as_keys(tmp_path):
    (tmp_path / "mine.toml").write_text('base = "top-row"\ndual = "pi"\n', encoding="utf-8")
    from_file = read(tmp_path, 'notation = "mine.toml"\n' + ONE).exam.notation
    from_keys = read(tmp_path, '[notation]\nbase = "top-row"\ndual = "pi"\n' + ONE).exam.notation
    for notation in (from_file, from_keys):
        assert (notation.objective_row, notation.duals(1)[0].latex) == ("first", r"\pi_{1}")


def test_a_third_language_is_one_file(tmp_path):
    (tmp_path / "de.toml").write_text('[programme]\nmax = "maximiere"\n', encoding="utf-8")
    exam = read(tmp_path, 'language = "de.toml"\n' + ONE, warnings := []).exam
    assert (exam.language, str(exam.style.say("programme.max"))) == ("de", "maximiere")
    assert f"lacks {len(catalogue('en').messages) - 1} messages" in warnings[0]


def test_no_break_spaces_and_a_foreign_code_page_are_read(tmp_path):
    assert read(tmp_path, 'title\u00a0=\u00a0"Été"\n' + ONE).exam.title == "Été"
    (tmp_path / "exam.toml").write_text('title = "Экзамен"\n' + ONE, encoding="cp1251")
    assert read_exam_file(tmp_path / "exam.toml", pytest.fail).exam.title == "Экзамен"


def test_a_date_is_written_in_the_exams_language(tmp_path):
    heading = read(tmp_path, "date = 2027-02-01\nduration = 90\n" + ONE, language="fr").exam.heading
    assert (heading.date, heading.duration) == ("1er février 2027", "90\u00a0min")


@pytest.mark.parametrize("preset", presets())
def test_the_starter_file_means_what_its_preset_does_and_is_never_overwritten(tmp_path, preset, monkeypatch):
    monkeypatch.setattr(
        "exgen.exam.teachers_text.Origin.line_of", lambda *_: 1
    )  # its comments move the texts
    write_starter(preset, tmp_path / "exam.toml")
    assert (
        read_exam_file(tmp_path / "exam.toml", pytest.fail).exam == read_exam_file(preset, pytest.fail).exam
    )
    with pytest.raises(InputError, match="exists already"):
        write_starter(preset, tmp_path / "exam.toml")


def test_points_and_parts():
    tables = [
        {"type": "optimum", "parts": ["y", "basis"], "points": 3},
        {"type": "optimum", "points": {"z": "0.5"}},
    ]
    parts = drawn_exam(*tables, variants=1).variants[0].parts
    assert [(part.id, str(part.points)) for part in parts] == [
        *(("1.basis", "3/2"), ("1.y", "3/2")),
        *(("2.basis", "1"), ("2.x", "1"), ("2.z", "1/2"), ("2.y", "1")),
    ]
    with pytest.raises(InputError, match=r'no part "bases" here. Did you mean "basis"'):
        drawn_exam({"type": "optimum", "parts": ["bases"]})


@given(st.integers(0, 160), st.lists(st.integers(1, 4), min_size=1, max_size=16))
def test_shared_points_add_up_and_follow_the_weights(quarters, weights):
    total = Fraction(quarters, 4)
    points = list(shared_out(total, dict(zip("abcdefghijklmnop", weights, strict=False))).values())
    assert sum(points) == total
    for share, weight in zip(points, weights, strict=True):
        assert total * weight / sum(weights) / 2 <= share <= 2 * total * weight / sum(weights)


TOML_VALUES = st.sampled_from(
    ["1", "-3", "2.5", '"a"', '""', "true", "[1]", '["x"]', "{x = 1}", "2027-01-01"]
)
TOP = "title date duration language notation messages marking logo templates seed variants paper partial"
OWN = "type title points parts problem same_as variables rule"


@given(st.sampled_from(TOP.split()), TOML_VALUES, st.sampled_from(OWN.split()), TOML_VALUES, st.booleans())
def test_a_value_of_any_type_is_read_or_refused(tmp_path_factory, top, first, own, second, at_top):
    text = f"{top} = {first}\n{ONE}" if at_top else f"{ONE}{own} = {second}\n"
    try:
        assert read(tmp_path_factory.mktemp("toml"), text).exam.plans[0].type == "simplex"
    except InputError as error:
        assert error.file and error.remedy
