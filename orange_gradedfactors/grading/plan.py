"""From a table and the user's choices to a graded table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from Orange.data import ContinuousVariable, Domain, Table
from Orange.data.sql.table import SqlTable

from orange_gradedfactors.core.limits import check_size
from orange_gradedfactors.grading import spec as specs
from orange_gradedfactors.grading.grader import Grader
from orange_gradedfactors.grading.items import TEXT, ItemScale, default_grade_names
from orange_gradedfactors.grading.mappings import (
    NO_ANSWER,
    OFF_SCALE,
    CannotGrade,
    Cuts,
    Rating,
    Words,
    fit,
)
from orange_gradedfactors.grading.ratings import far_codes
from orange_gradedfactors.grading.spec import Choices, ItemSpec
from orange_gradedfactors.grading.suggest import BATTERY, SINGLE, suggest, suggest_levels
from orange_gradedfactors.questionnaire.answers import Answers
from orange_gradedfactors.questionnaire.patterns import running_against, sample
from orange_gradedfactors.questionnaire.profile import Profile, read_profiles


@dataclass(frozen=True, eq=False)
class Tally:
    """How a column's rows fall under its grader."""

    per_grade: NDArray[np.intp]
    #: Blanks and declared codes.
    no_answer: int
    #: Answers with no place on the scale, which get no grade, and their distinct indices.
    off_scale: int
    off_scale_answers: NDArray[np.intp]
    #: Scores beyond the bounds, which get the nearest grade.
    clipped: int

    @classmethod
    def count(cls, column: Profile, grader: Grader) -> Tally:
        grades, counts = grader.grades(column), column.counts
        graded, off = grades >= 0, np.flatnonzero(grades == OFF_SCALE)
        return cls(
            np.bincount(grades[graded], counts[graded], grader.mapping.levels).astype(np.intp),
            len(column.rows) - column.answered + int(counts[grades == NO_ANSWER].sum()),
            int(counts[off].sum()),
            off[np.argsort(-counts[off], kind="stable")],
            int(counts[graded & grader.mapping.clipped(column)].sum()),
        )


@dataclass(frozen=True, eq=False)
class ColumnPlan:
    """What becomes of one column."""

    column: Profile
    #: None if no kind of mapping suits the column.
    spec: ItemSpec | None = None
    #: What it is taken for with no clicks.
    role: str = SINGLE
    grader: Grader | None = None
    tally: Tally | None = None
    #: Why it cannot be an item as it is set, with the way out.
    problem: str = ""
    #: Values that get a grade, but look like codes for no answer.
    suspects: tuple[float, ...] = ()
    #: Whether it is an item with no clicks.
    suggested: bool = False
    #: Whether the user has left it out.
    dismissed: bool = False

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def wanted(self) -> bool:
        return self.spec is not None and self.spec.use

    @property
    def is_item(self) -> bool:
        return self.wanted and not self.problem

    @property
    def words(self) -> Answers | None:
        return self.spec.words if self.spec else None

    @property
    def unordered(self) -> bool:
        return self.words is not None and not self.words.ordered

    @property
    def merges(self) -> bool:
        """Whether different ratings share a grade."""
        mapping = self.grader and self.grader.mapping
        return isinstance(mapping, Rating | Words) and mapping.points > mapping.levels

    def declined(self) -> dict[str, int]:
        """The count of each answer that is taken for no answer."""
        column = self.column
        found = np.flatnonzero(self.grader.grades(column) == NO_ANSWER) if self.grader else ()
        return {column.label(index): int(column.counts[index]) for index in found}

    def off_scale_examples(self, limit: int = 3) -> str:
        answers = self.tally.off_scale_answers if self.tally else np.empty(0, dtype=np.intp)
        shown = [self.column.label(index)[:20] for index in answers[:limit]]
        return ", ".join(shown + ["…"] * (len(answers) > limit))


