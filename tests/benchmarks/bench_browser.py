"""Factor Browser on 66,690 rows × 80 items, painting included."""

from orange_gradedfactors.widgets.canvas.headless import application
from orange_gradedfactors.widgets.owfactorbrowser import OWFactorBrowser
from tests.benchmarks.timing import header, ms, row, seconds
from tests.datasets import random_degrees
from tests.tables import factors_of, numbers


def time_browser(factors):
    widget = OWFactorBrowser()

    def open_view():
        widget.set_factors(factors)
        widget.grab()

    def choose():
        widget.overview.clicked.emit((widget.list.shown() + 1) % len(factors))
        widget.grab()

    widget.resize(1280, 720)
    return seconds(open_view), seconds(choose)


def main():
    application()
    found = factors_of(numbers(random_degrees(0, 66_690, 80, 5, 0.02)))
    header("Factors", "Opening", "Choosing a factor")
    for count in (10, len(found)):
        row(count, *map(ms, time_browser(found.first(count))))
