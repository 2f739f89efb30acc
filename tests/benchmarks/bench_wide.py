"""Ten factors of 3,000 rows of correlated six-grade items, from 100 to 1,000 items."""

from functools import partial

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import header, ms, row, seconds

WIDTHS = (100, 1000)


def main():
    header("Method", *(f"{items:,} items" for items in WIDTHS), "Ratio")
    for method in ("greedy", "fewest"):
        call = partial(factorize, levels=6, method=method, n_factors=10, threads=1)
        tables = (datasets.synthetic_survey(3000, items, 6) for items in WIDTHS)
        narrow, wide = (seconds(partial(call, table), least=1) for table in tables)
        row(method, ms(narrow), ms(wide), f"{wide / narrow:.0f}×")