@dataclass(frozen=True, eq=False)
class Plan:
    """What becomes of a table."""

    data: Table
    levels: int
    columns: tuple[ColumnPlan, ...]

    @cached_property
    def items(self) -> list[ColumnPlan]:
        return [column for column in self.columns if column.is_item]

    @cached_property
    def batteries(self) -> dict[str | Answers, list[ColumnPlan]]:
        """The columns that can be graded, by the scale that they share."""
        found: dict[str | Answers, list[ColumnPlan]] = {}
        for column in self.columns:
            if column.spec is not None:
                found.setdefault(column.spec.battery, []).append(column)
        return found

    @cached_property
    def waiting(self) -> list[ColumnPlan]:
        """The columns of batteries that look like ratings, in an order only the user can give."""
        return [
            column
            for scale, columns in self.batteries.items()
            if isinstance(scale, Answers) and not scale.ordered
            if not self.items or min(len(columns), len(scale.points)) > 2
            for column in columns
            if column.role == BATTERY and not column.dismissed
        ]

    @cached_property
    def against(self) -> list[ColumnPlan]:
        """The ratings that run against their battery, as they are graded now."""
        found = []
        for columns in self.batteries.values():
            rated = [
                (c, c.grader)
                for c in columns
                if c.is_item and c.grader and c.spec and c.spec.points
            ]
            if len(rated) >= 3:
                grades = [grader.grades(item.column) for item, grader in rated]
                values = [np.where(grade < 0, np.nan, grade) for grade in grades]
                answers = sample([item.column for item, _ in rated], values)
                found += [rated[index][0] for index in running_against(answers)]
        return found

    def default_names(self) -> tuple[str, ...]:
        """The names that graded input came with, or else the usual ones."""
        for item in self.items:
            declared = ItemScale.of(item.column.variable)
            if declared is not None and declared.levels == self.levels:
                return declared.grade_names
        return default_grade_names(self.levels)

    def why_empty(self) -> str:
        """One sentence on why there are no items."""
        for column in self.columns:
            if column.wanted:
                return f"No item can be graded, starting with “{column.name}”: {column.problem}."
        if self.waiting:
            return (
                f"The order of the answers to “{self.waiting[0].name[:60]}” is not known; "
                "put them in order in Grade Scale."
            )
        if any(column.spec and column.column.answered for column in self.columns):
            return "No column is used as an item; tick the ones to grade."
        return "No column holds ratings or numbers to grade; check the table’s header rows."

    def table(self, grade_names: Sequence[str] | None = None) -> Table:
        """The graded table. Raises ValueError if there are no items, or too many."""
        data, items = self.data, self.items
        if not items:
            raise ValueError(self.why_empty())
        check_size(len(data), len(items))
        names = tuple(grade_names or self.default_names())
        features, degrees = [], np.empty((len(data), len(items)), order="F")
        for index, item in enumerate(items):
            assert item.grader is not None
            features.append(_variable(item.column, item.grader, names))
            degrees[:, index] = item.grader.degrees(item.column)

        graded = {item.name for item in items}
        others = [v for v in data.domain.metas + data.domain.attributes if v.name not in graded]
        metas = np.empty((len(data), len(others)), dtype=object)
        for index, variable in enumerate(others):
            metas[:, index] = data.get_column(variable)
        classes = np.empty((len(data), len(data.domain.class_vars)))
        for index, variable in enumerate(data.domain.class_vars):
            classes[:, index] = data.get_column(variable)
        table = Table.from_numpy(
            Domain(features, data.domain.class_vars, others),
            degrees,
            classes,
            metas,
            data.W.copy() if data.has_weights() else None,
            attributes=dict(data.attributes),
            ids=data.ids.copy(),
        )
        table.name = data.name
        return table


def _variable(column: Profile, grader: Grader, names: tuple[str, ...]) -> ContinuousVariable:
    variable = ContinuousVariable(column.name, compute_value=grader)
    variable.attributes.update(grader.scale(names).attributes())
    if column.variable.attributes.get(TEXT):
        variable.attributes[TEXT] = column.variable.attributes[TEXT]
    return variable


