"""What a column's name hints at. The word lists are model-labelled."""

from __future__ import annotations

import re
import unicodedata

_ID = re.compile(
    r"(respondent|response|participant|subject|case|record|row|user|person|student|customer)?"
    r"(id|no|nr|num|number|index|key|uuid)?"
)
_BACKGROUND = re.compile(
    r"age|gender|sex|male|female|education|educ|edu|income|region|country|state|zip|postcode"
    r"|race|ethnicity|marital|employment|occupation|year|month|wave|cohort|group|condition"
    r"|weight|children|household|department|edad|sexo|genero|educacion|idade|escolaridade"
    r"|sexe|genre|alter|geschlecht|bildung|einkommen|vek|pohlavi|vzdelani"
)
_FILLER = re.compile(
    r"\d+|q|of|in|your|birth|level|status|code|band|bracket|category|cat|years|size|highest"
    r"|respondent|survey|sample"
)
_OTHER = re.compile(
    r"others?|otr[oa]s?|outr[oa]s?|autres?|andere[rs]?|sonstige[rs]?|jin[aey]|altro"
)


def _words(name: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())


def names_an_id(name: str) -> bool:
    words = _words(name)
    return bool(words) and (words[-1] == "id" or bool(_ID.fullmatch("".join(words))))


def names_background(name: str) -> bool:
    """Whether the whole name is one such as "Age group" or "level_of_education"."""
    words = [word for word in _words(name) if not _FILLER.fullmatch(word)]
    # Alone, "weight" is as often a measurement as a sampling weight.
    if words == ["weight"] and len(_words(name)) == 1:
        return False
    return bool(words) and all(_BACKGROUND.fullmatch(word) for word in words)


def means_other(label: str) -> bool:
    """Whether an answer is the "other" that closes a list of kinds, which no scale has."""
    return bool(_OTHER.fullmatch((_words(label) or [""])[0]))


def stem(name: str) -> str | None:
    """What "Q7_1" shares with "Q7_2", and "Trust [police]" with "Trust [courts]"."""
    name = name.strip().casefold()
    if name.endswith("]") and "[" in name:
        return name[: name.index("[")]
    if "_" in name.strip("_"):
        return name.rsplit("_", 1)[0]
    numbered = re.fullmatch(r"(.*?\D)\d{1,4}[a-z]?", name[-80:])
    return numbered[1] if numbered else None
