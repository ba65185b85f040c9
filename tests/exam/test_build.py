import json
from pathlib import Path

import pypdfium2
import pytest
from openpyxl import load_workbook

from exgen import parallel
from exgen.errors import ExgenError, InputError
from exgen.exam import printing
from exgen.exam.build import make
from exgen.exam.folder import Folder
from tests.support import need

NAMES = ["Agrippa D'Aubigné", "R&D_100%", "Nguyễn Văn", "𒀀", r"\input{x}", "=1+1", "../../up"]


def write_roster(tmp_path, *people):
    path = tmp_path / "class.csv"
    path.write_text("id,name\n" + "".join(f"{k},{name}\n" for k, name in people), encoding="utf-8")
    return path


def build(tmp_path, exam="simplex", **options):
    return make(exam, **{"seed": 987654321, "out": tmp_path / "out", "engine": "none", **options})


def holders(built):
    return {v.student.id if v.student else v.id: v.id for v in Folder(built.folder).exam().variants}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def text_of(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


@pytest.mark.parametrize("engine", ["latex", "typst"])
def test_a_class_with_awkward_names_gets_whole_sheets(tmp_path, engine):
    if engine == "latex":
        need("pdflatex")
    built = build(tmp_path, roster=write_roster(tmp_path, *enumerate(NAMES, 501)), engine=engine)
    folder = Folder(built.folder)
    leaves = 0
    for variant in folder.exam().variants:
        pages = text_of(folder.sheet(variant))
        leaves += -(-len(pages) // 2)
        assert all(
            variant.id in page and f"page {k} of {len(pages)}" in page for k, page in enumerate(pages, 1)
        )
        assert variant.student.id in pages[0]
        assert "Worked solution" in text_of(folder.solution(variant))[0]
        assert variant.id in "".join(text_of(folder.teacher / "key.pdf"))
    assert len(text_of(built.folder / "print.pdf")) in (2 * leaves, 2 * leaves - 1)
    assert len(list((built.folder / "students").iterdir())) == 2 * len(NAMES)
    assert not any(b"987654321" in data for data in contents(built.folder / "students").values())
    assert any("𒀀" in note for note in built.notes)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["class.csv", "out"]


def test_the_blank_spreadsheet_is_all_text(tmp_path):
    built = build(tmp_path, roster=write_roster(tmp_path, ("007", "=1+1")))
    header, row = load_workbook(built.folder / "teacher" / "answers.xlsx").active.iter_rows()
    assert [cell.value for cell in header[:5]] == ["variant", "id", "name", "email", "1.pivot1 (1a.1)"]
    assert [(cell.value, cell.data_type) for cell in row[1:3]] == [("007", "s"), ("=1+1", "s")]
    assert {cell.number_format for cell in row} == {"@"}


def test_more_variants_and_exercises_leave_the_earlier_ones_as_they_were(tmp_path):
    few = Folder(build(tmp_path, variants=3, out=tmp_path / "few").folder).exam()
    assert Folder(build(tmp_path, variants=9).folder).exam().variants[:3] == few.variants
    (tmp_path / "two.toml").write_text(
        'exercise = [{type = "simplex"}, {type = "optimum"}]', encoding="utf-8"
    )
    longer = Folder(build(tmp_path, tmp_path / "two.toml", variants=3, out=tmp_path / "two").folder).exam()
    assert [v.exercises[0] for v in longer.variants] == [v.exercises[0] for v in few.variants]


def test_a_changed_roster_moves_nobody_and_reuses_no_number(tmp_path):
    first = holders(build(tmp_path, roster=write_roster(tmp_path, (1, "A"), (2, "B"), (3, "C")), spare=1))
    second = holders(build(tmp_path, roster=write_roster(tmp_path, (4, "D"), (3, "C renamed"), (1, "A"))))
    assert second == {**{k: v for k, v in first.items() if k != "2"}, "4": second["4"]}
    assert second["4"].startswith("005-")
    third = holders(build(tmp_path, roster=write_roster(tmp_path, (1, "A"), (2, "B")), fresh=["a"]))
    assert (third["2"], third["1"][:4]) == (first["2"], "006-")
    assert holders(build(tmp_path, seed=None)) == third


@pytest.mark.parametrize("heading", ["No", "id"])
def test_a_renumbered_roster_moves_nobody(tmp_path, heading):
    def variants_of(*names):
        rows = (f"{k},{name}\n" for k, name in enumerate(names, 1))
        (tmp_path / "class.csv").write_text(f"{heading},Nom\n" + "".join(rows), encoding="utf-8")
        built = build(tmp_path, roster=tmp_path / "class.csv")
        return {variant.student.name: variant.id for variant in Folder(built.folder).exam().variants}

    first, second = variants_of("Roux", "Zed", "Yin"), variants_of("Abel", "Roux", "Zed", "Yin")
    assert second == {**first, "Abel": second["Abel"]}
    assert second["Abel"].startswith("004-")


def test_an_earlier_different_exam_is_kept_and_an_equal_one_is_not_repeated(tmp_path):
    folder = Folder(build(tmp_path).folder)
    printed = folder.exam_json.read_bytes()
    build(tmp_path)
    assert not folder.earlier.exists()
    built = build(tmp_path, seed=2)
    assert [path.read_bytes() for path in folder.earlier_files()] == [printed]
    assert sorted(path.stem for path in (built.folder / "students").iterdir()) == list(built.variants)


def test_the_teachers_edits_and_files_survive(tmp_path):
    built = build(tmp_path)
    typed, foreign = (built.folder / "students" / name for name in (f"{built.variants[0]}.txt", "notes.txt"))
    typed.write_text("1.z: 4", encoding="utf-8")
    foreign.write_text("mine", encoding="utf-8")
    build(tmp_path, variants=5)
    assert typed.read_text(encoding="utf-8") == "1.z: 4"
    build(tmp_path, seed=2)
    assert (built.folder / "teacher/earlier/edited" / typed.name).read_text(encoding="utf-8") == "1.z: 4"
    assert foreign.read_text(encoding="utf-8") == "mine"


def test_points_can_change_without_changing_the_variants(tmp_path):
    before = build(tmp_path)
    (tmp_path / "exam.toml").write_text('[[exercise]]\ntype = "simplex"\npoints = 20\n', encoding="utf-8")
    after = build(tmp_path, tmp_path / "exam.toml")
    assert after.variants == before.variants
    assert Folder(after.folder).exam().variants[0].points == 20


def test_a_model_answer_can_be_written_after_the_exam(tmp_path):
    def ids(answer):
        text = f'[[exercise]]\ntype = "open"\nquestion = "Why?"\nanswer = "{answer}"\n'
        (tmp_path / "exam.toml").write_text(text, encoding="utf-8")
        return build(tmp_path, tmp_path / "exam.toml").variants

    assert ids("") == ids("By duality.")


def test_only_what_changed_is_compiled_again(tmp_path, monkeypatch):
    build(tmp_path, variants=2, engine="typst")
    compiled, real = [], printing.typesetting
    monkeypatch.setattr(
        printing, "typesetting", lambda jobs, *a, **k: compiled.extend(jobs) or real(compiled, *a, **k)
    )
    built = build(tmp_path, variants=3, engine="typst")
    assert sorted(job.path.stem for job in compiled) == [built.variants[2]] * 2 + ["key"]
    assert all(name in "".join(text_of(built.folder / "print.pdf")) for name in built.variants)


def test_the_print_file_is_the_same_from_fresh_batches_and_from_kept_sheets(tmp_path):
    need("pdflatex")
    printed = build(tmp_path, variants=10, engine="latex").folder / "print.pdf"
    fresh = printed.read_bytes()
    printed.unlink()
    build(tmp_path, variants=10, engine="latex")
    assert printed.read_bytes() == fresh


def test_the_parts_of_the_key_follow_each_other_and_are_made_again_if_lost(tmp_path, monkeypatch):
    need("pdflatex")
    monkeypatch.setattr(printing, "GROUP", 2)
    built = build(tmp_path, variants=3, engine="latex")
    (built.folder / "teacher/.cache/key-0.pdf").unlink()
    told = []
    built = build(
        tmp_path, variants=4, engine="latex", progress=lambda step, size: told.append(-size) or told.append
    )
    assert sum(told) == 0 and min(told[1:]) >= 0
    key = text_of(built.folder / "teacher/key.pdf")
    assert all(page.strip() for page in key)
    assert all(name in "".join(key) for name in built.variants)


@pytest.mark.parametrize("lent", ["print.pdf", "print-2.pdf"])
def test_the_sheets_can_be_printed_before_the_solutions_are_made(tmp_path, lent):
    out, seen = tmp_path / "out", []
    if lent != "print.pdf":
        build(tmp_path, variants=1, engine="typst")
    before = contents(tmp_path)

    def interrupt(path):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(tmp_path, variants=2, engine="typst", printable=interrupt)
    assert contents(tmp_path) == before and out.exists() == bool(before)

    def look(path):
        seen.append((path.name, path.read_bytes(), len([*out.glob("teacher/solutions/002*")])))

    build(tmp_path, variants=2, engine="typst", printable=look)
    assert seen == [(lent, (out / "print.pdf").read_bytes(), 0)]
    assert sorted(path.name for path in out.iterdir()) == ["print.pdf", "students", "teacher"]


@pytest.mark.slow
def test_workers_build_the_same_files(tmp_path, monkeypatch):
    alone = contents(build(tmp_path, variants=60).folder)
    monkeypatch.setattr(parallel, "WORTH_A_WORKER", 0)
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    shared = contents(build(tmp_path, variants=60, out=tmp_path / "shared").folder)
    assert alone.keys() == shared.keys()
    assert {name for name in alone if alone[name] != shared[name]} <= {
        name
        for name in alone
        if str(name).endswith((".xlsx", "manifest.json"))  # a workbook holds the time
    }


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), ExgenError("TeX failed")])
def test_a_failed_build_changes_nothing(tmp_path, monkeypatch, failure):
    def fail(*arguments, **keywords):
        raise failure

    before = contents(build(tmp_path).folder)
    monkeypatch.setattr(printing, "typesetting", fail)
    for out in ("out", "new"):
        with pytest.raises(type(failure)):
            build(tmp_path, seed=2, engine="typst", out=tmp_path / out)
    assert list(tmp_path.iterdir()) == [tmp_path / "out"]
    assert contents(tmp_path / "out") == before


def test_a_locked_file_undoes_the_whole_swap(tmp_path, monkeypatch):
    before, real = contents(build(tmp_path).folder), Path.replace

    def replace(source, target):
        if source == tmp_path / "out" / "teacher" / "exam.json":
            raise PermissionError(13, "in use")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(PermissionError):
        build(tmp_path, seed=2)
    assert contents(tmp_path / "out") == before


def test_without_a_seed_each_exam_is_new(tmp_path):
    one, other = (build(tmp_path, seed=None, out=tmp_path / name) for name in "ab")
    assert one.seed != other.seed
    assert len(one.seed) >= 20
    assert json.loads(Folder(one.folder).exam_json.read_bytes())["seed"] == one.seed


def test_a_damaged_exam_json_is_never_replaced(tmp_path):
    folder = Folder(build(tmp_path).folder)
    folder.exam_json.write_text("{", encoding="utf-8")
    with pytest.raises(InputError, match="Move it away"):
        build(tmp_path)
    assert folder.exam_json.read_text(encoding="utf-8") == "{"
