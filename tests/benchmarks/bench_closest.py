"""Closest fit against NMF and PCA, on complete rows. Errors are in grade steps."""

import warnings
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn.decomposition import NMF, PCA

from orange_gradedfactors import factorize
from tests import datasets
from tests.benchmarks.timing import have_shared, header, ms, row, seconds

TNORMS = {"lukasiewicz": "Łukasiewicz", "godel": "Gödel"}


def nmf(k):
    return NMF(k, init="nndsvda", max_iter=500, random_state=0)


def errors(made, steps):
    gaps = np.clip(np.rint(made), 0, steps.max()) - steps
    return np.abs(gaps).mean(), np.square(gaps).mean()


def compare(name, k):
    degrees, levels = datasets.survey(name)
    steps, found, times = np.rint(degrees * (levels - 1)), [], []
    for tnorm in TNORMS:
        fit = partial(factorize, degrees, levels, tnorm, "closest", k)
        found.append(errors(fit().reconstruct() * (levels - 1), steps))
        times.append(seconds(fit))
    for model in (nmf(k), PCA(k)):
        found.append(errors(model.inverse_transform(model.fit_transform(steps)), steps))
    peer = seconds(lambda: nmf(k).fit_transform(steps))
    cells = (f"{absolute:.3f} ({squared:.2f})" for absolute, squared in found)
    row(name, k, *cells, ms(max(times)), f"{max(times) / peer:.2f}×")


def trait_match(scores, traits):
    alike = np.abs(np.corrcoef(scores.T, traits.T)[:5, 5:])
    return alike[linear_sum_assignment(-alike)].mean()


def main():
    warnings.simplefilter("ignore")
    header("Survey", "k", *TNORMS.values(), "NMF", "PCA", "Slower fit", "Against NMF's time")
    for name in ["bfi"] + ["turkiye", "airline"] * have_shared():
        for k in (5, 10):
            compare(name, k)
    degrees, traits = datasets.keyed_bfi()
    print()
    header("Five factors on keyed bfi", "Correlation with the traits", "Over seeds 0 to 19")
    for tnorm, title in TNORMS.items():
        fits = (factorize(degrees, 6, tnorm, "closest", 5, seed=seed) for seed in range(20))
        found = [trait_match(f.scores, traits) for f in fits]
        row(f"Closest fit, {title}", f"{found[0]:.3f}", f"{min(found):.3f} to {max(found):.3f}")
    greedy = factorize(degrees, 6, n_factors=5).scores
    for title, scores in (
        ("Factor concepts", greedy),
        ("NMF, on degrees 0 to 1", nmf(5).fit_transform(degrees)),
        ("NMF, on grades 0 to 5", nmf(5).fit_transform(degrees * 5)),
    ):
        row(title, f"{trait_match(scores, traits):.3f}", "")
