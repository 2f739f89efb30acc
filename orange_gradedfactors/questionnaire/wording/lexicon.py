"""The word lists in languages/, as tables of phrases. en.toml explains their format."""

import re
import tomllib
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from importlib import resources
from typing import Any, NamedTuple

from .text import Words, one_slip, split

# Strength on an axis where a bare adjective is 5, its opposite -5 and the midpoint 0. Two answers
# are ordered only if their spans do not meet, so a vague word has a wide span.
STRENGTHS = {
    "none": (-10.0, -7.0),
    "very_little": (-5.0, -3.5),
    "little": (-3.0, -1.5),
    "slightly": (1.0, 1.0),
    "somewhat": (2.0, 2.5),
    "leaning": (2.0, 3.0),
    "moderately": (3.0, 3.0),
    "fairly": (2.0, 5.0),
    "quite": (3.5, 6.0),
    "very": (7.0, 7.0),
    "very_much": (8.0, 8.0),
    "very_or_extremely": (7.0, 9.0),
    "extremely": (9.0, 9.0),
}
_ROLES = ("filler", "negation", "at_all", "neither", "midpoint")
_LONGEST_PHRASE = 8
_CHOICE = re.compile(r"\(([^()]*)\)")


class Term(NamedTuple):
    """What a phrase means. All spellings of one entry have the same `name`."""

    role: str
    name: str
    low: float = 0.0
    high: float = 0.0


Table = Mapping[Words, Term]


def _spellings(entry: str) -> list[str]:
    found = _CHOICE.search(entry)
    if not found:
        return [entry]
    before, after = entry[: found.start()], entry[found.end() :]
    return [s for part in found[1].split("|") for s in _spellings(before + part + after)]


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.casefold().split(",") if entry.strip()]


def _span(key: str) -> tuple[float, float]:
    low, _, high = key.partition("..")
    return float(low), float(high or low)


class Language:
    """One language's lists. Phrases are kept as stems, so that inflected forms match."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.endings = sorted(_entries(data.get("endings", "")), key=len, reverse=True)
        self.prefixes = tuple(_entries(data["prefixes"]))
        self.vocabulary: set[str] = set()
        self.no_answer = self._table(data["no_answer"], "no_answer")
        self.no_answer |= self._table(data["unsure"], "unsure")
        self.undecided = self._table(data["undecided"], "midpoint")
        self.alternative = set(self._table(data["or"], "or"))
        self.common = dict(self.undecided)
        for role in _ROLES:
            self.common |= self._table(data[role], role)
        for name, text in data["modifiers"].items():
            self.common |= self._table(text, "modifier", *STRENGTHS[name])
        self.families = {name: self._family(lists) for name, lists in data["scales"].items()}
        self.families |= {
            pair: self._family(dict(zip(("low", "high"), pair.split("/"), strict=True)))
            for pair in _entries(data["opposites"])
        }
        self.plain = {word for phrase in self._table(data["plain"], "") for word in phrase}
        self.rates = self._table(data["filler"], "filler")
        for role, value in data["rates"].items():
            for key, text in value.items() if isinstance(value, dict) else [("0", value)]:
                self.rates |= self._table(text, role, *_span(key))
        self.openers: dict[str, set[str]] = {}
        for name, table in self.families.items():
            for phrase in table:
                self.openers.setdefault(phrase[0], set()).add(name)

    def _family(self, lists: dict[str, str]) -> dict[Words, Term]:
        table: dict[Words, Term] = {}
        for key, text in lists.items():
            if key in ("low", "high", "filler"):
                table |= self._table(text, key)
            else:
                table |= self._table(text, "fixed", *_span(key))
        return table

    def _table(self, text: str, role: str, low: float = 0, high: float = 0) -> dict[Words, Term]:
        table = {}
        for entry in _entries(text):
            for spelling in _spellings(entry):
                phrase = self.stems(split(spelling))
                self.vocabulary.update(phrase)
                table[phrase] = Term(role, entry, low, high)
        return table

    def stems(self, words: Words) -> Words:
        """The words without their inflection."""
        return tuple(_stem(self, word) for word in words) if self.endings else words

    def table(self, family: str | None) -> Table:
        """The phrases that may stand in a family's answers, or around an unlisted adjective."""
        return self.common if family is None else ChainMap(self.families[family], self.common)

    def scan(self, stems: Words, table: Table) -> Iterator[Term]:
        """The longest phrases from left to right; any other word comes with the role "word"."""
        start = 0
        while start < len(stems):
            term, size = Term("word", stems[start]), 1
            if stems[start] in self.vocabulary:
                for end in range(min(len(stems), start + _LONGEST_PHRASE), start, -1):
                    if stems[start:end] in table:
                        term, size = table[stems[start:end]], end - start
                        break
            yield term
            start += size


@lru_cache(maxsize=32768)
def _stem(language: Language, word: str) -> str:
    for ending in language.endings:
        if word.endswith(ending) and len(word) - len(ending) >= 3:
            return word[: -len(ending)]
    return word


@cache
def languages() -> tuple[Language, ...]:
    """Every language in languages/, read once."""
    files = sorted((resources.files(__package__) / "languages").iterdir(), key=lambda f: f.name)
    return tuple(
        Language(tomllib.loads(file.read_text(encoding="utf-8")))
        for file in files
        if file.name.endswith(".toml")
    )


@lru_cache(maxsize=32768)
def mend(language: Language, word: str) -> str:
    """The stem of the one listed word that this is a typo of, or else its own stem.

    The first letter must be right and no other word may be as near, so a negating prefix is
    never gained or lost.
    """
    stem = _stem(language, word)
    if not 4 <= len(word) <= 24 or any(_stem(o, word) in o.vocabulary for o in languages()):
        return stem
    size = len(stem)
    near = [w for w in language.vocabulary if -2 < len(w) - size < 2 and one_slip(stem, w)]
    if len(near) != 1 or len(near[0]) < 5 or near[0][0] != stem[0]:
        return stem
    # In "deacuerdo" the slip is in the prefix: it may be "de acuerdo" or "desacuerdo".
    roots = (stem[cut:] for cut in range(1, min(4, size - 4)))
    return stem if any(r in language.vocabulary and near[0].endswith(r) for r in roots) else near[0]
