"""factorize against the plain NumPy transcription, on bfi's complete rows."""

import numpy as np

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import header, ms, row, seconds
from tests.oracle import Oracle


def main():
    degrees, found = datasets.complete(datasets.bfi()), []
    slow = seconds(lambda: found.append(Oracle(degrees, 6).find_factors()), least=1)
    fast = seconds(lambda: factorize(degrees, 6, threads=1).scores)
    np.testing.assert_array_equal(np.rint(factorize(degrees, 6).loadings * 5), found[0][1])
    header("NumPy", "factorize, one thread", "Ratio")
    row(ms(slow), ms(fast), f"{slow / fast:,.0f}×")
