"""SPSS and Stata files, which bring their own labels and missing codes."""

from __future__ import annotations

from collections import Counter
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from orange_gradedfactors.questionnaire.prose import counted
from orange_gradedfactors.surveys import readstat
from orange_gradedfactors.surveys.columns import MAX_LABELS, Column
from orange_gradedfactors.surveys.headers import Heading
from orange_gradedfactors.surveys.job import MAX_CELLS, Job, SurveyError, check_shape
from orange_gradedfactors.surveys.workbook import damage_reported


def read_labelled(content: bytes, kind: str, job: Job) -> list[Column]:
    if find_spec("pyreadstat") is None:
        raise SurveyError(f"Reading {job.format} files needs pyreadstat. Reinstall the add-on.")
    if content.startswith(b"<stata_dta>") and b"</stata_dta>" not in content[-64:]:
        # The value labels come last, and their loss would go unnoticed.
        raise SurveyError("The Stata file is cut short. Download or save it again.")

    def parse(encoding: str | None) -> tuple[Any, Any]:
        frame, about = readstat.parse(content, kind, encoding, MAX_CELLS, lambda: job.progress(0.2))
        check_shape(about.number_rows or 0, about.number_columns or 0)
        return frame, about

    with damage_reported(f"{job.format} file"):
        encoding = job.asked.encoding
        try:
            frame, about = parse(encoding and encoding.replace("mac-roman", "macintosh"))
        except readstat.ReadstatFailure as error:
            if "encoding" not in str(error):
                raise
            job.found.encoding = encoding or "cp1252"
            if encoding:
                raise SurveyError("The labels are not in this encoding. Choose another.") from None
            frame, about = parse("cp1252")
            job.warnings.append("The encoding is a guess: Western (Windows). Check the labels.")
        declared = (about.file_encoding or "utf-8").lower().replace("windows-", "cp")
        job.found.encoding = job.found.encoding or encoding or declared
        if frame.empty:
            raise SurveyError("The file has no respondents. Export it with the responses.")
        columns, dropped = [], 0
        for at, name in enumerate(about.column_names):
            job.progress(0.6 + 0.3 * at / len(about.column_names))
            values = frame.iloc[:, at]
            missing = about.missing_ranges.get(name, [])
            kept = values.mask(values.isin([v for v in values.unique() if _within(v, missing)]))
            dropped += int(values.count() - kept.count())
            labels = {
                code: label.strip()
                for code, label in about.variable_value_labels.get(name, {}).items()
                if not _within(code, missing)
            }
            text = " ".join((about.column_labels[at] or name).split())
            columns.append(_column(Heading(text, name, typed=name.endswith("_TEXT")), kept, labels))
    if dropped:
        job.notes.append(f"{counted(dropped, 'answer')} with a user-missing code became unknown.")
    return columns


def _within(value: Any, ranges: list[dict[str, Any]]) -> bool:
    return any(
        isinstance(value, str) == isinstance(span["lo"], str) and span["lo"] <= value <= span["hi"]
        for span in ranges
        if value is not None and pd.notna(value)
    )


def _column(heading: Heading, values: pd.Series, labels: dict[Any, str]) -> Column:
    if not pd.api.types.is_numeric_dtype(values):
        if pd.api.types.infer_dtype(values) not in ("integer", "floating", "mixed-integer-float"):
            texts = values.map(lambda v: labels.get(v) or str(v).strip(), na_action="ignore")
            rows, distinct = pd.factorize(texts.mask(texts.isin([""])))
            return Column(heading, [str(text) for text in distinct], rows)
        values = values.astype(float)
    rows, distinct = pd.factorize(values.to_numpy(float), sort=True)
    # Stata's labels for .a to .z have letters for codes.
    named = {
        float(code): text for code, text in labels.items() if text and not isinstance(code, str)
    }
    if not _is_scale(set(distinct.tolist()), set(named)):
        return Column(heading, [f"{number:.10g}" for number in distinct], rows, numbers=distinct)
    codes = {*named, *distinct.tolist()}
    low, high = min(named), max(named)
    if len(named) in (2, 3) and high - low <= 10 and all(code % 1 == 0 for code in codes):
        inner = set(map(float, range(int(low), int(high))))
        if codes - set(named) & inner:  # labelled ends: points between exist, used or not
            codes |= inner
    ordered = sorted(codes)
    names = [named.get(code, f"{code:.10g}") for code in ordered]
    repeats = Counter(names)
    names = [
        f"{n} ({c:.10g})" if repeats[n] > 1 else n for n, c in zip(names, ordered, strict=True)
    ]
    rows = np.append(np.searchsorted(ordered, distinct), -1)[rows]
    return Column(heading, names, rows, codes=[int(c) if c % 1 == 0 else c for c in ordered])


def _is_scale(used: set[float], named: set[float]) -> bool:
    """Whether the labels make a list of answers, and are no mere remarks on a count."""
    bare = used - named
    if not named or not bare:
        return bool(named)
    if len(bare) > MAX_LABELS or any(code % 1 for code in bare):
        return False
    between = min(named) < min(bare) and max(bare) < max(named) and len(bare) <= 9
    return len(bare) < len(named & used) or (between and max(bare) - min(named) <= 10)
