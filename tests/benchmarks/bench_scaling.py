"""Ten factors of 50 items, from 100,000 to 1,000,000 distinct rows."""

import time
import tracemalloc

import numpy as np

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import header, ms, row


def peak_bytes_a_cell(degrees, levels):
    """The kernels take their memory from NumPy, which reports it to tracemalloc."""
    tracemalloc.start()
    assert factorize(degrees, levels, n_factors=10).scores.shape == (len(degrees), 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / degrees.size


def timed(degrees, levels, threads):
    start = time.perf_counter()
    factorize(degrees, levels, n_factors=10, threads=threads).scores.sum()
    return time.perf_counter() - start


def main():
    header("Data", "Threads", "100,000 rows", "1,000,000 rows", "Ratio", "Peak bytes a cell")
    for name, make in (
        ("five traits", lambda: datasets.synthetic_survey(1_000_000, 50, 5)),
        ("uniform noise", lambda: np.random.default_rng(0).integers(0, 5, (1_000_000, 50)) / 4),
    ):
        large = make()
        sizes = large[:100_000], large
        peak = " and ".join(f"{peak_bytes_a_cell(degrees, 5):.1f}" for degrees in sizes)
        for threads in (1, 2):
            # In turns, so that a drift in the machine's speed touches both alike.
            runs = [[timed(degrees, 5, threads) for degrees in sizes] for _ in range(9)]
            small, big = np.median(runs, axis=0)
            row(name, threads, ms(small), ms(big), f"{big / small:.1f}×", peak)
