"""Run pyreadstat in a process of its own.

Some damaged files crash it, which would close Orange; nor can it be interrupted. The child runs
this file as a script, so the file imports nothing from the package.
"""

from __future__ import annotations

import io
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any


class ReadstatFailure(Exception):
    pass


def parse(
    content: bytes, kind: str, encoding: str | None, max_cells: int, waiting: Callable[[], None]
) -> tuple[Any, Any]:
    """The data frame, or None beyond `max_cells`, and the metadata. `waiting` may raise."""
    command = [sys.executable, "-P", __file__, kind, encoding or "", str(max_cells)]
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as result:
        source.write(content)
        source.seek(0)
        child = subprocess.Popen(
            command,
            stdin=source,
            stdout=result,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        try:
            while child.returncode is None:
                try:
                    child.wait(0.05)
                except subprocess.TimeoutExpired:
                    waiting()
        finally:
            child.kill()
            child.wait()
        if child.returncode:
            raise ReadstatFailure("its reader stopped")
        result.seek(0)
        answer = pickle.load(result)
    if isinstance(answer, str):
        raise ReadstatFailure(answer)
    return answer


def _read(content: bytes, kind: str, encoding: str | None, max_cells: int) -> tuple[Any, Any]:
    import pyreadstat

    read = pyreadstat.read_sav if kind == "sav" else pyreadstat.read_dta
    _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding)
    if (about.number_rows or 0) * (about.number_columns or 0) > max_cells:
        return None, about
    return read(io.BytesIO(content), user_missing=kind == "sav", encoding=encoding)


if __name__ == "__main__":
    outcome: object
    try:
        outcome = _read(sys.stdin.buffer.read(), sys.argv[1], sys.argv[2] or None, int(sys.argv[3]))
    except Exception as error:
        outcome = "unknown encoding" if isinstance(error, UnicodeError) else str(error)
    pickle.dump(outcome, sys.stdout.buffer)
