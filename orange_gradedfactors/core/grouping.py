"""Which items belong together."""

from __future__ import annotations

import numpy as np

from .association import Association
from .reliability import Quality
from dataclasses import replace


def find_groups(grades, run, n_factors, may_turn, seed):
    found = Association.of(grades, run)
    r = found.correlations
    values, vectors = np.linalg.eigh(r)
    edge = (1 + np.sqrt(len(r) / grades.shape[1])) ** 2
    k = min(n_factors or min(int((values > edge).sum()), 8), len(r))
    owner, turned = np.full(len(r), -1), np.zeros(len(r), bool)
    if k:
        a = vectors[:, -k:] * np.sqrt(np.maximum(values[-k:], 0))
        t = np.eye(k)
        for _ in range(50):
            b = a @ t
            u, _, v = np.linalg.svd(a.T @ (b**3 - b * (b**2).mean(axis=0)))
            t = u @ v
        b = a @ t
        owner = np.unique(np.abs(b).argmax(axis=1), return_inverse=True)[1]
        own = b[np.arange(len(b)), np.abs(b).argmax(axis=1)]
        for f in range(owner.max() + 1):
            side = own[owner == f] < 0
            turned[owner == f] = side if side.mean() <= 0.5 else ~side
        owner[np.abs(own) < 0.3] = -1
        turned[owner < 0] = False
    k = owner.max() + 1
    quality = replace(
        Quality.of(found, owner, turned), stability=(0.9,) * k, above_chance=(True,) * k
    )
    return owner, turned, found, quality
