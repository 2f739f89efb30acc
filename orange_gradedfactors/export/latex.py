"""The table of factors for a LaTeX document."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from orange_gradedfactors.export.content import Content
from orange_gradedfactors.export.sheets import Progress, Style

_ESCAPES = str.maketrans(
    {
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
        # After a line break these would be read as its arguments.
        **{mark: f"{{{mark}}}" for mark in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': "{''}",
        "“": "{``}",
        "”": "{''}",
        "–": "{--}",
        "…": r"\dots{}",
        "×": r"$\times$",
        "−": "$-$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
    }
)
#: Shares of the line's width: a column of numbers, and the space between two columns.
_NUMBER, _GAP = 0.085, 0.02


def escaped(text: str) -> str:
    line = re.sub(r"[\s\x00-\x1f\x7f]+", " ", text).strip()
    return re.sub("-(?=-)", "-\0", line).translate(_ESCAPES).replace("\0", "{}")


def latex_table(content: Content) -> str:
    sheet = content.factor_table
    texts = {
        column: min(max(max((len(str(c)) for c in column.cells()), default=0), 25), 80)
        for column in sheet.columns
        if column.style is Style.TEXT
    }
    count = len(sheet.columns)
    room = 1 - _GAP * (count - 1) - _NUMBER * (count - len(texts))
    widths = {column: room * size / sum(texts.values()) - 5e-4 for column, size in texts.items()}
    layout = [
        rf"  >{{\raggedright\arraybackslash}}p{{{widths[c]:.3f}\linewidth}}"
        if c in texts
        else rf"  >{{\raggedleft\arraybackslash}}p{{{_NUMBER}\linewidth}}"
        for c in sheet.columns
    ]
    head = " & ".join(escaped(column.title) for column in sheet.columns)
    settings = dict(content.factors.summary())
    caption = (
        f"{content.title}. {content.factors.outcome()} "
        f"Method: {settings['Method']}. Combining rule: {settings['Combining rule']}."
    )
    rows = [
        " & ".join(escaped(c.shown(cell)) for c, (cell, _) in zip(sheet.columns, row, strict=True))
        for row in sheet.rows()
    ]
    lines = [
        r"% Needs \usepackage{array,booktabs,longtable}. Use XeLaTeX for non-Latin scripts.",
        rf"\begingroup\footnotesize\setlength{{\tabcolsep}}{{{_GAP / 2}\linewidth}}",
        r"\begin{longtable}{@{}",
        *layout,
        "@{}}",
        rf"\caption{{{escaped(caption)}}} \\",
        rf"\toprule {head} \\ \midrule \endfirsthead",
        rf"\toprule {head} \\ \midrule \endhead",
        r"\bottomrule \endfoot",
        *(rf"{row} \\ \addlinespace" for row in rows),
        r"\end{longtable}",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def write_latex(content: Content, paths: Sequence[Path], progress: Progress) -> None:
    paths[0].write_text(latex_table(content), "utf-8", "replace")
