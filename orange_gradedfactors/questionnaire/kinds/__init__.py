"""The kinds of question. Each module here lists its own in `KINDS`, and is found by itself."""

from importlib import import_module
from pkgutil import iter_modules

from orange_gradedfactors.questionnaire.question import Kind

_FOUND: list[Kind] = [
    kind
    for module in iter_modules(__path__)
    for kind in import_module(f"{__name__}.{module.name}").KINDS
]

#: By key, in the order in which they claim their columns.
KINDS = {kind.key: kind for kind in sorted(_FOUND, key=lambda kind: (kind.order, kind.key))}
