"""Fewest factors against the greedy method, on planted and on real tables."""

import time

import numpy as np

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import have_shared, header, ms, row

TABLES = 30


def compare(degrees, levels, tnorm="lukasiewicz"):
    start = time.perf_counter()
    fewest = factorize(degrees, levels, tnorm, "fewest")
    spent = time.perf_counter() - start
    return factorize(degrees, levels, tnorm).n_factors, fewest.n_factors, fewest.lower_bound, spent


def main():
    header("T-norm", "Planted", "`greedy`", "`fewest`", "Proved minimal", "Longest time")
    for tnorm in ("lukasiewicz", "godel"):
        for k in range(5, 16, 2):
            tables = (datasets.planted(seed, k, tnorm) for seed in range(TABLES))
            greedy, fewest, bound, spent = np.array([compare(t, 5, tnorm) for t in tables]).T
            proved = f"{np.mean(fewest == bound):.0%}"
            row(tnorm, k, f"{greedy.mean():.1f}", f"{fewest.mean():.1f}", proved, ms(spent.max()))
    print()
    real = {"five athletes": (datasets.ATHLETES / 4, 5), "bfi": datasets.survey("bfi")}
    real |= {name: (datasets.boolean(name), 2) for name in ["mushroom", "chess"] * have_shared()}
    header("Table", "`greedy`", "`fewest`", "Lower bound", "Time")
    for name, table in real.items():
        *counts, spent = compare(*table)
        row(name, *counts, ms(spent))
