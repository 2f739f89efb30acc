"""The paper's coverage curves: percent covered by the first factors, up to fifty."""

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import have_shared, header, row

COUNTS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50)


def main():
    if not have_shared():
        return
    tables = {name: (datasets.boolean(name), 2) for name in ("chess", "mushroom", "connect")}
    header("Factors", *COUNTS)
    for name, table in (tables | {"forest fires": (datasets.forest_fires(), 101)}).items():
        covered = factorize(*table, n_factors=50).covered
        row(name, *(f"{100 * covered[:count][-1]:.1f}" for count in COUNTS))
