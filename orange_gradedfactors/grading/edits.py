"""Record an edit of many items in the stored choices."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from orange_gradedfactors.grading import spec as specs
from orange_gradedfactors.grading.mappings import linear_cuts, shortened
from orange_gradedfactors.grading.plan import ColumnPlan
from orange_gradedfactors.grading.profile import parse_number
from orange_gradedfactors.grading.spec import Choices, ItemSpec

Stored = dict[str, dict[str, Any]]


def parse_numbers(text: str) -> list[float]:
    """The numbers in "0, 99" or "1,5; 2,5". Raises ValueError naming what is not a number."""
    parts = [part for part in re.split(r"[;\s]+" if ";" in text else r"[,\s]+", text) if part]
    numbers = [parse_number(part) for part in parts]
    for part, number in zip(parts, numbers, strict=True):
        if not np.isfinite(number):
            raise ValueError(f"“{part[:20]}” is not a number.")
    return numbers


def edited(
    choices: Choices, columns: Iterable[ColumnPlan], changes: Mapping[str, Any], levels: int
) -> Stored:
    """New choices with `changes` made to every one of `columns` that can be graded."""
    stored = {name: dict(fields) for name, fields in choices.items()}
    for column in columns:
        if column.spec is not None:
            start = _starting_values(column, column.spec.updated(changes), changes, levels)
            stored.setdefault(column.name, {}).update({**start, **changes})
    return stored


def with_strays_as_codes(choices: Choices, columns: Iterable[ColumnPlan]) -> Stored:
    """New choices in which each column's off-scale numbers are declared to be no answer."""
    stored = {name: dict(fields) for name, fields in choices.items()}
    for column in columns:
        if column.spec is not None and (strays := stray_codes(column)):
            codes = sorted({*column.spec.no_answer, *strays})
            stored.setdefault(column.name, {})["no_answer"] = codes
    return stored


def stray_codes(column: ColumnPlan) -> list[float]:
    """The off-scale numbers of a column, if they are few enough to be codes."""
    if column.tally is None:
        return []
    numbers = column.column.numbers[column.tally.off_scale_answers]
    numbers = numbers[np.isfinite(numbers)]
    return numbers.tolist() if len(numbers) <= 5 else []


def _starting_values(
    column: ColumnPlan, spec: ItemSpec, changes: Mapping[str, Any], levels: int
) -> dict[str, Any]:
    """What the edited spec needs besides, so that the edit works at once and on later files."""
    if not changes.keys() & {"kind", "bounds", "low", "high", "thresholds"}:
        return {}
    start: dict[str, Any] = {"kind": spec.kind}
    values, _ = column.column.finite(spec.no_answer)
    least, most = (float(values[0]), float(values[-1])) if len(values) else (0.0, 1.0)
    low = least if spec.low is None else spec.low
    high = most if spec.high is None else spec.high
    if spec.kind == specs.RATING:
        start.update(low=float(np.floor(low)), high=float(np.ceil(high)))
    elif spec.kind == specs.LINEAR and spec.bounds == specs.TYPED:
        start.update(low=low, high=high, bounds=spec.bounds)
    elif spec.kind == specs.THRESHOLDS and len(spec.thresholds) != levels - 1:
        start["thresholds"] = list(shortened(linear_cuts(least, most, levels)))
    return start
