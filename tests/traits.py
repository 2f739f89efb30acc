"""Surveys whose traits are known, and how well a method finds them."""

import csv
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import ndtri
from sklearn.decomposition import FactorAnalysis

from tests import datasets

INVENTORIES = ("hsq", "kims", "sd3")


class Survey(NamedTuple):
    #: Raw answers: nothing is reversed.
    degrees: np.ndarray
    levels: int
    #: For each item, its trait and whether it runs against it.
    traits: np.ndarray
    against: np.ndarray

    @property
    def n_traits(self):
        return int(self.traits.max()) + 1

    def sample(self, rows, seed):
        chosen = np.random.default_rng(seed).permutation(len(self.degrees))[:rows]
        return self._replace(degrees=self.degrees[chosen])

    def shuffled(self, seed):
        return self._replace(degrees=np.random.default_rng(seed).permuted(self.degrees, axis=0))


def inventory(name):
    """bfi, spss, or one of the shared inventories."""
    if name == "bfi":
        return Survey(datasets.bfi(), 6, np.arange(25) // 5, np.isin(range(25), datasets.REVERSED))
    if name == "spss":
        from orange_gradedfactors.grading import auto_grade
        from orange_gradedfactors.surveys import read_survey

        degrees = auto_grade(read_survey(datasets.SHARED / "exports" / "spss.sav")).X
        return Survey(degrees, 4, np.isin(range(9), (0, 7, 8)) * 1, np.zeros(9, bool))
    folder = datasets.SHARED / "inventories"
    table = np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True)
    with open(folder / "keys.csv", encoding="utf-8", newline="") as file:
        keys = [key for key in csv.DictReader(file) if key["inventory"] == name]
    answers = np.column_stack([table[key["item"]] for key in keys])
    levels = int(np.nanmax(answers))
    traits = np.unique([key["trait"] for key in keys], return_inverse=True)[1]
    against = np.array([key["against"] == "1" for key in keys])
    return Survey((answers - 1) / (levels - 1), levels, traits, against)


def simulated(seed, rows=500, traits=4, size=6, levels=5, skew=0.0, alike=0.3, crossing=0.0):
    """Normal traits that correlate `alike`, with loadings of 0.45 to 0.8 and every third item
    reversed. Items lean either way by up to `skew`, and a share of them has a second loading."""
    rng = np.random.default_rng(seed)
    owner, items = np.repeat(np.arange(traits), size), np.arange(traits * size)
    between = alike + (1 - alike) * np.eye(traits)
    weights = np.zeros((traits, len(items)))
    second = (owner + rng.integers(1, max(traits, 2), len(items))) % traits
    weights[second, items] = rng.choice([-0.3, 0.3], len(items)) * (
        rng.random(len(items)) < crossing
    )
    weights[owner, items] = rng.uniform(0.45, 0.8, len(items))
    shared = np.minimum((weights * (between @ weights)).sum(axis=0), 0.9)
    values = rng.standard_normal((rows, traits)) @ np.linalg.cholesky(between).T @ weights
    values += rng.standard_normal(values.shape) * np.sqrt(1 - shared)
    against = items % size % 3 == 2
    values *= np.where(against, -1, 1)
    values += skew * rng.choice([-1, 1], len(items)) * rng.uniform(0.5, 1, len(items))
    grades = np.searchsorted(ndtri(np.arange(1, levels) / levels), values)
    return Survey(grades / (levels - 1), levels, owner, against)


def filled(degrees):
    return np.where(np.isnan(degrees), np.nanmean(degrees, axis=0), degrees)


def varimax(survey):
    """The loadings and scores of scikit-learn's factor analysis of the standardised items."""
    table = filled(survey.degrees)
    table = (table - table.mean(axis=0)) / table.std(axis=0)
    model = FactorAnalysis(survey.n_traits, rotation="varimax", random_state=0).fit(table)
    return model.components_, model.transform(table)


def placed(survey, loadings):
    """The share of items on their trait's factor. An item on no factor counts as wrong."""
    sizes = np.abs(loadings)
    counts, on = np.zeros((len(loadings), survey.n_traits)), sizes.any(axis=0)
    np.add.at(counts, (sizes.argmax(axis=0)[on], survey.traits[on]), 1)
    return counts[linear_sum_assignment(-counts)].sum() / len(survey.traits)


def score_match(survey, scores):
    """The mean correlation of each trait's sum with its own factor's scores."""
    keyed = filled(survey.degrees) * np.where(survey.against, -1, 1)
    sums = keyed @ np.eye(survey.n_traits)[survey.traits]
    alike = np.abs(np.corrcoef(sums.T, scores.T)[: survey.n_traits, survey.n_traits :])
    return alike[linear_sum_assignment(-alike)].mean()
