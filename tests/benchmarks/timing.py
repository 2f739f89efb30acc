"""Timing and printing for the benchmarks."""

import os
import platform
import time

import numpy as np

from orange_gradedfactors.kernels import paths
from tests.datasets import SHARED


def seconds(call, budget=1.0, least=3):
    """The median time of `call`, over at least `least` runs and about `budget` seconds."""
    times = []
    while len(times) < least or sum(times) < budget:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def ms(time_in_seconds):
    value = time_in_seconds * 1000
    return f"{value:,.0f} ms" if value >= 100 else f"{value:.3g} ms"


def header(*titles):
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def have_shared():
    if not SHARED.is_dir():
        print("Skipped in part: needs the real data in ../shared/data.\n")
    return SHARED.is_dir()


def machine():
    return (
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"{paths.available()[0]} kernels, "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )
