"""The list of columns, under a heading for each battery."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from typing import Any

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from AnyQt.QtCore import pyqtSignal as Signal
from AnyQt.QtGui import QFont

from orange_gradedfactors.grading.items import item_text
from orange_gradedfactors.grading.notes import column_note
from orange_gradedfactors.grading.plan import ColumnPlan, Plan
from orange_gradedfactors.grading.suggest import BATTERY, RANK
from orange_gradedfactors.model.labels import item_label
from orange_gradedfactors.questionnaire.answers import Answers
from orange_gradedfactors.questionnaire.prose import counted

NAME, ANSWERS, RULE = range(3)
_RANKS, _OTHER, _TEXT = _LAST = ("Ranks", "Other columns", "Text and dates, kept as metas")
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Row:
    """A heading with its columns, or one column."""

    columns: tuple[ColumnPlan, ...]
    heading: str = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.heading, "" if self.heading else self.columns[0].name


def _rows(plan: Plan, search: str) -> list[Row]:
    # Ticking a column never moves it: the list would jump under the pointer.
    groups: dict[str | Answers, list[ColumnPlan]] = {}
    for column in plan.columns:
        if search in f"{column.name}\n{item_text(column.column.variable)}".casefold():
            scale: str | Answers = _TEXT
            if column.spec:
                scale = {BATTERY: column.spec.battery, RANK: _RANKS}.get(column.role, _OTHER)
            groups.setdefault(scale, []).append(column)

    def place(scale: str | Answers) -> tuple[int, bool, bool]:
        last = _LAST.index(scale) if isinstance(scale, str) and scale in _LAST else -1
        two_valued = isinstance(scale, Answers) and len(scale.points) < 3
        return last, not any(column.suggested for column in groups[scale]), two_valued

    rows = []
    for scale in sorted(groups, key=place):
        heading = scale if isinstance(scale, str) else scale.span or "No answers"
        rows.append(Row(tuple(groups[scale]), heading))
        rows.extend(Row((column,)) for column in groups[scale])
    return rows


class ColumnsModel(QAbstractTableModel):
    #: Columns, and whether they are to be items.
    use_changed = Signal(object, bool)

    def __init__(self, parent: Any = None) -> None:
        super().__init__(parent)
        self.rows: list[Row] = []
        self.grade_names: tuple[str, ...] = ()
        self.against: set[str] = set()

    def show(self, plan: Plan | None, grade_names: tuple[str, ...], search: str) -> None:
        rows = _rows(plan, search.strip().casefold()) if plan else []
        self.grade_names = grade_names
        self.against = {column.name for column in plan.against} if plan else set()
        if [row.key for row in rows] != [row.key for row in self.rows]:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif rows:
            self.rows = rows
            self.dataChanged.emit(self.index(0, NAME), self.index(len(rows) - 1, RULE))

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else 3

    def headerData(self, section: int, orientation: Any, role: int = Qt.DisplayRole) -> Any:
        if orientation == Qt.Horizontal and role == Qt.DisplayRole:
            return ("Item", "Answers, from lowest grade to highest", "Grading")[section]
        return None

    def flags(self, index: QModelIndex) -> Any:
        flags = Qt.ItemIsEnabled | Qt.ItemNeverHasChildren
        if not index.isValid() or self.rows[index.row()].columns[0].spec is None:
            return flags
        flags |= Qt.ItemIsSelectable
        return flags | Qt.ItemIsUserCheckable if index.column() == NAME else flags

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        row = self.rows[index.row()]
        first = row.columns[0]
        if role == Qt.CheckStateRole and index.column() == NAME and first.spec is not None:
            used = {column.wanted for column in row.columns}
            if len(used) > 1:
                return Qt.PartiallyChecked
            return Qt.Checked if first.wanted else Qt.Unchecked
        if row.heading:
            return self._heading_data(row, role) if index.column() == NAME else None
        if role == Qt.DisplayRole:
            unordered = first.words.span if first.words and first.grader is None else None
            return (item_label(first.column.variable), unordered, self._rule(first))[index.column()]
        if role == Qt.ToolTipRole:
            return self._tooltip(first)
        return None

    def setData(self, index: QModelIndex, value: Any, role: int = Qt.EditRole) -> bool:
        if role != Qt.CheckStateRole:
            return False
        self.use_changed.emit(self.rows[index.row()].columns, Qt.CheckState(value) == Qt.Checked)
        return True

    def _heading_data(self, row: Row, role: int) -> Any:
        if role == Qt.DisplayRole:
            used, total = sum(column.is_item for column in row.columns), len(row.columns)
            if row.heading == _TEXT:
                return row.heading
            count = counted(total, "item") if used == total else f"{used} of {total} used"
            parts, first = [row.heading, count], row.columns[0]
            if first.role == BATTERY and first.unordered:
                parts.append("⚠ needs your order")
            elif first.role == BATTERY and first.spec and first.spec.points:
                parts += [f"{first.spec.points} points"] * bool(first.words)
                if first.merges:
                    verb = "merges" if used else "including merges"
                    parts.append(f"{verb} answers into {len(self.grade_names)} grades")
            return "  ·  ".join(parts)
        if role == Qt.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _rule(self, column: ColumnPlan) -> str:
        if column.unordered and column.spec and (column.spec.points or 0) > 1:
            return "⚠ needs your order" if column.wanted else "order not known"
        if not column.wanted:
            if column.merges:
                return "would merge answers"
            return counted(len(column.column.counts), "distinct value")
        note = column_note(column)
        if note or column.grader is None:
            return f"⚠ {'reversed; ' if column.spec and column.spec.reverse else ''}{note}"
        if column.name in self.against:
            return "↔ runs against its battery"
        return column.grader.scale(self.grade_names).rule

    def _tooltip(self, column: ColumnPlan) -> str:
        text = f"<b>{escape(item_text(column.column.variable))}</b>"
        if column.grader is not None and column.tally is not None:
            scale = column.grader.scale(self.grade_names)
            lines = zip(scale.grade_names, scale.labels, column.tally.per_grade, strict=True)
            cells = [line for line in lines if line[2] or scale.levels <= 11][:25]
            cells.append(("no answer", "", column.tally.no_answer))
            text += f"<br>{escape(scale.rule)}<table cellspacing=4>"
            for name, label, count in cells:
                text += f"<tr><td>{escape(name)}<td>{escape(label)}<td align=right>{count:,}"
            text += "</table>"
            if declined := column.declined():
                text += escape(", ".join(f"{label}: {n:,}" for label, n in declined.items()))
        return f"<qt>{text}<div>{escape(column_note(column))}</div></qt>"
