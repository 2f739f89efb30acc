"""Keep what was guessed with the workflow, so that better guessing cannot change a saved analysis.

The record holds while the table is the same or has merely grown. Its keys are a stored format.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from orange_gradedfactors.grading import spec as specs
from orange_gradedfactors.grading.defaults import Entry, pick_items, with_picks
from orange_gradedfactors.grading.spec import ItemSpec
from orange_gradedfactors.questionnaire import declared, derived
from orange_gradedfactors.questionnaire.answers import NUMBERS
from orange_gradedfactors.questionnaire.profile import MAX_ANSWERS, Profile
from orange_gradedfactors.questionnaire.question import RATED
from orange_gradedfactors.questionnaire.wording import answer_key

Settled = dict[str, Any]

_DERIVED: dict[str, Any] = {"box": derived.Box, "option": derived.Option, "folded": derived.Folded}
#: A pilot's guesses should not bind the full survey.
_MOST_GROWTH = 2


def settle(before: Settled, found: Sequence[Entry], used: Collection[str], rows: int) -> Settled:
    """`before`, with these columns known and the guesses for the `used` ones kept."""
    items = {e.column.name: _record(e) for e in found if e.column.name in used and e.spec}
    # A column that the table has among its metas was not judged.
    judged = (entry.column.name for entry in found if not entry.question.block.first.aside)
    return {
        "rows": before.get("rows", rows),
        "columns": list(dict.fromkeys([*before.get("columns", ()), *judged])),
        "items": items | before.get("items", {}),
    }


def holds(settled: Settled, columns: Mapping[str, Profile], rows: int) -> bool:
    """Whether the items still have the answers that they had, and no new ones off their scale."""
    try:
        kept = [_column(name, record, columns) for name, record in settled["items"].items()]
        pairs = [(c, r) for c, r in zip(kept, settled["items"].values(), strict=True) if c]
        grown = rows <= _MOST_GROWTH * settled["rows"]
        return bool(pairs) and grown and all(_fits(*pair) for pair in pairs)
    except (KeyError, TypeError, ValueError, AttributeError):
        return False


def restored(
    settled: Settled, found: Sequence[Entry], columns: Mapping[str, Profile]
) -> list[Entry]:
    """Today's entries, with the kept items in place of today's guesses. A column that is new is
    an item if it would be one anyway, and is on the kept items' number of points."""
    known, records = set(settled["columns"]), settled["items"]
    points = {_spec(record, ItemSpec()).points for record in records.values() if record["use"]}
    result = {}
    for entry in found:
        name, spec = entry.column.name, entry.spec
        use = spec and spec.use and name not in known and spec.points in points
        result[name] = entry._replace(spec=spec and replace(spec, use=bool(use)))
    homes = {column.name: entry.question for entry in found for column in entry.question.columns}
    for name, record in records.items():
        if (column := _column(name, record, columns)) is not None:
            sources = record["made"]["sources"] if "made" in record else [name]
            today = result[name].spec if name in result else None
            home = homes[name if name in homes else next(s for s in sources if s in homes)]
            result[name] = Entry(home, column, _spec(record, today or ItemSpec()))
    order = {question: place for place, question in enumerate(dict.fromkeys(homes.values()))}
    return sorted(result.values(), key=lambda entry: order[entry.question])


def as_first_released(
    rated: Collection[str], chosen: Collection[str], found: Sequence[Entry]
) -> list[Entry] | None:
    """The entries for a workflow that kept only the names of the columns then taken for ratings.

    Its items are picked among those, apart from the `chosen` ones, on which the user had decided.
    """
    among = [e for e in found if e.column.name in rated and e.column.name not in chosen]
    picks = pick_items(among)
    points = {e.spec.points for e in among if e.spec and e.column.name in picks}
    for question, column, spec in among:
        in_doubt = question.doubt and question.kind.use != RATED
        if spec and in_doubt and spec.kind == specs.RATING and spec.points in points:
            picks[column.name] = {}
    if not picks and not set(rated) & set(chosen):
        return None
    return with_picks([_by_numbers(entry) for entry in found], picks)


def _by_numbers(entry: Entry) -> Entry:
    """Numbered labels then ran by their numbers, and the user may have reversed them since."""
    spec = entry.spec
    if spec is None or spec.words is None or spec.words.source != NUMBERS:
        return entry
    codes = [spec.words.code(place) for place in range(len(spec.words.points))]
    known = [code for code in codes if code is not None]
    if known == sorted(known):
        return entry
    answers = replace(spec.words, points=spec.words.points[::-1])
    return entry._replace(spec=replace(spec, answers=answers))


def _record(entry: Entry) -> dict[str, Any]:
    spec, variable = entry.spec or ItemSpec(), entry.column.variable
    record: dict[str, Any] = {"use": spec.use, "kind": spec.kind, "no_answer": list(spec.no_answer)}
    if spec.low is not None:
        record |= {"low": spec.low, "high": spec.high, "typed": spec.bounds == specs.TYPED}
    if spec.words is not None:
        record |= {"answers": spec.words.stored(), "source": spec.words.source}
    if spec.points:
        record["had"] = sorted(_keys(entry.column))
    for key, kind in _DERIVED.items():
        if type(made := variable.compute_value) is kind:
            texts = [variable.attributes.get(k, "") for k in (declared.TEXT, declared.QUESTION)]
            record["made"] = asdict(made) | {"sources": list(made.sources)}
            record |= {"how": key, "labels": list(variable.values), "texts": texts}
    return record


def _spec(record: Mapping[str, Any], today: ItemSpec) -> ItemSpec:
    """Whether a score's bounds come from Reference Data is no guess, so that stays as it is."""
    bounds = specs.OBSERVED if today.bounds == specs.TYPED else today.bounds
    spec = ItemSpec(bounds=specs.TYPED if record.get("typed") else bounds).updated(record)
    return replace(spec, answers=spec.answers and replace(spec.answers, source=record["source"]))


def _column(name: str, record: Mapping[str, Any], columns: Mapping[str, Profile]) -> Profile | None:
    if "made" not in record:
        return columns.get(name)
    how = _DERIVED[record["how"]](**record["made"] | {"sources": tuple(record["made"]["sources"])})
    if not columns.keys() & (set(how.sources) if record["how"] != "box" else {name}):
        return None
    return derived.derive(name, tuple(record["labels"]), how, dict(columns), *record["texts"])


def _keys(column: Profile) -> dict[str, int]:
    """The index of each answer, by its key."""
    indices = [] if len(column.counts) > MAX_ANSWERS else range(len(column.counts))
    return {answer_key(column.label(i)): i for i in indices if not column.declines[i]}


def _fits(column: Profile, record: Mapping[str, Any]) -> bool:
    spec = _spec(record, ItemSpec())
    if not spec.points:
        return column.is_numeric
    keys, had = _keys(column), set(record["had"])

    def on_scale(index: int) -> bool:
        number = column.numbers[index]
        if spec.words is not None:
            return spec.words.place(column.label(index), number) is not None
        return bool(spec.low <= number <= spec.high)

    return had <= keys.keys() and all(on_scale(keys[key]) for key in keys.keys() - had)
