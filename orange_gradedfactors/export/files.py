"""Replace files all together or not at all, and say why when that fails."""

from __future__ import annotations

import errno
import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_FULL = "the disk is full. Free some space or save elsewhere"
_DENIED = "it is open in another program or you may not write there. Close it or save elsewhere"
_REASONS = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EACCES: _DENIED,
    errno.EPERM: _DENIED,
    errno.EBUSY: _DENIED,
    errno.EROFS: "the disk is read-only. Save elsewhere",
    errno.ENOENT: "its folder does not exist. Choose another with Save As",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one",
}


class ExportError(Exception):
    """Nothing was written. The message gives the cause and the way out."""


@contextmanager
def replacing(targets: Sequence[Path]) -> Iterator[list[Path]]:
    """Drafts to write, which take the targets' places if the block ends well."""
    places = [Path(os.path.realpath(target)) for target in targets]
    drafts = [_beside(place) for place in places]
    try:
        for place, draft in zip(places, drafts, strict=True):
            _check(place)
            draft.touch(exist_ok=False)
        yield drafts
        for place, draft in zip(places, drafts, strict=True):
            with open(draft, "rb+") as file:
                os.fsync(file.fileno())
            with suppress(OSError):  # a new file, or a disk that keeps no permissions
                shutil.copymode(place, draft)
        _swap(drafts, places)
    except OSError as error:
        involved = {str(error.filename), str(error.filename2)}
        pairs = zip(places, drafts, strict=True)
        failed = next((p for p, d in pairs if involved & {str(p), str(d)}), places[0])
        reason = _REASONS.get(error.errno or 0) or f"{error.strerror or error}. Save elsewhere"
        raise _refusal(failed, reason) from error
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def _refusal(place: Path, reason: str) -> ExportError:
    return ExportError(f"Could not write “{place.name}”: {reason}.")


def _beside(place: Path) -> Path:
    return place.parent / f".export-{uuid.uuid4().hex[:12]}.tmp"


def _check(place: Path) -> None:
    """Refuse what a rename would not notice."""
    if not place.exists():
        return
    if not place.is_file():
        raise _refusal(place, "a folder or a device has that name. Choose another")
    if not (place.stat().st_mode & 0o222 and os.access(place, os.W_OK)):
        raise _refusal(place, "it is read-only. Choose another name")
    # Windows locks an open file itself; elsewhere office programs leave a marker beside it.
    for marker in () if os.name == "nt" else (f".~lock.{place.name}#", f"~${place.name}"):
        if os.path.exists(place.with_name(marker)):
            raise _refusal(
                place, f"it is open in another program (see “{marker}”). Close it or save elsewhere"
            )


def _swap(drafts: Sequence[Path], places: Sequence[Path]) -> None:
    """Earlier files are set aside until the last rename, which decides for them all."""
    aside: dict[Path, Path] = {}
    placed = []
    try:
        for draft, place in zip(drafts[:-1], places, strict=False):
            if place.exists():
                os.replace(place, earlier := _beside(place))
                aside[place] = earlier
            os.replace(draft, place)
            placed.append(place)
        os.replace(drafts[-1], places[-1])
    except OSError:
        for place, earlier in aside.items():
            os.replace(earlier, place)
        for place in set(placed) - aside.keys():
            place.unlink()
        raise
    for earlier in aside.values():
        with suppress(OSError):
            earlier.unlink()
