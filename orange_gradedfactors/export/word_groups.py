"""The Word report's tables of groups, and of what goes with an outcome."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from orange_gradedfactors.export import word_pictures
from orange_gradedfactors.export.word_document import Entry, Report
from orange_gradedfactors.model.comparing import Comparison, Drivers
from orange_gradedfactors.model.factors import percent
from orange_gradedfactors.model.labels import shorten
from orange_gradedfactors.model.sentences import decimal

#: So many groups fit across the page, and so many factors and groups into a picture.
_ACROSS, _PANELS, _DOTS = 5, 4, 24


def _share(share: float) -> str:
    return percent(share) if share == share else "–"


def _base(sizes: Sequence[float]) -> str:
    """One size, or their range where the factors' bases differ."""
    return "–".join(dict.fromkeys(f"{size:,.0f}" for size in (min(sizes), max(sizes))))


def _mean(comparison: Comparison, factor: int, group: int) -> Entry:
    at = factor, group
    if np.isnan(comparison.means[at]):
        return "–"
    low, high = comparison.low[at], comparison.high[at]
    interval = f"{decimal(low)} to {decimal(high)}" if np.isfinite([low, high]).all() else ""
    return decimal(comparison.means[at]), interval, f"{_share(comparison.applies[at])} high"


def _verdict(comparison: Comparison, factor: int) -> Entry:
    if np.isnan(p := comparison.p[factor]):
        return "not tested"
    chance = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    if not comparison.holds[factor]:
        return "may be chance", chance
    size = comparison.size[factor]
    return comparison.size_words[factor], f"{decimal(size)} SD" * bool(np.isfinite(size)), chance


def add_comparison(
    report: Report, comparison: Comparison, names: Sequence[Entry], most: int, weighted: bool
) -> None:
    """Of more than `most` factors, those whose difference holds are shown first."""
    title, count = shorten(comparison.title, 200), len(comparison.groups)
    report.heading(title, 2)
    holding = sorted(np.flatnonzero(comparison.holds).tolist(), key=lambda f: -comparison.size[f])
    shown = sorted(list(dict.fromkeys([*holding, *range(len(names))]))[:most])
    if not (count and shown):
        report.text("There are no groups to compare.")
        return
    if holding and count <= _DOTS:
        drawn = holding[:_PANELS]
        which = "the largest differences" if holding[_PANELS:] else "the differences that hold"
        numbered = "" if word_pictures.drawable(comparison.groups) else ", in the table's order"
        report.picture(
            f"Mean scores of the groups{numbered}, with 95% intervals: {which}",
            word_pictures.dots(comparison, drawn),
            f"Dot plot of mean scores by {title}. The next table gives the figures.",
        )
    note = (
        "Each cell gives the mean score from 0 to 1, its 95% interval and the share who score "
        "high. The difference is between the highest and the lowest of all groups, in standard "
        "deviations (SD); p is corrected for the number of tests."
    )
    note += " * Too small a group to rely on." * bool(comparison.small.any())
    note += f" {len(shown)} of {len(names):,} factors are shown." * (len(shown) < len(names))
    bases = {"Respondents": comparison.respondents}
    if weighted:
        bases["Effective size"] = comparison.effective
    parts = np.array_split(np.arange(count), math.ceil(count / _ACROSS))
    for at, part in enumerate(parts, 1):
        groups = part.tolist()
        head = [
            shorten(comparison.groups[g], 80) + " *" * bool(comparison.small[g]) for g in groups
        ]
        rows: list[list[Entry]] = [
            [name, *(_base(sizes[shown, g].tolist()) for g in groups), ""]
            for name, sizes in bases.items()
        ]
        rows += [
            [names[f], *(_mean(comparison, f, g) for g in groups), _verdict(comparison, f)]
            for f in shown
        ]
        report.table(
            "Scores by group" + f", part {at} of {len(parts)}" * (len(parts) > 1),
            ["Factor", *head, "Difference"],
            rows,
            [min(3, 10.5 / len(groups))] * len(groups) + [2.3],
            note * (at == len(parts)),
        )


def add_drivers(
    report: Report, drivers: Drivers, names: Sequence[Entry], most: int, weighted: bool
) -> None:
    order = np.argsort(-np.nan_to_num(drivers.shares), kind="stable").tolist()
    rows = [
        [
            names[f],
            decimal(drivers.correlations[f]),
            _share(drivers.shares[f]),
            "holds" if drivers.holds[f] else "may be chance",
        ]
        for f in order[:most]
    ]
    note = f"Base: {drivers.respondents:,}"
    note += f", weighted; effective size {drivers.effective:,.0f}" * weighted
    note += (
        f". Together the factors account for {_share(drivers.explained)} of the outcome's "
        "variance, and the shares divide that among them. This is association, and does not show "
        "that changing a factor would change the outcome."
    )
    note += f" The {most} largest of {len(order):,} shares are shown." * (len(order) > most)
    head = ["Factor", "Correlation", "Share of what all explain", "Association"]
    report.table("The factors and the outcome", head, rows, [2.2, 2.6, 2.5], note)
