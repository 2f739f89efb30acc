"""Labels that decline to answer."""

import re
from functools import lru_cache

from .lexicon import languages, mend
from .text import answer_key, words

_BLANK = re.compile(r"-{3,}|[–—_?.]*|#?n[/.]a|#null")
_PARTS = re.compile(r"[/(),;]| - | – | or ")
_CODE = re.compile(r"^[(\[]?-?\d+[)\]]?\s*[-–—:=.]?\s*(?=[^\W\d])|\s*[-=:(\[]+\s*\d+[)\]]?$")
LONGEST_LABEL = 300


def is_no_answer(label: str) -> bool:
    """Whether the label is "Don't know", "N/A", "Prefer not to say" or the like."""
    return bool(declining(label))


@lru_cache(maxsize=8192)
def declining(label: str) -> str:
    """One of "no_answer", "unsure" (which codes may place at the middle) and "" for an answer."""
    if len(label) > LONGEST_LABEL:
        return ""
    key = answer_key(label)
    if _BLANK.fullmatch(key):
        return "no_answer"
    key = _CODE.sub("", key)
    if role := _role(key):
        return role
    parts = [part for part in _PARTS.split(key.replace("n/a", "na")) if part.strip()]
    roles = [_role(part) for part in parts]
    if len(parts) > 1 and all(roles):
        return min(roles)
    # "Unfamiliar (N/A)" and "N/A - I have no car" decline; "Never / N/A" is also a grade.
    marked = key.endswith(("(n/a)", "(not applicable)")) or key.startswith(("n/a ", "n/a,"))
    graded = any(_is_grade(part) for part, role in zip(parts, roles, strict=True) if not role)
    return "no_answer" if marked and not graded else ""


def _role(text: str) -> str:
    found = words(text)
    for language in languages() if len(found) < 10 else ():
        if term := language.no_answer.get(language.stems(found)):
            return term.role
    for language in languages() if 1 < len(found) < 10 else ():
        if sum(stem not in language.vocabulary for stem in language.stems(found)) == 1:
            term = language.no_answer.get(tuple(mend(language, word) for word in found))
            if term:
                return term.role
    return ""


def _is_grade(text: str) -> bool:
    for language in languages():
        stems = language.stems(words(text))
        tables = [language.common, *language.families.values()]
        if any(stems in t and t[stems].role not in ("low", "filler") for t in tables):
            return True
    return False
