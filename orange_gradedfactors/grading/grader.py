"""The compute value of a graded item, which carries its grading over to new data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from Orange.data import Domain, Instance, Table, Variable

from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.grading.mappings import (
    NO_ANSWER,
    OFF_SCALE,
    AnswerMapping,
    Degrees,
    Grades,
)
from orange_gradedfactors.questionnaire.profile import Profile, format_number
from orange_gradedfactors.questionnaire.wording import answer_key


@dataclass(frozen=True)
class Grader:
    """Grades the column called `name`, whatever type and role a table gives it."""

    name: str
    mapping: AnswerMapping
    reverse: bool = False
    no_answer: tuple[float, ...] = ()
    #: The source, if it is itself computed from other columns.
    derived: Variable | None = None
    no_answer_words: tuple[str, ...] = ()

    def grades(self, column: Profile) -> Grades:
        """A grade, `OFF_SCALE` or `NO_ANSWER` for each distinct answer."""
        grades = self.mapping.grades(column)
        if self.reverse:
            grades = np.where(grades < 0, grades, self.mapping.levels - 1 - grades)
        grades[np.isin(column.numbers, self.no_answer)] = NO_ANSWER
        grades[(grades == OFF_SCALE) & column.declines] = NO_ANSWER
        if self.no_answer_words and column.labels is not None:
            marked = [answer_key(label) in self.no_answer_words for label in column.labels]
            grades[np.array(marked, dtype=bool)] = NO_ANSWER
        return grades

    def degrees(self, column: Profile) -> NDArray[np.float64]:
        """A degree for each row; NaN where there is no grade."""
        grades = self.grades(column)
        return column.spread(np.where(grades < 0, np.nan, grades / (self.mapping.levels - 1)))

    def scale(self, grade_names: tuple[str, ...]) -> ItemScale:
        labels, codes = zip(*self.mapping.legend()[:: -1 if self.reverse else 1], strict=True)
        declared = self.mapping.declared if isinstance(self.mapping, Degrees) else None
        rule = self.mapping.rule()
        if self.reverse:
            rule += "; reversed"
        if skipped := [*map(format_number, self.no_answer), *self.no_answer_words]:
            rule += "; no answer: " + ", ".join(skipped)
        reverse = self.reverse != (declared is not None and declared.reverse)
        return ItemScale(grade_names, labels, codes, reverse, rule)

    def __call__(self, data: Table | Instance) -> NDArray[np.float64] | float:
        if isinstance(data, Instance):
            return self._column(Table.from_list(data.domain, [data]))[0]
        return self._column(data)

    def _column(self, data: Table) -> NDArray[np.float64]:
        if self.derived is not None:
            computed = data.transform(Domain([], metas=[self.derived]))
            column = Profile.read(computed, self.derived)
            if column.answered:
                return self.degrees(column)
        if self.name not in data.domain:
            return np.full(len(data), np.nan)
        column = Profile.read(data, data.domain[self.name])
        declared = ItemScale.of(column.variable)
        if declared is None or isinstance(self.mapping, Degrees):
            return self.degrees(column)
        # The column holds degrees under its source's name, and must not be read as answers.
        if declared == self.scale(declared.grade_names):
            return Grader(self.name, Degrees(declared.levels)).degrees(column)
        return np.full(len(data), np.nan)
