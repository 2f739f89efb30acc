"""Bytes to text. The alphabets are model-labelled."""

from __future__ import annotations

import codecs
import re

import chardet

from orange_gradedfactors.questionnaire.prose import counted, cut_short
from orange_gradedfactors.surveys.job import Job, SurveyError
from orange_gradedfactors.surveys.source import SAVE_AS

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp1252": "Western (Windows)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (Windows)",
    "iso8859-2": "Central European (ISO)",
    "cp1251": "Cyrillic (Windows)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp949": "Korean",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# The accented letters of one language each. A right reading stays within one of them.
_WEST = ("áéíóúñüºª", "áàâãçéêíóôõúºª", "àâçéèêëîïôùûœ", "äöüßé", "æøåé", "åäöé", "éëïöèó")
_ITALIAN = "àèéìòù"
_CENTRAL = ("áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# On equal scores the earlier code page wins.
_ALPHABETS = {
    "cp1252": (*_WEST, _ITALIAN),
    "cp1250": _CENTRAL,
    "mac-roman": (*_WEST, _ITALIAN),
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğıİöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WEST,
}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


def to_utf8(content: bytes, job: Job) -> bytes:
    """The text as sound UTF-8 without a byte-order mark."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = job.asked.encoding or marked or _wide(content) or "utf-8"
    job.found.encoding = encoding
    if encoding != "utf-8" or not _is_utf8(content):
        content = _decode(content, encoding, bool(marked), job).encode(errors="replace")
    while content.startswith(codecs.BOM_UTF8):
        content = content[3:]
    start = content[:100_000].decode(errors="ignore")
    _refuse_binary(start[:8192])
    if b"\0" in content:
        raise SurveyError("The file is damaged: it has zero bytes in its text. Export it again.")
    if garbled := re.search("Ã[©¡£§¤¶¼³ª¨\xad]|â€[™œ“]", start):
        job.warnings.append(
            f"The text has garbled letters such as “{garbled[0]}”. "
            "Check the encoding, or use the survey tool's original export."
        )
    return content.removesuffix(b"\x1a")


def _is_utf8(content: bytes) -> bool:
    decoder, step = codecs.getincrementaldecoder("utf-8")(), 1 << 15
    try:
        for start in range(0, len(content), step):
            decoder.decode(content[start : start + step], start + step >= len(content))
    except UnicodeDecodeError:
        return False
    return True


def _decode(content: bytes, encoding: str, marked: bool, job: Job) -> str:
    try:
        text = content.decode(encoding)
    except LookupError:
        raise SurveyError(f"The encoding “{encoding}” is unknown. Choose another.") from None
    except UnicodeDecodeError as error:
        _refuse_binary(content[:8192].decode(encoding, "replace"))
        if encoding == "utf-8":
            text = _not_utf8(content, bool(job.asked.encoding or marked), job)
        else:
            raise SurveyError(
                f"The file is cut short, or is not in the encoding {title(encoding)} "
                f"(see byte {error.start:,}). Choose another encoding, or export it again."
            ) from None
    return text


def title(encoding: str) -> str:
    return ENCODINGS.get(encoding, encoding)


def _refuse_binary(text: str) -> None:
    if len(re.findall("[\0-\x08\x0e-\x19]", text)) > 0.02 * len(text):
        raise SurveyError(f"The file is not a table in text, or its encoding is wrong. {SAVE_AS}")


def _wide(content: bytes) -> str | None:
    """UTF-16 without a mark: separators and digits put zeros in every other byte."""
    even, odd = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > max(0.02 * len(content[:4096]), 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _not_utf8(content: bytes, declared: bool, job: Job) -> str:
    text = content.decode("utf-8", "surrogateescape")
    plain = len(text.encode("ascii", "ignore"))
    good = len(text.encode("utf-8", "ignore").decode()) - plain
    bad = len(text) - plain - good
    if declared or good >= bad:
        stray = re.compile("[\udc80-\udcff]")
        job.warnings.append(
            f"The file is UTF-8 but for {counted(bad, 'byte')}, first in line "
            f"{stray.split(text, 1)[0].count(chr(10)) + 1:,}. They were read as Western letters; "
            "check them."
        )
        return stray.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)

    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 40) if first else 0
    sample = content[start : start + 1_000_000]
    words = [word[:60] for word in dict.fromkeys(_WORD.findall(sample)) if not word.isascii()]
    encoding, sure = _code_page(words[:500])
    job.found.encoding = encoding
    example = cut_short(max(words[:20], key=len).decode(encoding, "replace"), 30)
    (job.notes if sure else job.warnings).append(
        f"The encoding is a guess: {title(encoding)}. If “{example}” looks wrong, choose another."
    )
    text = content.decode(encoding, "replace")
    if lost := text.count("\ufffd"):
        job.warnings.append(f"This encoding lacks {counted(lost, 'character')}, shown as �.")
    return text


def _code_page(words: list[bytes]) -> tuple[str, bool]:
    """The likeliest code page, and whether no other reading comes close."""
    letters = b"".join(words)
    high = sum(byte > 127 for byte in letters)
    if high > max(5, 0.6 * len(letters)):  # not a Latin script
        guess = chardet.detect(b" ".join(words))["encoding"] or "cp1251"
        try:
            name = codecs.lookup(guess).name
        except LookupError:
            name = "cp1251"
        unfit = name in (*_ALPHABETS, "iso8859-1", "mac-cyrillic", "utf-8")
        return ("cp1251" if unfit else name), False
    readings = {name: tuple(w.decode(name, "replace") for w in words) for name in _ALPHABETS}
    scores = {
        name: max(sum(_fit(word, alphabet) for word in readings[name]) for alphabet in alphabets)
        for name, alphabets in _ALPHABETS.items()
    }
    best = max(scores, key=scores.__getitem__)
    if scores[best] <= 0:
        return "cp1252", False
    rival = max((scores[name] for name in scores if readings[name] != readings[best]), default=0)
    return best, scores[best] - rival >= 3


def _fit(word: str, alphabet: str) -> int:
    if len(word) > 1 and not re.search("[A-Za-z]", word):
        return 0
    score = 0
    for at, char in enumerate(word):
        if char.isascii():
            continue
        before, after = word[at - 1 : at], word[at + 1 : at + 2]
        inside = before.isalpha() and after.isalpha()
        if char in alphabet or char.lower() in alphabet:
            odd = char.isupper() and before.islower()
            score += -1 if odd or (alphabet == _ITALIAN and after.isalpha()) else 1
        elif char in "’´\xa0" or (char in "‘“”„«»–—…€£°¿¡" and not inside):
            score += char != "\xa0"
        else:
            score -= 1 if char.isalpha() else 2
    return score
