"""Ten factors of 3,000 rows of correlated six-grade items, from 100 to 1,000 items."""

from functools import partial

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import header, ms, row, seconds

#: Fewest factors first runs the greedy method to as many factors as items: minutes for 1,000.
WIDTHS = {"greedy": (100, 1000), "fewest": (30, 300)}


def main():
    header("Method", "Items", "One thread", "Ten times the items", "Ratio")
    for method, widths in WIDTHS.items():
        call = partial(factorize, levels=6, method=method, n_factors=10, threads=1)
        tables = (datasets.synthetic_survey(3000, items, 6) for items in widths)
        narrow, wide = (seconds(partial(call, table), least=1) for table in tables)
        row(method, widths[0], ms(narrow), ms(wide), f"{wide / narrow:.0f}×")
