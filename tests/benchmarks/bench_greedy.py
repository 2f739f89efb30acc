"""Whole factorize calls, from an array of degrees to an array of scores."""

from functools import partial

import numpy as np

from orange_gradedfactors import factorize
from orange_gradedfactors.kernels import paths
from tests import datasets
from tests.benchmarks.timing import have_shared, header, ms, row, seconds
from tests.strategies import each_path


def tables():
    bfi = datasets.survey("bfi")[0]
    yield "bfi", (bfi, 6)
    yield "bfi on five grades", (np.rint(bfi * 4) / 4, 5)
    yield "bfi, Goguen", (bfi, 6, "goguen")
    if have_shared():
        for name in ("chess", "mushroom", "connect"):
            yield name, (datasets.boolean(name), 2)
        yield "forest fires", (datasets.forest_fires(), 101)
    for shape, levels, count in (((3000, 40), 101, 20), ((2000, 1000), 2, 5), ((500, 500), 5, 5)):
        degrees = datasets.synthetic_survey(*shape, levels)
        yield f"synthetic, first {count}", (degrees, levels, "lukasiewicz", "greedy", count)


def scores(arguments, threads=1):
    return factorize(*arguments, threads=threads).scores


def main():
    found = list(tables())
    header("Table", "Size", "Grades", "Factors", "One thread", "Two threads", "`transform`")
    for name, arguments in found:
        (degrees, levels, *_), f = arguments, factorize(*arguments)
        times = [seconds(partial(scores, arguments, threads)) for threads in (1, 2)]
        times.append(seconds(partial(f.transform, degrees), 0.2))
        row(name, "{:,}×{:,}".format(*degrees.shape), levels, f.n_factors, *map(ms, times))
    print()
    header("Time against the portable path", *paths.available())
    bfi = found[0][1]
    for name, arguments in (("bfi", bfi), ("bfi, Closest fit", (*bfi, "godel", "closest", 5))):
        run = partial(scores, arguments)
        times = np.median([[seconds(run, 0.1, 1) for _ in each_path()] for _ in range(7)], axis=0)
        row(name, *(f"{time / times[-1]:.2f}×" for time in times))
