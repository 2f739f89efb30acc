"""Labels as keys and as words."""

import re
import unicodedata
from functools import lru_cache

_MARKS = str.maketrans("‘’‚‛´`“”„‟−", "''''''\"\"\"\"-")
_LETTERS = str.maketrans({"ł": "l", "œ": "oe", "ø": "o", "æ": "ae"})
_GENDER = re.compile(r"(?<=\w{3})(?:\((?:[aeoy]|[ao]s|[nlstv]e)\)|\s?/-?[aeoy]\b|[·.]e\b)")
_CONTRACTION = re.compile(r"\b(do|does|did|is|have|would|was)n'?t\b")
_WORD = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+|[+<>%]")

Words = tuple[str, ...]


def answer_key(label: str) -> str:
    """The same for labels that differ in case, spacing, quotes, Unicode form or closing marks."""
    text = unicodedata.normalize("NFKC", label.translate(_MARKS)).casefold()
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_MARKS).split())
    stripped = text.rstrip(" .,;:!?")
    return stripped if any(map(str.isalnum, stripped)) else text


def split(text: str) -> Words:
    """The words of a lower-case text, without accents, gender endings or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text.translate(_LETTERS))
        text = "".join(c for c in letters if not "\u0300" <= c <= "\u036f")
    text = _CONTRACTION.sub(r"\1 not", _GENDER.sub("", text))
    return tuple(_WORD.findall(text.replace("can't", "cannot").replace("can not", "cannot")))


@lru_cache(maxsize=8192)
def words(label: str) -> Words:
    """The words of a label as written."""
    return split(answer_key(label))


def one_slip(a: str, b: str) -> bool:
    """Whether one lost, added or swapped letter, or one wrong one in a long word, parts a and b."""
    if a == b or abs(len(a) - len(b)) > 1:
        return False
    if len(a) > len(b):
        a, b = b, a
    at = next((i for i in range(len(a)) if a[i] != b[i]), len(a))
    if len(a) < len(b):
        return a[at:] == b[at + 1 :]
    if a[at + 1 :] == b[at + 1 :]:
        return len(a) >= 7
    return a[at : at + 2] == b[at : at + 2][::-1] and a[at + 2 :] == b[at + 2 :]
