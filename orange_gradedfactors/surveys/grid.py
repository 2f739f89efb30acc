"""A sheet of text cells. Each distinct text is kept once, so that it is also judged once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, count

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from orange_gradedfactors.surveys.job import check_shape

HEAD = 200
_BLANKS = " \t\r\n\v\f\xa0\u2009\u202f\u200b\u3000\ufeff"


@dataclass
class Grid:
    #: Trimmed texts; the first is "".
    texts: NDArray[np.object_]
    #: Rows by columns, as indices into `texts`.
    cells: NDArray[np.int32]
    #: How many cells each row had in the file.
    lengths: NDArray[np.intp]
    #: Whether separators made the cells, so that a row's length means something.
    delimited: bool = False
    #: Whether the last line has no line end.
    open_ended: bool = False

    @classmethod
    def of(cls, rows: Iterable[list[str] | pd.DataFrame]) -> Grid:
        """From single rows, or whole blocks of them with categorical columns."""
        pool: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        blocks: list[NDArray[np.int32]] = []
        lengths: list[int] = []
        pending: list[list[str]] = []
        width = waiting = 0

        def flush() -> None:
            check_shape(len(lengths), width)
            blocks.append(np.fromiter(map(pool.__getitem__, chain(*pending)), np.int32, waiting))
            pending.clear()

        for row in rows:
            if not isinstance(row, list):
                flush()
                waiting, width = 0, max(width, row.shape[1])
                lengths += [row.shape[1]] * len(row)
                block = np.empty(row.shape, np.int32)
                for at, (_, column) in enumerate(row.items()):
                    known = np.array([pool[text] for text in column.array.categories], np.int32)
                    block[:, at] = known[column.array.codes]
                blocks.append(block.ravel())
                continue
            pending.append(row)
            lengths.append(len(row))
            waiting += len(row)
            width = max(width, len(row))
            if waiting > 5_000 or len(pending) > 500:
                flush()
                waiting = 0
        flush()
        trimmed = [text.strip(_BLANKS).replace("\r\n", "\n") for text in pool]
        merged, texts = pd.factorize(np.array(trimmed, dtype=object))
        sizes = np.array(lengths, dtype=np.intp)
        flat = np.concatenate(blocks)
        if len(texts) < len(trimmed):
            flat = merged.astype(np.int32)[flat]
        if len(flat) == len(sizes) * width:
            return cls(texts, flat.reshape(len(sizes), width), sizes)
        cells = np.zeros((len(sizes), width), np.int32)
        cells[np.arange(width) < sizes[:, None]] = flat
        return cls(texts, cells, sizes)

    def rows(self, which: slice | NDArray[np.intp]) -> list[list[str]]:
        return self.texts[self.cells[which]].tolist()
