"""The words with which tools mark a box as ticked or not."""

from functools import lru_cache

from .lists import MORE, pooled
from .text import answer_key, scripts, units, words

_SIGNS = dict.fromkeys("✓✔☑✅☒√×✗✘", True) | dict.fromkeys("☐□", False)


@lru_cache(maxsize=8192)
def tick_state(label: str) -> bool | None:
    """True for "Selected", False for "Not selected", and None for all else, even yes and no."""
    key = answer_key(label).rstrip("\ufe0f")
    if key in _SIGNS:
        return _SIGNS[key]
    table = pooled("ticks", scripts(key))
    found = table.get(units(words(label)))
    if not found and ":" in key:  # "NO TO: Bus"
        found = table.get((*units(words(key.partition(":")[0])), MORE))
    return "ticked" in found if found else None
