"""The choices made with no clicks: which columns are items, and how each is graded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from Orange.data import Domain

from orange_gradedfactors.core.limits import MAX_LEVELS
from orange_gradedfactors.grading import spec as specs
from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.grading.names import names_an_id, names_background
from orange_gradedfactors.grading.profile import Profile
from orange_gradedfactors.grading.ratings import find_ratings, own_scale
from orange_gradedfactors.grading.spec import ItemSpec


def suggest(
    domain: Domain, columns: Mapping[str, Profile], reference: Mapping[str, Profile]
) -> dict[str, ItemSpec]:
    """A spec for every column that can be graded; those of the items have `use` set."""
    numeric = [column for column in columns.values() if column.is_numeric]
    found = {column.name: _alone(column, column.name in reference) for column in numeric}
    # A numeric meta was put aside on purpose; a text meta may be a column with one "N/A" in it.
    aside = {variable.name for variable in domain.metas if not variable.is_string}
    usable = [c for c in numeric if c.name not in aside and len(c.finite()[0]) and not _is_id(c)]
    candidates = [column for column in usable if not names_background(column.name)] or usable
    for name, changes in _pick(candidates, found).items():
        found[name] = replace(found[name], use=True, **changes)
    _fill_batteries(list(columns.values()), found)
    return found


def suggest_levels(items: Sequence[tuple[Profile, ItemSpec]]) -> int:
    """The number of grades that keeps the answers to most items as they are."""
    degrees = [column for column, spec in items if spec.kind == specs.DEGREES]
    votes: Counter[int] = Counter()
    if degrees:
        votes[_chain_of(degrees) or specs.DEFAULT_LEVELS] = len(degrees)
    for _, spec in items:
        if spec.kind == specs.RATING and spec.low is not None and spec.high is not None:
            votes[int(min(spec.high - spec.low, MAX_LEVELS)) + 1] += 1
    sound = [n for n in votes if specs.MIN_LEVELS <= n <= MAX_LEVELS]
    return max(sound, key=lambda n: (votes[n], n), default=specs.DEFAULT_LEVELS)


def _alone(column: Profile, in_reference: bool) -> ItemSpec:
    """How a column is graded if the user ticks it and says no more."""
    spec = ItemSpec(bounds=specs.REFERENCE if in_reference else specs.OBSERVED)
    if ItemScale.of(column.variable) and _in_unit_range(column):
        return replace(spec, kind=specs.DEGREES)
    scale = own_scale(column)
    return replace(spec, kind=specs.RATING, low=scale[0], high=scale[1]) if scale else spec


def _pick(columns: list[Profile], alone: dict[str, ItemSpec]) -> dict[str, dict]:
    """The items, by name, each with what its company says about its scale."""
    graded = [column for column in columns if alone[column.name].kind == specs.DEGREES]
    if graded:
        return {column.name: {} for column in graded}

    scales = {column: own_scale(column) for column in columns}
    zero_one = [column for column in columns if scales[column] == (0, 1)]
    one_two = [column for column in columns if scales[column] == (1, 2)]
    two_valued = {*zero_one, *one_two}
    scores = [column for column in columns if column not in two_valued]
    measured = [column for column in scores if scales[column] is None]
    fractions = [column for column in measured if _in_unit_range(column)]
    if not _chain_of(fractions):
        fractions = []

    ratings = find_ratings(columns)
    if ratings is not None:
        (low, high), items = ratings
        rivals = max(len(set(measured) - set(items)), len(two_valued - set(items)))
        if len(items) >= min(3, rivals) and len(items) >= len(fractions):
            scale = {"kind": specs.RATING, "low": low, "high": high}
            return {column.name: scale for column in items}
    if fractions and len(fractions) + len(zero_one) > len(scores) - len(fractions):
        return {column.name: {"kind": specs.DEGREES} for column in fractions + zero_one}
    if len(two_valued) > len(scores):
        # Only ones occur: the top of 0/1, or the bottom of 1/2.
        ones = [column for column in zero_one if 0 not in column.finite()[0]]
        coded = len(one_two) > len(zero_one) - len(ones)
        items = one_two + ones if coded else zero_one
        return {column.name: {"low": int(coded), "high": int(coded) + 1} for column in items}
    return {column.name: {"kind": specs.LINEAR, "low": None, "high": None} for column in scores}


def _fill_batteries(columns: list[Profile], found: dict[str, ItemSpec]) -> None:
    """Inside a battery and on its scale, "Education" and "Income" are things being rated."""
    before: ItemSpec | None = None
    between: list[str] = []
    for column in columns:
        spec = found.get(column.name)
        if spec is not None and spec.use and spec.kind == specs.RATING:
            for name in between:
                found[name] = replace(found[name], use=True)
            before, between = spec, []
        elif (
            spec is not None
            and before is not None
            and (spec.low, spec.high) == (before.low, before.high)
            and len(column.finite()[0]) > 2
            and names_background(column.name)
        ):
            between.append(column.name)
        else:
            before, between = None, []


def _is_id(column: Profile) -> bool:
    values, _ = column.finite()
    if names_an_id(column.name):
        return not (values % 1).any()
    if len(values) < max(len(column.rows), 12) or (values % 1).any():
        return False
    counted = values[-1] - values[0] < 1.2 * len(values)
    rising = len(values) >= 50 and (np.diff(column.spread(column.numbers)) > 0).all()
    return bool(counted or rising)


def _in_unit_range(column: Profile) -> bool:
    values, _ = column.finite()
    return not len(values) or bool(values[0] >= 0 and values[-1] <= 1)


def _chain_of(columns: Sequence[Profile]) -> int | None:
    """The fewest equidistant degrees that hold all the values, unless the columns declare it."""
    declared = {scale.levels for column in columns if (scale := ItemScale.of(column.variable))}
    if len(declared) == 1:
        return declared.pop()
    distinct = [column.finite()[0] for column in columns]
    if not distinct or max(map(len, distinct)) > 2 * MAX_LEVELS:
        return None
    values = np.unique(np.concatenate(distinct))
    values = values[(values >= 0) & (values <= 1)]
    for steps in range(1, MAX_LEVELS):
        error = np.abs(values - np.rint(values * steps) / steps)
        # Thirds and sixths are often written with two or three decimals.
        if (error <= (0.0034 if steps in (3, 6) else 0.00051 if steps <= 20 else 1e-6)).all():
            return steps + 1
    return None
