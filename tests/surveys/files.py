"""A small survey, and ways to write it down and read it back."""

import csv
import io
import struct

import pyreadstat

from orange_gradedfactors.surveys.job import Job, Layout
from orange_gradedfactors.surveys.reader import read

HEADER = ["ID", "Service [Café]", "Service [Speed]", "Score", "Hours"]
ROWS = [
    ["1", "Très satisfait", "Déçu", "4", "1.5"],
    ["2", "Satisfait", "Satisfait", "5", "2.25"],
    ["3", "Déçu", "", "2", "12"],
    ["4", "Satisfait", "Très satisfait", "", "0.5"],
    ["5", "Déçu", "Satisfait", "1", "4"],
]
EXPECTED = {
    "Café": ["Très satisfait", "Satisfait", "Déçu", "Satisfait", "Déçu"],
    "Speed": ["Déçu", "Satisfait", None, "Très satisfait", "Satisfait"],
    "Score": [4, 5, 2, None, 1],
    "Hours": [1.5, 2.25, 12, 0.5, 4],
}


def as_text(rows=(HEADER, *ROWS), separator=",", end="\n", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return out.getvalue()


def load(folder, content, name="survey.csv", **asked):
    path = folder / name
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    job = Job(Layout(**asked))
    return read(path, job), job


def answers(table):
    def plain(variable, value):
        if value != value:
            return None
        return variable.values[int(value)] if variable.is_discrete else value

    return {v.name: [plain(v, x) for x in table.get_column(v)] for v in table.domain.attributes}


def metas(table):
    return [variable.name for variable in table.domain.metas]


def write_undeclared_sav(frame, path, **options):
    """As programs write it that cannot go back to fill in the number of rows."""
    pyreadstat.write_sav(frame, str(path), **options)
    content = bytearray(path.read_bytes())
    struct.pack_into("<i", content, 80, -1)
    struct.pack_into("<q", content, content.index(struct.pack("<4i", 7, 16, 8, 2)) + 24, -1)
    path.write_bytes(content)
