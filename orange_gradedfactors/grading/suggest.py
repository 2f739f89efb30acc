"""The choices made with no clicks: which columns are items, and how each is graded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from Orange.data import Domain

from orange_gradedfactors.core.limits import MAX_LEVELS
from orange_gradedfactors.grading import ratings
from orange_gradedfactors.grading import spec as specs
from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.grading.ratings import own_scale
from orange_gradedfactors.grading.spec import ItemSpec
from orange_gradedfactors.questionnaire.answers import NUMBERS
from orange_gradedfactors.questionnaire.batteries import Battery, find_batteries
from orange_gradedfactors.questionnaire.names import means_other, names_an_id, names_background
from orange_gradedfactors.questionnaire.patterns import are_ranks, correlations, find_ranks, sample
from orange_gradedfactors.questionnaire.profile import Profile

#: What a column is taken for: one of a battery, one of a ranking, or a question by itself.
BATTERY, RANK, SINGLE = "battery", "rank", "single"


@dataclass
class Suggestions:
    #: For every column that can be graded; those of the items have `use` set.
    specs: dict[str, ItemSpec]
    #: Of the columns that are not `SINGLE`.
    roles: dict[str, str] = field(default_factory=dict)
    #: The ratings whose 0 may mean no answer.
    rare_zero: set[str] = field(default_factory=set)

    def mark(self, columns: Sequence[Profile], role: str, **changes: Any) -> None:
        for column in columns:
            self.roles[column.name] = role
            self.specs[column.name] = replace(self.specs[column.name], **changes)


def suggest(
    domain: Domain, columns: Mapping[str, Profile], reference: Mapping[str, Profile]
) -> Suggestions:
    everything = list(columns.values())
    batteries = find_batteries(everything)
    found = Suggestions({})
    for battery in batteries:
        spec = ItemSpec(kind=specs.WORDS, answers=battery.answers)
        found.specs.update((column.name, spec) for column in battery.columns)
    numeric = [c for c in everything if c.is_numeric and c.name not in found.specs]
    found.specs.update((c.name, _alone(c, c.name in reference)) for c in numeric)

    # Such a meta was put aside on purpose; a text meta may be a column that Orange could not type.
    aside = {variable.name for variable in domain.metas if not variable.is_string}
    usable = [c for c in numeric if c.name not in aside and len(c.finite()[0]) and not _is_id(c)]
    worded = _sort_out(batteries, aside, found)
    candidates = [column for column in usable if not names_background(column.name)]
    if graded := [c for c in usable if found.specs[c.name].kind == specs.DEGREES]:
        found.mark(graded, BATTERY, use=True)
        return found
    ranks = find_ranks(candidates)
    found.mark(ranks, RANK)
    candidates = [column for column in candidates if column.name not in found.roles]
    if not candidates and not worded:
        candidates = ranks or usable
    _pick(candidates, worded, everything, found)
    _fill_batteries(everything, found.specs)
    found.mark([c for c in numeric if found.specs[c.name].use], BATTERY)
    return found


def suggest_levels(items: Sequence[tuple[Profile, ItemSpec]]) -> int:
    """The number of grades that keeps the answers to most items as they are."""
    degrees = [column for column, spec in items if spec.kind == specs.DEGREES]
    votes: Counter[int] = Counter()
    if degrees:
        votes[_chain_of(degrees) or specs.DEFAULT_LEVELS] = len(degrees)
    votes.update(s.points for _, s in items if s.points and (not s.words or s.words.ordered))
    sound = [n for n in votes if specs.MIN_LEVELS <= n <= MAX_LEVELS]
    return max(sound, key=lambda n: (votes[n], n), default=specs.DEFAULT_LEVELS)


def _alone(column: Profile, in_reference: bool) -> ItemSpec:
    """How a column is graded if the user ticks it and says no more."""
    spec = ItemSpec(bounds=specs.REFERENCE if in_reference else specs.OBSERVED)
    if ItemScale.of(column.variable) and _in_unit_range(column):
        return replace(spec, kind=specs.DEGREES)
    scale = own_scale(column)
    return replace(spec, kind=specs.RATING, low=scale[0], high=scale[1]) if scale else spec


def _sort_out(batteries: list[Battery], aside: set[str], found: Suggestions) -> list[Battery]:
    """Give batteries in words their roles, and return the columns that may be ratings."""
    kept = []
    for battery in batteries:
        columns = [column for column in battery.columns if column.name not in aside]
        if not columns or not 2 <= battery.points <= 11:
            continue
        if len(columns) == battery.points and are_ranks(_places(battery)):
            found.mark(columns, RANK)
            continue
        if all(names_background(column.name) for column in columns):
            continue
        if len(columns) > 1:
            found.mark(columns, BATTERY)
        # Bands of age or income are numbered too, and come one or two at a time.
        banded = battery.answers.source == NUMBERS and not battery.answers.codes
        if battery.codes_only and battery.answers.ordered and not _codes_are_a_scale(battery):
            continue
        if not banded or len(columns) > 2:
            members = {i: c for i, c in battery.members.items() if c.name not in aside}
            kept.append(replace(battery, members=members))
    return kept


def _places(battery: Battery) -> NDArray:
    def places(column: Profile) -> NDArray:
        found = [battery.answers.place(column.label(i), n) for i, n in enumerate(column.numbers)]
        return np.array([np.nan if place in (None, -1) else place for place in found], dtype=float)

    return sample(battery.columns, [places(column) for column in battery.columns])


def _codes_are_a_scale(battery: Battery) -> bool:
    """Whether codes with unknown words are a rating, and not kinds such as kinship or brands."""
    labels = [point[0] for point in battery.answers.points if point]
    if len(battery.members) < 3 or any(map(means_other, labels)):
        return False
    words = Counter(word for label in labels for word in set(label.casefold().split()))
    if battery.points <= 7 and sum(count > 1 for count in words.values()) >= 2:
        return True  # "zeer oneens", "oneens", "zeer eens"
    if battery.points > 7 and not any(label.isdigit() for label in labels):
        return False
    r, pairs = correlations(_places(battery))
    closest = np.abs(r * (pairs >= 20) * (1 - np.eye(len(r)))).max(axis=0)
    return bool(np.median(closest) >= max(0.25, 3 / np.sqrt(max(np.median(pairs), 1))))


def _pick(
    columns: list[Profile], worded: list[Battery], everything: list[Profile], found: Suggestions
) -> None:
    """Choose the items: ratings if there are any, else degrees, two-valued columns or scores."""
    scales = {column: own_scale(column) for column in columns}
    zero_one = [column for column in columns if scales[column] == (0, 1)]
    one_two = [column for column in columns if scales[column] == (1, 2)]
    two_valued = {*zero_one, *one_two}
    scores = [column for column in columns if column not in two_valued]
    measured = [column for column in scores if scales[column] is None]
    fractions = [column for column in measured if _in_unit_range(column)]
    if not _chain_of(fractions):
        fractions = []

    ordered = [battery for battery in worded if battery.answers.ordered]
    rated = [b.columns for b in ordered if b.points > 2 and len(b.members) > 1]
    singles = [b.columns for b in ordered if b.points > 2 and len(b.members) == 1]
    waiting = sum(
        len(b.members) for b in worded if b not in ordered and min(b.points, len(b.members)) > 2
    )
    in_words = bool(rated or waiting)
    for scale, items in ratings.find_rating_batteries(columns):
        if in_words:  # among questions in words, a lone number is a count or a code
            items = ratings.side_by_side(items, everything)
        rivals = max(len(set(measured) - set(items)), len(two_valued - set(items)), len(singles))
        if items and len(items) >= max(min(3, rivals), len(fractions)):
            found.mark(items, BATTERY, kind=specs.RATING, low=scale[0], high=scale[1])
            rated.append(items)
            if ratings.has_rare_zero(scale, items):
                found.rare_zero.update(column.name for column in items)
    if sum(map(len, rated)) < min(3, len(measured)):
        rated = []
    if not rated and not waiting and len(singles) >= len(scores):
        rated = singles
    if rated:
        chosen = [column for items in rated for column in items]
        points = suggest_levels([(column, found.specs[column.name]) for column in chosen])
        found.mark([c for c in chosen if found.specs[c.name].points == points], BATTERY, use=True)
        return
    if waiting and waiting >= len(measured):
        return

    yes_no = [column for battery in ordered if battery.points == 2 for column in battery.columns]
    if fractions and len(fractions) + len(zero_one) > len(scores) - len(fractions):
        found.mark(fractions + zero_one, BATTERY, use=True, kind=specs.DEGREES)
    elif len(two_valued) + len(yes_no) > len(scores):
        # Only ones occur: the top of 0/1, or the bottom of 1/2.
        ones = [column for column in zero_one if 0 not in column.finite()[0]]
        low = int(len(one_two) > len(zero_one) - len(ones))
        found.mark(one_two + ones if low else zero_one, BATTERY, use=True, low=low, high=low + 1)
        found.mark(yes_no, BATTERY, use=True)
    else:
        found.mark(scores, BATTERY, use=True, kind=specs.LINEAR, low=None, high=None)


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
