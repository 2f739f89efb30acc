"""Random questionnaires, written as each survey tool writes them."""

import csv
import json
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyreadstat

SCALES = [
    ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"],
    ["Never", "Rarely", "Sometimes", "Often", "Always"],
    ["Trifft gar nicht zu", "Trifft eher nicht zu", "Trifft eher zu", "Trifft voll zu"],
    ["Muy insatisfecho", "Insatisfecho", "Satisfecho", "Muy satisfecho"],
    ["Sangat tidak setuju", "Tidak setuju", "Netral", "Setuju", "Sangat setuju"],
    ["1 - Poor", "2", "3", "4", "5", "6", "7 - Excellent"],
]
DECLINES = ["Don't know", "Not applicable", "I don't use this", "Prefer not to say"]
THINGS = [
    "staff",
    "price",
    "queue",
    "menu",
    "garden",
    "parking",
    "website",
    "lighting",
    "seating",
    "music",
    "signs",
]
PLACES = ["harbour", "station", "market"]
TOWNS = ["Alder", "Birch", "Cedar"]


class Grid(NamedTuple):
    question: str
    items: list
    #: Shape (rows, items); -1 is blank, -2 declines, and -3 is a slip.
    grades: np.ndarray


class Questionnaire(NamedTuple):
    labels: list
    grids: list
    in_words: bool
    decline: str
    code: int
    towns: np.ndarray
    ages: np.ndarray

    @property
    def degrees(self):
        grades = np.hstack([grid.grades for grid in self.grids])
        return np.where(grades < 0, np.nan, grades / (len(self.labels) - 1))

    def cell(self, grade):
        if self.in_words:
            return [*self.labels, "see my note", self.decline, ""][grade]
        return [*range(1, len(self.labels) + 1), 44, self.code, ""][grade]

    def body(self):
        """For each respondent: the town, the age and the answers."""
        towns = np.take(TOWNS, self.towns) if self.in_words else self.towns + 1
        grades = np.hstack([grid.grades for grid in self.grids]).tolist()
        return [
            [t, a, *map(self.cell, g)] for t, a, g in zip(towns, self.ages, grades, strict=True)
        ]

    def heads(self):
        """For each item: its grid's number, its own, the question and the item."""
        return [
            (g, i, grid.question, item)
            for g, grid in enumerate(self.grids, 3)
            for i, item in enumerate(grid.items, 1)
        ]


def questionnaire(seed):
    rng = np.random.default_rng(seed)
    labels, rows, grids = SCALES[rng.integers(len(SCALES))], int(rng.integers(40, 160)), []
    for place in PLACES[: rng.integers(1, 4)]:
        items = [
            f"The {thing} at the {place}" for thing in rng.permutation(THINGS)[: rng.integers(3, 8)]
        ]
        values = rng.normal(0, 0.22, (rows, 1)) + rng.normal(
            rng.uniform(0.4, 0.65, len(items)), 0.2, (rows, len(items))
        )
        grades = np.rint(values.clip(0, 1) * (len(labels) - 1)).astype(int)
        grades[rng.random(grades.shape) < rng.choice([0, 0.1])] = -1
        grades[rng.random(grades.shape) < rng.choice([0, 0.03, 0.3])] = -2
        if rng.random() < 0.4:
            grades[rng.integers(rows), rng.integers(len(items))] = -3
        grids.append(Grid(f"What do you think of the {place}?", items, grades))
    code = int(rng.choice([-1, -9, -77, -99, 9, 98, 99, 999]))
    background = rng.integers(3, size=rows), rng.integers(18, 80, rows)
    return Questionnaire(
        labels, grids, rng.random() < 0.5, str(rng.choice(DECLINES)), code, *background
    )


ASKED = ["Which town do you live in?", "What is your age?"]


def stamp(row):
    return f"2024-03-01 {9 + row // 60:02}:{row % 60:02}:00"


def qualtrics(q):
    own = ["StartDate", "Progress", "Duration (in seconds)", "ResponseId"]
    ids = ["startDate", "progress", "duration", "_recordId", "QID1", "QID2_TEXT"]
    ids += [f"QID{g}_{i}" for g, i, *_ in q.heads()]
    return [
        [*own, "Q1", "Q2", *(f"Q{g}_{i}" for g, i, *_ in q.heads())],
        ["Start Date", *own[1:3], "Response ID", *ASKED, *(f"{a} - {b}" for *_, a, b in q.heads())],
        [json.dumps({"ImportId": each}, separators=(",", ":")) for each in ids],
        *([stamp(r), 100, 200 + 7 * r % 90, f"R_{r:05}", *row] for r, row in enumerate(q.body())),
    ]


def surveymonkey(q):
    return [
        ["Respondent ID", "Collector ID", *ASKED, *(a * (i == 1) for _, i, a, _ in q.heads())],
        ["", "", "Response", "Open-Ended Response", *(item for *_, item in q.heads())],
        *([114000000 + 13 * r, 555, *row] for r, row in enumerate(q.body())),
    ]


def google_forms(q):
    header = ["Timestamp", *ASKED, *(f"{a} [{b}]" for *_, a, b in q.heads())]
    return [header, *([stamp(r), *row] for r, row in enumerate(q.body()))]


def microsoft_forms(q):
    header = ["ID", "Start time", "Completion time", "Email", *ASKED, *(b for *_, b in q.heads())]
    rows = enumerate(q.body())
    return [header, *([r + 1, stamp(r), stamp(r + 5), "anonymous", *row] for r, row in rows)]


def limesurvey(q):
    items = [f"G{g}[SQ00{i}]" for g, i, *_ in q.heads()]
    header = ["id", "submitdate", "lastpage", "startlanguage", "town", "age", *items]
    return [header, *([r + 1, stamp(r), 3, "en", *row] for r, row in enumerate(q.body()))]


def unipark(q):
    return [
        ["", "", "", "", *(question for *_, question, _ in q.heads())],
        ["number", "disposition code", *ASKED, *(item for *_, item in q.heads())],
        ["lfdn", "dispcode", *(f"v_{n}" for n in range(1, len(q.heads()) + 3))],
        *([r + 11, "Completed (31)", *row] for r, row in enumerate(q.body())),
    ]


def kept_by_hand(q):
    body = q.body()
    filled = [sum(row[at] != "" for row in body) for at in range(2, len(body[0]))]
    return [
        ["Visitor survey"],
        ["No", "Town", "Age", *(item for *_, item in q.heads())],
        *([r + 1, *row] for r, row in enumerate(body)),
        [],
        ["Total", "", "", *filled],
    ]


LAYOUTS = [
    qualtrics,
    surveymonkey,
    google_forms,
    microsoft_forms,
    limesurvey,
    unipark,
    kept_by_hand,
]


def write(q, layout, folder):
    if layout in ("sav", "dta"):
        return _write_labelled(q, layout, folder / f"survey.{layout}")
    with open(path := folder / "survey.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(layout(q))
    return path


def _write_labelled(q, kind, path):
    names = [f"q{g}_{i}" for g, i, *_ in q.heads()]
    frame = pd.DataFrame(q._replace(in_words=False).body(), columns=["town", "age", *names])
    frame = frame.apply(pd.to_numeric)
    labels = {**dict(enumerate(q.labels, 1)), q.code: q.decline}
    values = {"town": dict(enumerate(TOWNS, 1))} | dict.fromkeys(names * q.in_words, labels)
    texts = [*ASKED, *(item for *_, item in q.heads())]
    getattr(pyreadstat, f"write_{kind}")(
        frame, path, column_labels=texts, variable_value_labels=values
    )
    return path
