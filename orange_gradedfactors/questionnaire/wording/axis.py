"""Answers as spans on an axis, and the order that follows from them."""

from collections.abc import Hashable, Mapping
from itertools import pairwise
from typing import NamedTuple


class Place(NamedTuple):
    """Where an answer may lie. Spellings of one answer have equal places."""

    low: float
    high: float
    identity: Hashable = None


class Point(NamedTuple):
    """A scale point and its labels, if anybody chose it."""

    place: Place
    labels: tuple[str, ...]


# None says that the labels are not of the kind tried. An empty list says that they are, but
# that their order is open.
Verdict = list[Point] | None


def line_up(places: Mapping[str, Place]) -> list[Point]:
    """The points from the lowest, or none if the spans of two different answers meet."""
    groups: dict[Place, tuple[str, ...]] = {}
    for label, place in places.items():
        groups[place] = (*groups.get(place, ()), label)
    order = sorted(groups, key=lambda place: place[:2])
    if len(order) < 2 or any(a.high >= b.low for a, b in pairwise(order)):
        return []
    return [Point(place, groups[place]) for place in order]
