"""The LMS's side of an assignment, acted from its import rules."""

import csv
import io
import re
import zipfile

from tests.grading.classes import (
    ADA,
    LINA,
    NOE,
    class_exam,
)

EXAM = class_exam()
ADAS, LINAS, NOES, EVES, _ = EXAM.variants
HEADINGS = {
    "en": "Identifier,Full name,Email address,Group,Grade,Maximum Grade,Last modified (grade),Texte",
    "fr": "Identifiant,Nom complet,Adresse de courriel,Groupe,Note,Note maximale,"
    "Dernière modification (note),Texte en ligne",
}
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Homework (901),LP exam (903),Final Score
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,28.00,(read only)
"Roux, Lina",4417,S2209,lroux,A,9.00,,90
"Byron, Ada",12,,ada@u.example,A,8.00,,80
"D'Aubigné, Noé",13,,noe,A,7.00,EX,70
"Student, Test",99,,f00,A,,,
"""


def worksheet(language="en", people=((11, ADA), (12, LINA), (13, NOE)), group=""):
    space, most = {"en": (" ", "20.00"), "fr": ("\u00a0", "20,00")}[language]
    rows = [f'Participant{space}{n},{s.name},{s.email},{group},,"{most}",-,"a, \\"\n' for n, s in people]
    return "\ufeff" + HEADINGS[language] + "\n" + "".join(rows)


def moodle_imports(path, language="en"):
    """Grades by participant. Three headings must be exact; blank and out-of-range grades are skipped."""
    text = path.read_bytes().decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text))
    assert '\\"' not in text and {len(row) for row in rows} == {len(header)}
    identifier, grade_at, _ = (header.index(HEADINGS[language].split(",")[k]) for k in (0, 4, 6))
    given = {int(row[identifier][len("Participant ") :]): row[grade_at] for row in rows}
    return {number: float(value) for number, value in given.items() if value and 0 <= float(value) <= 20}


def moodle_files(path):
    """Contents by participant and name. A folder is split at its underscores."""
    found = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            folder, file = name.split("/")
            _, number, *plugin = folder.split("_", 4)
            assert plugin == ["assignsubmission", "file", ""] and file[0] not in ".~"
            found[int(number), file] = archive.read(name).decode()
    return found


def canvas_imports(path):
    """The one assignment's heading and points, and its cells by student."""
    header, points, *rows = csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig")))
    assert header[:-1] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert "Points Possible" in points[0] and not re.search("Final|Current", header[-1])
    return header[-1], points[-1], {int(row[1]): row[-1] for row in rows}
