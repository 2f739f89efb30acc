"""Ordinary factor analysis of correlations: principal axes, then an oblique rotation.

Every function works on a stack of tables at once, so that many halves of a sample cost little
more than one.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .association import Matrix
from .run import Run

#: Up to this many items, all eigenvectors are quicker to find than the first few.
_FEW_ITEMS = 200
#: Rounds of principal axes. Correlations that must be filled in need more.
_ROUNDS, _ROUNDS_WITH_GAPS = 6, 60
_MOST_COMMUNALITY = 0.98
_PROMAX_POWER = 4
_TINY = 1e-12
#: Added to each communality in Kaiser's normalisation, so that pure noise does not count in full.
_EASE = 0.05


def leading_axes(correlations: Matrix, count: int, run: Run) -> tuple[Matrix, Matrix]:
    """The `count` largest eigenvalues, from the top down, and their vectors as columns."""
    items = correlations.shape[-1]
    if items <= max(_FEW_ITEMS, 2 * count):
        values, vectors = np.linalg.eigh(correlations)
    else:
        basis = np.random.default_rng(0).standard_normal((items, count + 10))
        for _ in range(12):
            run.report()
            basis = np.linalg.qr(correlations @ basis)[0]
        values, vectors = np.linalg.eigh(_across(basis) @ correlations @ basis)
        vectors = basis @ vectors
    return values[..., : -count - 1 : -1], vectors[..., : -count - 1 : -1]


def principal_axes(
    correlations: Matrix, known: NDArray[np.bool_], start: Matrix, run: Run
) -> Matrix:
    """Loadings whose products come closest to the known correlations; shape of `start`.

    The diagonal and the unknown correlations are filled in from the loadings, round by round.
    """
    diagonal = np.arange(correlations.shape[-1])
    varying = known[..., diagonal, diagonal]
    gaps = ~known & varying[..., None] & varying[..., None, :]
    reduced, loadings = correlations.copy(), start
    shared = np.abs(np.tril(reduced, -1) + np.triu(reduced, 1)).max(axis=-1)
    for _ in range(_ROUNDS_WITH_GAPS if gaps.any() else _ROUNDS):
        run.report()
        reduced[..., diagonal, diagonal] = np.minimum(shared, _MOST_COMMUNALITY)
        basis = np.linalg.qr(reduced @ loadings)[0]
        values, turn = np.linalg.eigh(_across(basis) @ reduced @ basis)
        loadings = basis @ turn * np.sqrt(np.maximum(values, _TINY))[..., None, :]
        shared = (loadings**2).sum(axis=-1)
        if gaps.any():
            np.copyto(reduced, np.clip(loadings @ _across(loadings), -1, 1), where=gaps)
    return loadings


def varimax(loadings: Matrix) -> Matrix:
    unit = _normalised(loadings)
    # An uneven start, as a table of perfectly alike groups has its axes on a saddle.
    count = loadings.shape[-1]
    turn = np.linalg.qr(np.eye(count) + 0.1 * np.random.default_rng(0).random((count, count)))[0]
    for _ in range(100):
        turned = unit @ turn
        squares = turned * turned
        slope = _across(unit) @ (turned * (squares - squares.mean(axis=-2, keepdims=True)))
        # Half steps, as whole ones can swing between two rotations for ever.
        damping = np.abs(slope).sum(axis=(-1, -2), keepdims=True) / (4 * count**2) + _TINY
        left, _, right = np.linalg.svd(slope + damping * turn)
        before, turn = turn, left @ right
        if np.abs(turn - before).max() < 2e-3:
            break
    return loadings @ turn


def promax(upright: Matrix) -> Matrix:
    """The pattern of correlated factors nearest to a sharpened copy of varimax's loadings."""
    unit = _normalised(upright)
    ridge = 1e-6 * np.eye(upright.shape[-1])
    target = unit * np.abs(unit) ** (_PROMAX_POWER - 1)
    turn = np.linalg.solve(_across(unit) @ unit + ridge, _across(unit) @ target)
    turn /= np.linalg.norm(turn, axis=-2, keepdims=True) + _TINY
    scale = np.diagonal(np.linalg.inv(_across(turn) @ turn + ridge), axis1=-2, axis2=-1)
    return upright @ turn * np.sqrt(scale)[..., None, :]


def congruence(ones: Matrix, others: Matrix) -> Matrix:
    """Tucker's, unsigned, between each factor of `ones` and each of `others`."""
    ones, others = (x / (np.linalg.norm(x, axis=-2, keepdims=True) + _TINY) for x in (ones, others))
    return np.abs(_across(ones) @ others)


def _normalised(loadings: Matrix) -> Matrix:
    return loadings / np.sqrt((loadings**2).sum(axis=-1, keepdims=True) + _EASE)


def _across(stack: Matrix) -> Matrix:
    return np.swapaxes(stack, -1, -2)