def _in_memory(data: Table) -> Table:
    if not isinstance(data, SqlTable):
        return data
    data = data.copy()
    data.download_data()
    return Table.from_numpy(data.domain, data.X, data.Y, data.metas)


class Planner:
    """Reads a table once, then makes a plan for any choices without touching its rows.

    Raises ValueError, with one sentence, for a table that is empty or too large.
    """

    def __init__(
        self,
        data: Table,
        reference: Table | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        check_size(len(data), max(len(data.domain.attributes), 1))
        if not len(data):
            raise ValueError("The table has no rows to grade.")
        self.data = data = _in_memory(data)
        self.columns = read_profiles(data, progress)
        self.reference: dict[str, Profile] = {}
        if reference is not None:
            shared = [name for name in self.columns if name in reference.domain]
            check_size(len(reference), max(len(shared), 1))
            reference = _in_memory(reference)
            profiles = (Profile.read(reference, reference.domain[name]) for name in shared)
            self.reference = {p.name: p for p in profiles if len(p.finite()[0])}
        self.suggested = suggest(data.domain, self.columns, self.reference)
        self._latest: dict[str, tuple[int, ColumnPlan]] = {}

    def plan(self, choices: Choices | None = None, levels: int | None = None) -> Plan:
        """The plan under the user's choices; with no `levels`, on as many as suit the items."""
        choices = choices or {}
        chosen = self._chosen(choices)
        levels = levels or suggest_levels(
            [(self.columns[name], spec) for name, spec in chosen.items() if spec.use]
        )
        columns = []
        for name, column in self.columns.items():
            spec, latest = chosen.get(name), self._latest.get(name)
            if latest is None or (latest[0], latest[1].spec) != (levels, spec):
                suggested = spec is not None and self.suggested.specs[name].use
                planned = replace(self._plan_column(column, spec, levels), suggested=suggested)
                latest = self._latest[name] = levels, planned
            dismissed = choices.get(name, {}).get("use") is False
            columns.append(replace(latest[1], dismissed=True) if dismissed else latest[1])
        return Plan(self.data, levels, tuple(columns))

    def _chosen(self, choices: Choices) -> dict[str, ItemSpec]:
        suggested = self.suggested.specs
        chosen = {name: spec.updated(choices.get(name, {})) for name, spec in suggested.items()}
        # A column that is new to a battery takes the order that the user gave the others.
        edited = {
            suggested[name].words: spec
            for name, spec in chosen.items()
            if suggested[name].words and spec.words != suggested[name].words
        }
        for name, spec in chosen.items():
            if spec.words in edited and name not in choices:
                mate = edited[spec.words]
                chosen[name] = replace(spec, answers=mate.answers, use=mate.use)
        return chosen

    def _plan_column(self, column: Profile, spec: ItemSpec | None, levels: int) -> ColumnPlan:
        if spec is None:
            return ColumnPlan(column)
        role = self.suggested.roles.get(column.name, SINGLE)
        if not column.answered:
            return ColumnPlan(column, spec, role, problem="it has no answers; untick it")
        try:
            mapping = fit(spec, levels, column, self.reference.get(column.name))
        except CannotGrade as error:
            return ColumnPlan(column, spec, role, problem=str(error))
        derived = column.variable if column.variable.compute_value is not None else None
        grader = Grader(
            column.name, mapping, spec.reverse, spec.no_answer, derived, spec.no_answer_words
        )
        tally = Tally.count(column, grader)
        problem = "" if tally.per_grade.any() else "no answer is on its scale; change the scale"
        values, suspects = column.finite(spec.no_answer)[0], []
        if isinstance(mapping, Cuts):
            suspects = far_codes(values)
        elif spec.kind == specs.RATING and column.name in self.suggested.rare_zero:
            suspects = [0.0] if spec.low == 0 and 0 in values else []
        flagged = () if spec.keep_codes else tuple(suspects)
        return ColumnPlan(column, spec, role, grader, tally, problem, flagged)
