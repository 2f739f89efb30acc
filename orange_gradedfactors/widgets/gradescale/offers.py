"""Lines above the list that point something out, each with the buttons that settle it."""

from __future__ import annotations

from collections.abc import Sequence

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from orange_gradedfactors.grading.edits import strays
from orange_gradedfactors.grading.plan import ColumnPlan, Plan
from orange_gradedfactors.grading.seen import Seen, new_answers
from orange_gradedfactors.questionnaire.prose import counted, listed


class Offer(QFrame):
    def __init__(self, action: str = "", decline: str = "") -> None:
        super().__init__(frameShape=QFrame.StyledPanel)
        #: The columns that it is about.
        self.columns: Sequence[ColumnPlan] = ()
        self.label = QLabel(textFormat=Qt.PlainText, wordWrap=True)
        self.label.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Preferred)
        self.select = QPushButton("Show", autoDefault=False, toolTip="Select them in the list.")
        self.accept = QPushButton(action, autoDefault=False)
        self.decline = QPushButton(decline, autoDefault=False)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 2, 2, 2)
        layout.addWidget(self.label, 1)
        for button in (self.select, self.decline, self.accept):
            layout.addWidget(button)
            button.setVisible(bool(button.text()))

    def offer(self, columns: Sequence[ColumnPlan], text: str) -> None:
        self.columns = columns
        self.label.setText(text)
        self.setVisible(bool(columns))


class Offers(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.order = Offer(decline="Leave Out")
        self.codes = Offer("Mark as No Answer", "Keep")
        self.new = Offer("OK")
        self.reverse = Offer("Reverse")
        self.all = (self.order, self.codes, self.new, self.reverse)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for offer in self.all:
            layout.addWidget(offer)

    def show_plan(self, plan: Plan | None, seen: Seen) -> None:
        if plan is None:
            for offer in self.all:
                offer.offer((), "")
            self.hide()
            return
        waiting = [column for column in plan.waiting if column.words == plan.waiting[0].words]
        self.order.offer(
            waiting, f"The answers to {counted(len(waiting), 'item')} need you to order them."
        )
        coded = [item for item in plan.items if strays(item)]
        labels = listed(label for item in coded for label in strays(item))
        self.codes.offer(coded, f"“{labels}” may mean no answer, in {counted(len(coded), 'item')}.")
        self.codes.decline.setVisible(any(item.suspects for item in coded))
        new = new_answers(plan, seen)
        labels = listed(label for labels in new.values() for label in labels)
        self.new.offer([c for c in plan.columns if c.name in new], f"Not seen before: {labels}")
        against = plan.against
        verb = "runs against its" if len(against) == 1 else "run against their"
        names = listed((item.name for item in against), 7 if _short(against) else 1)
        self.reverse.offer(against, f"{counted(len(against), 'item')} {verb} battery: {names}")
        self.setVisible(any(offer.columns for offer in self.all))


def _short(columns: Sequence[ColumnPlan]) -> bool:
    return all(len(column.name) <= 8 for column in columns)
