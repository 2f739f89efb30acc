"""The order of labels by their words, in whichever language reads them all."""

import re
from collections.abc import Callable, Iterator, Sequence

from .axis import Point, Verdict
from .lexicon import Language, languages, mend
from .phrases import order_family, order_unlisted
from .rates import order_rates
from .text import Words, answer_key, words

_REMARK = re.compile(r"\s\(.*\)$|\s[-–—/]\s.*$|:\s.*$")
_LEAD = re.compile(r"^(?:yes|no|s[ií]|sim|n[aã]o|oui|non|ja|nein|nee|ano|ne|tak|nie)\s*[,–-]\s+")
# Marks that words() drops although they may be all that tells two answers apart.
_SIGNS = re.compile(r"[^\w\s.,;:!?'\"()\[\]/·–—+<>%¿¡-]")

_Reader = Callable[[Language, dict[str, Words]], Iterator[Verdict]]


def order_words(labels: Sequence[str]) -> list[Point]:
    """The points of the scale from the lowest, or none where its order is not established."""
    if len({"".join(_SIGNS.findall(answer_key(label))) for label in labels}) > 1:
        apart = {words(label) for label in labels}
        if len(apart) < len({answer_key(label) for label in labels}):
            return []
    whole = {label: words(label) for label in labels}
    points = _order(whole)
    for pattern in (_REMARK, _LEAD):
        if points is None:
            short = {label: words(pattern.sub("", answer_key(label))) for label in labels}
            points = _order(short) if short != whole else None
            if points and any(len({whole[x] for x in p.labels}) > 1 for p in points):
                return []  # what was cut off told them apart
    return points or []


def _order(labels: dict[str, Words]) -> Verdict:
    if not all(labels.values()):
        return None
    readers: tuple[_Reader, ...] = (_listed, _unlisted)
    for reader in readers:
        for forgiving in (False, True):
            verdicts = [
                verdict
                for language, stems in _readings(labels, forgiving)
                for verdict in reader(language, stems)
                if verdict is not None
            ]
            if verdicts:
                return _agreed(verdicts if reader is _unlisted else [v for v in verdicts if v])
    return None


def _readings(
    labels: dict[str, Words], forgiving: bool
) -> Iterator[tuple[Language, dict[str, Words]]]:
    for language in languages():
        stems = {label: language.stems(found) for label, found in labels.items()}
        known = sum(not language.vocabulary.isdisjoint(found) for found in stems.values())
        if not forgiving and known:
            yield language, stems
        elif forgiving and 2 * known >= len(labels):
            mended = {k: tuple(mend(language, w) for w in found) for k, found in labels.items()}
            if mended != stems:
                yield language, mended


def _listed(language: Language, labels: dict[str, Words]) -> Iterator[Verdict]:
    yield order_rates(language, labels)
    used = {stem for stems in labels.values() for stem in stems}
    for family in sorted({name for stem in used for name in language.openers.get(stem, ())}):
        yield order_family(language, family, labels)


def _unlisted(language: Language, labels: dict[str, Words]) -> Iterator[Verdict]:
    yield order_unlisted(language, labels)


def _agreed(verdicts: list[list[Point]]) -> list[Point]:
    """The reading with the fewest gaps, if all readings give the labels one order."""
    orders = {tuple(point.labels for point in points if point.labels) for points in verdicts}
    return min(verdicts, key=len) if len(orders) == 1 else []


def has_scale_word(text: str) -> bool:
    """Whether the text holds a modifier, a negation or a word of a listed scale."""
    for language in languages():
        stems = language.stems(words(text))
        families = {name for stem in stems for name in language.openers.get(stem, ())}
        for family in (None, *families):
            terms = language.scan(stems, language.table(family))
            if any(term.role not in ("word", "filler") for term in terms):
                return True
    return False


def is_unit(text: str) -> bool:
    """Whether the text makes a number before it a quantity: "times a week", "or more"."""
    for language in languages():
        terms = list(language.scan(language.stems(words(text)), language.rates))
        roles = [term.role for term in terms if term.role != "filler"]
        if roles and roles[0] in ("times", "period", "bound", "under", "over"):
            return True
    return False
