"""How a widget's window and its file dialogs first open."""

from __future__ import annotations

from pathlib import Path

from AnyQt.QtCore import QStandardPaths
from AnyQt.QtWidgets import QWidget

import orange_gradedfactors

_PACKAGE = Path(orange_gradedfactors.__file__).resolve().parent


def open_roomy(window: QWidget) -> None:
    """Take the hinted size where the screen has it; Qt alone gives two thirds of the screen."""
    window.resize(window.sizeHint().boundedTo(window.screen().availableSize() * 0.9))


def users_place(*places: str | Path | None) -> Path:
    """The first of `places` outside the add-on, where its examples lie; or else Documents."""
    documents = QStandardPaths.writableLocation(QStandardPaths.DocumentsLocation)
    for place in (*places, Path(documents).is_dir() and documents):
        if place and not Path(place).resolve().is_relative_to(_PACKAGE):
            return Path(place)
    return Path.home()
