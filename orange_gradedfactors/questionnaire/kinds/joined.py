"""Check all that apply, with the ticked options joined in one cell."""

from __future__ import annotations

from collections import Counter, defaultdict

from orange_gradedfactors.questionnaire.answers import Answers
from orange_gradedfactors.questionnaire.derived import TICKS, Option, derive, options
from orange_gradedfactors.questionnaire.evidence import Block, Column
from orange_gradedfactors.questionnaire.kinds.housekeeping import each
from orange_gradedfactors.questionnaire.kinds.ticks import NOT_TICKED, YES
from orange_gradedfactors.questionnaire.question import TWO_VALUED, Claim, Item, Kind, Rank

_SEPARATORS = (";", "┋", "|", "\n", "、", "，", ",")
_MOST_OPTIONS, _MOST_CELLS = 200, 3000
#: The options must account for this share of all that is listed; the rest was typed under "other".
_ACCOUNTED = 0.8


def _listed(column: Column) -> tuple[str, Counter[str], Counter[tuple[str, ...]]]:
    """The separator, how often each option is listed, and each list's count."""
    profile = column.profile
    common = profile.counts.argsort(kind="stable")[::-1][:_MOST_CELLS]
    cells = {profile.label(i): int(profile.counts[i]) for i in common if not profile.declines[i]}
    # Options hold commas more often than the other marks, so those come first.
    uses = {mark: sum(n for cell, n in cells.items() if mark in cell) for mark in _SEPARATORS}
    separator = next(mark for mark in _SEPARATORS if 3 * uses[mark] >= max(uses.values()))
    lists: Counter[tuple[str, ...]] = Counter()
    if uses[separator]:
        parts = {cell: options(cell, separator) for cell in cells}
        glued = _glued(parts) if separator in ",，、" else set()
        for cell, count in cells.items():
            lists[_mended(cell, parts[cell], glued)] += count
    else:
        lists.update({(cell,): count for cell, count in cells.items()})
    counts: Counter[str] = Counter()
    for listed, count in lists.items():
        counts.update(dict.fromkeys(listed, count))
    return separator, counts, lists


def _glued(parts: dict[str, list[str]]) -> set[tuple[str, str]]:
    """Pairs that are one option with a comma in it: neither half ever stands without the other."""
    after, before = defaultdict(set), defaultdict(set)
    for listed in parts.values():
        for one, other in zip(["", *listed], [*listed, ""], strict=True):
            after[one].add(other)
            before[other].add(one)
    pairs = {pair for listed in parts.values() for pair in zip(listed, listed[1:], strict=False)}
    return {(a, b) for a, b in pairs if _open(a) or (after[a] == {b} and before[b] == {a})}


def _open(text: str) -> bool:
    return sum(map(text.count, "(（")) > sum(map(text.count, ")）"))


def _mended(cell: str, parts: list[str], glued: set[tuple[str, str]]) -> tuple[str, ...]:
    spans: list[list[int]] = []
    end = 0
    for before, part in zip(["", *parts], parts, strict=False):
        start = cell.index(part, end)
        end = start + len(part)
        if spans and ((before, part) in glued or _open(cell[spans[-1][0] : start])):
            spans[-1][1] = end
        else:
            spans.append([start, end])
    return tuple(cell[start:end] for start, end in spans)


def _offered(counts: Counter[str], answered: int) -> list[str]:
    """What several people chose, the commonest first."""
    least = max(2, answered // 200)
    return [option for option, count in counts.most_common(_MOST_OPTIONS) if count >= least]


def joined(block: Block) -> Claim | None:
    column = block.first
    battery, labels = column.battery, column.profile.labels
    if labels is None or (battery and battery.answers.ordered and not battery.codes_only):
        return None
    if "background" in column.hints:
        return None  # the name of a school or a trade may hold commas
    if not any(mark in label for label in labels[:300] for mark in _SEPARATORS):
        return None
    _, counts, lists = _listed(column)
    offered = set(_offered(counts, column.profile.answered))
    mixes = [listed for listed in lists if len(offered.intersection(listed)) > 1]
    if len(offered) < 2 or sum(counts[option] for option in offered) < _ACCOUNTED * counts.total():
        return None
    # Options stand at any place in a list; "Town, Country" and "Yes, often" keep their places.
    first = {listed[0] for listed in lists if listed}
    later = {option for listed in lists for option in listed[1:]}
    asked = "multiple" in column.hints
    if len(mixes) < (1 if asked else 2) or not offered & first & later:
        return None
    pairs_of_digits = max(map(len, mixes)) == 2 and all(option.isdigit() for option in offered)
    if not asked and pairs_of_digits and any(int(a) >= int(b) for a, b in mixes):
        return None  # decimal commas
    return Claim(Rank.WORDS if asked else Rank.SHAPE, "its cells list the options that were ticked")


def option_items(block: Block) -> list[Item]:
    items, answers = [], Answers(((NOT_TICKED,), (YES,)), source=TICKS)
    for column in block.columns:
        separator, counts, _ = _listed(column)
        for option in _offered(counts, column.profile.answered):
            coded = option.isdigit()
            name = block.new_name(f"{column.name} [{option}]" if coded else option, column.name)
            how, text = Option((column.name,), option, separator), f"{column.text} [{option}]"
            sources = {column.name: column.profile}
            items.append(
                Item(derive(name, (NOT_TICKED, YES), how, sources, text, column.text), answers)
            )
    return items


KINDS = [
    Kind("joined", "Check all, in one cell", TWO_VALUED, joined, option_items, each, order=12),
]
