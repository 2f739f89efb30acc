"""Ratings drawn as stars or faces, alone or beside words. The lists are model-labelled."""

import re
from collections.abc import Sequence

from .axis import Place, Point, line_up
from .lexicon import languages
from .text import answer_key, words

_COUNTED = "⭐★🌟✭✮✯❤♥💙💚💛🔥👍●"
# Unfilled stars pad a rating to its full width.
_HOLLOW = "☆✩♡○"
# Faces whose order people would dispute have spans that meet.
_FACES = {
    face: span
    for faces, span in {
        "😡🤬😭🤮": (-9, -7),
        "😠😫😩😖😢": (-8, -5),
        "😞😟😔😣☹👎": (-5.5, -3),
        "🙁": (-4, -2),
        "😕": (-2, -1),
        "😐😑😶": (0, 0),
        "🙂": (2, 3),
        "😊☺👍": (4, 5),
        "😀😃😄😁": (6, 7),
        "😍🤩🥰": (8, 9),
    }.items()
    for face in faces
}
_WRITTEN = re.compile(r"(\d{1,2})\s?(\D+)")
_MOST_STARS = 10


def order_pictures(labels: Sequence[str]) -> list[Point]:
    """The points from the lowest, or none unless every label has its own stars or face."""
    stars = {_stars(label): label for label in labels}
    counts = [count for count in stars if count is not None and count <= _MOST_STARS]
    if len(counts) == len(stars) == len({_plain(label) for label in labels}) > 1:
        return [
            Point(Place(n, n), tuple(label for label in labels if _stars(label) == n))
            for n in range(min(counts), max(counts) + 1)
        ]
    faces = {label: {c for c in label if c in _FACES} for label in labels}
    if any(len(found) != 1 for found in faces.values()):
        return []
    return line_up({x: Place(*_FACES[min(found)], _plain(x)) for x, found in faces.items()})


def _plain(label: str) -> str:
    return answer_key(label).replace("\ufe0f", "").replace(" ", "")


def _stars(label: str) -> int | None:
    if written := _WRITTEN.fullmatch(answer_key(label)):  # "3 stars"
        unit = words(written[2])
        drawn = len(sign := _plain(written[2])) == 1 and sign in _COUNTED
        if drawn or any(x.stems(unit) in x.points for x in languages(written[2])):
            return int(written[1])
    filled = [c for c in label if c in _COUNTED]
    return len(filled) if filled or any(c in _HOLLOW for c in label) else None
