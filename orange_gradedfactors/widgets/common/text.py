"""Keep users' text from being read as markup."""

from __future__ import annotations

from html import escape


def inert(text: object) -> str:
    """For a widget's messages, which Orange shows as plain text here and as HTML there."""
    return str(text).replace("<", "‹")


def tooltip(*lines: str) -> str:
    """Plain lines as a tooltip that wraps; the first is bold if more follow."""
    shown = [escape(line) for line in lines if line]
    if len(shown) > 1:
        shown[0] = f"<b>{shown[0]}</b>"
    return f"<qt>{'<br>'.join(shown)}</qt>" if shown else ""
