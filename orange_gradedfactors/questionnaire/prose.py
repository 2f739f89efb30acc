"""Counts, lists and long texts as they stand in a sentence."""

from __future__ import annotations

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def cut_short(text: str, limit: int = 60, dangling: str = " ,;:") -> str:
    """At most `limit` characters, cut after a word if that keeps half of them. Survey File names
    columns with the defaults, and saved choices are kept by those names."""
    if len(text) <= limit:
        return text
    space = text.rfind(" ", limit // 2, limit)
    return text[: space if space >= 0 else limit - 1].rstrip(dangling) + "…"


def listed(labels: Iterable[str], limit: int = 3) -> str:
    """The first few distinct labels."""
    shown = [" ".join(label.split())[:30] for label in dict.fromkeys(labels)]
    return ", ".join(shown[:limit] + ["…"] * (len(shown) > limit))
