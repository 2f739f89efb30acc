"""From a table and the user's choices to a graded table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from Orange.data import ContinuousVariable, Domain, Table
from Orange.data.sql.table import SqlTable

from orange_gradedfactors.core.limits import check_size
from orange_gradedfactors.grading.grader import NO_ANSWER, Grader
from orange_gradedfactors.grading.items import TEXT, ItemScale, default_grade_names
from orange_gradedfactors.grading.mappings import OFF_SCALE, CannotGrade, Rating, fit
from orange_gradedfactors.grading.profile import Profile, read_profiles
from orange_gradedfactors.grading.spec import Choices, ItemSpec
from orange_gradedfactors.grading.suggest import suggest, suggest_levels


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
    #: Whether it is an item with no clicks.
    suggested: bool = False
    grader: Grader | None = None
    tally: Tally | None = None
    #: Why it cannot be an item as it is set, with the way out.
    problem: str = ""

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
    def merges(self) -> bool:
        """Whether different ratings share a grade."""
        mapping = self.grader and self.grader.mapping
        return isinstance(mapping, Rating) and mapping.points > mapping.levels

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
        if any(column.spec and column.column.answered for column in self.columns):
            return "No column is used as an item; tick the ones to grade."
        return "No column holds numbers to grade; code the answers as numbers first."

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

    def __init__(self, data: Table, reference: Table | None = None) -> None:
        check_size(len(data), max(len(data.domain.attributes), 1))
        if not len(data):
            raise ValueError("The table has no rows to grade.")
        self.data = data = _in_memory(data)
        self.columns = read_profiles(data)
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
        specs = {
            name: spec.updated((choices or {}).get(name, {}))
            for name, spec in self.suggested.items()
        }
        levels = levels or suggest_levels(
            [(self.columns[name], spec) for name, spec in specs.items() if spec.use]
        )
        for name, column in self.columns.items():
            spec, latest = specs.get(name), self._latest.get(name)
            if latest is None or (latest[0], latest[1].spec) != (levels, spec):
                self._latest[name] = levels, self._plan_column(column, spec, levels)
        return Plan(self.data, levels, tuple(plan for _, plan in self._latest.values()))

    def _plan_column(self, column: Profile, spec: ItemSpec | None, levels: int) -> ColumnPlan:
        if spec is None:
            return ColumnPlan(column)
        suggested = self.suggested[column.name].use
        if not column.answered:
            return ColumnPlan(column, spec, suggested, problem="it has no answers; untick it")
        try:
            mapping = fit(spec, levels, column, self.reference.get(column.name))
        except CannotGrade as error:
            return ColumnPlan(column, spec, suggested, problem=str(error))
        derived = column.variable if column.variable.compute_value is not None else None
        grader = Grader(column.name, mapping, spec.reverse, spec.no_answer, derived)
        tally = Tally.count(column, grader)
        problem = "" if tally.per_grade.any() else "no answer is on its scale; change the scale"
        return ColumnPlan(column, spec, suggested, grader, tally, problem)


def auto_grade(data: Table, reference: Table | None = None) -> Table:
    """Grade a table as the Grade Scale widget does with no clicks.

    The items become features in [0, 1] under their own names, class variables stay, and all other
    columns become metas. Scores take their bounds from the same columns of `reference`, if given.
    An answer that is not on its item's scale becomes unknown. ``new.transform(graded.domain)``
    grades new rows in the same way.

    Raises ValueError if the table is empty, too large, or has nothing to grade.
    """
    return Planner(data, reference).plan().table()
