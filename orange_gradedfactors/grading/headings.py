"""Keep a graded table's internals out of the headings of Data Table and of saved files."""

from __future__ import annotations

from copy import copy
from typing import Any

from Orange.data import Variable

from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.questionnaire.prose import cut_short

#: The line that tells an item's answers at 0 and at 1. It is shown, and never stored.
ANSWERS = "answers"


class _Tight(list[Any]):
    """Numbers, written without spaces, each of which a saved heading would escape."""

    def __str__(self) -> str:
        whole = (int(v) if isinstance(v, float) and v.is_integer() else v for v in self)
        return f"[{','.join(map(repr, whole))}]"


class Heading(dict[str, Any]):
    """A column's attributes. All are there to look up, iterate over, copy and pickle.

    Orange heads a column with every one of `keys` and saves every one of `items`, so only those
    two are cut down: to one short line, and to what `ItemScale.of` cannot fill in.
    Pickles name this class.
    """

    def keys(self) -> Any:
        return ({ANSWERS: None} if self.get(ANSWERS) else {}).keys()

    def items(self) -> Any:
        scale = ItemScale.read(self)
        implied = scale.implied() if scale else ()
        return {
            key: _Tight(value) if scale and key == "codes" else value
            for key, value in super().items()
            if key not in implied
        }.items()

    def get(self, key: str, default: Any = None) -> Any:
        if key == ANSWERS and (scale := ItemScale.read(self)):
            labels = [cut_short(label) for label in scale.labels if label] or scale.grade_names
            return f"{labels[0]} → {labels[-1]}" + " (reversed)" * scale.reverse
        return super().get(key, default)

    def __missing__(self, key: str) -> Any:
        if (value := self.get(key)) is None:
            raise KeyError(key)
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        return Heading, (dict(self),)


def tidied(variable: Variable) -> Variable:
    """An equal variable that keeps what its file declared of it out of the heading."""
    if not variable.attributes:
        return variable
    twin = copy(variable)
    twin.attributes = Heading(variable.attributes)
    return twin if twin == variable else variable
