"""Factors in words: what each is called, whom it applies to and where it shows."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from orange_gradedfactors.core.measures import grade_counts, median_grades
from orange_gradedfactors.grading.items import default_grade_names
from orange_gradedfactors.model.factors import Factors, percent
from orange_gradedfactors.model.labels import (
    RowLabels,
    code_and_words,
    listed,
    nearest_grade,
    shorten,
    without_shared_openings,
)
from orange_gradedfactors.model.scoring import unknown_scores

#: The score from which a factor counts as applying to a row.
APPLIES_FROM = 0.75
_NAMED_ROWS = 5
_NAMED_ITEMS = 6
_NAME_LENGTH = 64


def least_grade(score: float, levels: int) -> int:
    """The grade nearest to a least score, but never the lowest, which every row reaches."""
    return max(1, nearest_grade(score * (levels - 1)))


def default_threshold(levels: int) -> int:
    return least_grade(APPLIES_FROM, levels)


class Reading:
    """Everything here is computed on first use, and none of it depends on the given names."""

    def __init__(self, factors: Factors) -> None:
        self.factors = factors
        self.fit = factors.fit
        self.graded = factors.graded

    @cached_property
    def rows(self) -> RowLabels:
        return RowLabels(self.factors.data)

    @cached_property
    def item_labels(self) -> list[str]:
        return [
            code_and_words(item)[0] + words + " (reversed)" * scale.reverse
            for item, words, scale in zip(
                self.graded.items, self._words, self.graded.scales, strict=True
            )
        ]

    @cached_property
    def typical(self) -> NDArray[np.intp]:
        """Each item's median grade."""
        return median_grades(grade_counts(self.fit.grades, self.graded.levels))

    @cached_property
    def adds(self) -> NDArray[np.float64]:
        """What each factor adds to the share covered."""
        return np.diff(self.fit.measures.covered)

    @cached_property
    def score_grades(self) -> NDArray[np.int8]:
        """The grade that each score reaches, or -1 if it is unknown. Shape (factors, rows)."""
        grades = self.fit.scores.astype(np.int8)
        grades[unknown_scores(self.fit)] = -1
        return grades

    @cached_property
    def score_counts(self) -> NDArray[np.int64]:
        """The number of rows at each grade of each factor. Shape (factors, levels)."""
        return grade_counts(self.score_grades.view(np.uint8), self.graded.levels)

    def applies_to(self, threshold: int) -> NDArray[np.int64]:
        """For each factor, the number of rows whose score is at least that grade."""
        return self.score_counts[:, threshold:].sum(axis=1)

    def ranked_rows(self, factor: int) -> NDArray[np.intp]:
        """The rows from the highest score down; unknown scores last."""
        scores = np.where(self.score_grades[factor] < 0, -1, self.fit.scores[factor] * 1.0)
        return np.argsort(-scores, kind="stable")

    @cached_property
    def lead(self) -> NDArray[np.float64]:
        """How far each loading stands above the other factors', in grade steps."""
        loadings = self.fit.loadings.astype(float)
        if len(loadings) == 1:
            return loadings - self.typical
        return loadings - (loadings.sum(axis=0) - loadings) / (len(loadings) - 1)

    def ranked_items(self, factor: int) -> NDArray[np.intp]:
        """The items from the highest loading down; among equals, those that set it apart first."""
        return np.lexsort((-self.lead[factor], -self.fit.loadings[factor].astype(float)))

    @cached_property
    def strongest_factor(self) -> NDArray[np.intp]:
        """For each item, the first factor with its highest loading; -1 if none loads on it."""
        loadings = self.fit.loadings
        return np.where(loadings.any(axis=0), loadings.argmax(axis=0), -1)

    @cached_property
    def key_items(self) -> list[list[int]]:
        """For each factor, up to three of the high items that set it apart."""
        keys = []
        for loadings, lead in zip(self.fit.loadings, self.lead, strict=True):
            high = np.flatnonzero((loadings >= 0.75 * loadings.max()) & (loadings > 0))
            merit = lead[high] + loadings[high] - float(loadings.max())
            order = np.argsort(-merit, kind="stable")[:3]
            best = (
                high[order[merit[order] >= min(merit.max(), merit.max() / 3)]] if len(high) else []
            )
            keys.append([int(item) for item in best])
        return keys

    @cached_property
    def suggested_names(self) -> list[str]:
        """The key items that fit a name whole; more of them where factors would share a name."""
        options = []
        for items in self.key_items:
            ways = [self.in_words(items[:n], _NAME_LENGTH) for n in range(1, len(items) + 1)]
            fitting = max(1, sum(len(way) <= _NAME_LENGTH for way in ways))
            options.append(ways[fitting - 1 :] or [""])
        uses = Counter(way for ways in options for way in ways)
        return [next((way for way in ways if uses[way] == 1), ways[-1]) for ways in options]

    def in_words(self, items: Sequence[int], limit: int = 120) -> str:
        """The items in a row, each in at most `limit` characters."""
        words = [self._item_words(item, limit) for item in items]
        joint = "; " if any("," in word or len(word) > 30 for word in words) else ", "
        return joint.join(words).replace(f"?{joint}", "? ")

    @cached_property
    def keys(self) -> list[str]:
        """What identifies each factor across refits: its t-norm and loadings, by item name."""
        seen: Counter[str] = Counter()
        keys = []
        for loadings in self.fit.loadings:
            shown = sorted(
                (item.name, scale.reverse, round(float(loading), 6))
                for item, scale, loading in zip(
                    self.graded.items, self.graded.scales, loadings, strict=True
                )
                if loading > 0
            )
            text = ascii((self.fit.chain.name, self.graded.levels, shown))
            keys.append(hashlib.sha256(f"{text}{seen[text]}".encode()).hexdigest()[:20])
            seen[text] += 1
        return keys

    def sentence(self, factor: int) -> str:
        return f"{self._applies(factor)} {self._shows(factor)}"

    def _applies(self, factor: int) -> str:
        counts = self.score_counts[factor]
        if not counts[1:].any():
            return "Applies to no row."
        best, total = int(np.flatnonzero(counts)[-1]), len(self.factors.data)
        if counts[best] <= _NAMED_ROWS and (self.rows.variable is not None or total <= 30):
            rows = np.flatnonzero(self.score_grades[factor] == best)
            whom = listed([self.rows[int(row)] for row in rows])
        else:
            whom = f"{counts[best]:,} of {total:,} rows ({percent(counts[best] / total)})"
            if (lower := default_threshold(self.graded.levels)) < best and counts[lower:best].any():
                share = percent(counts[lower:].sum() / total)
                whom += f", and {self._adverb(lower)} or more to {share}"
        return f"Applies {self._adverb(best)} to {whom}."

    def _shows(self, factor: int) -> str:
        loadings = self.fit.loadings[factor]
        if not loadings.any():
            return "Shows in no item."
        top = np.flatnonzero(loadings >= loadings.max() - 1e-9)
        if len(top) == len(loadings) > _NAMED_ITEMS:
            where = f"all {len(top):,} items"
        else:
            if len(top) > _NAMED_ITEMS:
                top = self.ranked_items(factor)[: len(top)]
            where = self._items_listed(top)
        return f"Shows {self._adverb(max(1, nearest_grade(loadings.max())))} in {where}."

    def _adverb(self, grade: int) -> str:
        name = self.graded.grade_names[grade]
        usual = name == default_grade_names(self.graded.levels)[grade]
        return name if usual else f"at “{name}”"

    @cached_property
    def _words(self) -> list[str]:
        return without_shared_openings([code_and_words(item)[1] for item in self.graded.items])

    def _item_words(self, item: int, limit: int) -> str:
        words = shorten(self._words[item].lstrip("…").rstrip(".") or self._words[item], limit)
        return words + " (reversed)" * self.graded.scales[item].reverse

    def _items_listed(self, items: NDArray[np.intp]) -> str:
        words = [self._item_words(item, 90) for item in items]
        if any(len(self._words[item].split()) > 2 or "," in self._words[item] for item in items):
            words = [f"“{word}”" for word in words]
        return listed(words, _NAMED_ITEMS)
