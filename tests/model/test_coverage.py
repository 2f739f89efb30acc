from dataclasses import replace

import numpy as np
import pytest

from orange_gradedfactors.core.chain import MISSING
from orange_gradedfactors.model.coverage import Coverage, residuals_table
from orange_gradedfactors.model.coverage_selection import fingerprint, pack, unpack
from orange_gradedfactors.model.reading import Reading
from orange_gradedfactors.model.terms import TNORMS
from tests.datasets import ATHLETES_MATCHING, random_degrees
from tests.tables import athletes, factors_of, numbers


def overstating(factors):
    """The same loadings with every third row's scores at the top."""
    scores = factors.fit.scores.copy()
    scores[:, ::3] = factors.fit.chain.top
    return replace(factors, fit=replace(factors.fit, scores=scores))


def test_the_decathlon_fills_up_as_in_the_paper():
    coverage = Coverage(factors_of(athletes()))
    assert [2 * coverage.tally(count).exact for count in range(1, 8)] == ATHLETES_MATCHING
    assert coverage.tally(7) == (50, 0, 0, 0)


@pytest.mark.parametrize("tnorm", TNORMS)
@pytest.mark.parametrize("levels", [2, 6, 101])
@pytest.mark.parametrize("alter", [lambda factors: factors, overstating])
def test_every_view_agrees_with_the_plain_difference(tnorm, levels, alter):
    degrees = random_degrees(levels, 30, 12, levels, missing=0.1)
    degrees[4] = np.nan
    factors = alter(factors_of(numbers(degrees), tnorm=tnorm, n_factors=20))
    coverage, grades = Coverage(factors), factors.fit.grades
    for count in (len(factors), 0, len(factors) // 2, 1):
        gaps = np.where(grades == MISSING, np.nan, grades * 1.0 - factors.fit.reconstruct(count))
        kinds = np.array([gaps == 0, gaps > 0, gaps < 0, np.isnan(gaps)])
        assert coverage.tally(count) == tuple(kinds.sum(axis=(1, 2)))
        np.testing.assert_allclose(residuals_table(factors, count).X, gaps.T)
        items, rows = np.array([3, 0]), np.array([9, 4, 2])
        np.testing.assert_allclose(
            coverage.patch(count, items, rows).residuals, gaps[items][:, rows]
        )
        for by_row, axis in ((True, 0), (False, 1)):
            breakdown = coverage.breakdown(count, by_row)
            errors = np.ma.masked_invalid(np.abs(gaps)).mean(axis=axis).filled(np.nan)
            np.testing.assert_array_equal(breakdown.tallies, kinds.sum(axis=axis + 1))
            np.testing.assert_allclose(breakdown.errors, errors)
            np.testing.assert_allclose(errors[breakdown.worst(5)], -np.sort(-errors)[:5])
    assert coverage.breakdown(1, by_row=True).worst(99)[-1] == 4
    baseline = np.average(coverage.item_baselines, weights=(grades != MISSING).sum(axis=1))
    assert baseline == pytest.approx(factors.fit.measures.baseline)


def test_highlight_and_tooltip_name_the_same_factors():
    factors = factors_of(athletes())
    coverage, scores, loadings = Coverage(factors), factors.fit.scores, factors.fit.loadings
    products = np.maximum(0, loadings[:3, :, None].astype(int) + scores[:3, None, :] - 4)
    expected = (products == products.max(axis=0)) & (products > 0)
    lit = [coverage.patch(3, np.arange(10), np.arange(5), factor).lit for factor in range(4)]
    np.testing.assert_array_equal(lit[:3], expected)
    assert lit[3] is None
    for item, row in np.ndindex(10, 5):
        assert coverage.responsible(3, item, row) == list(np.flatnonzero(expected[:, item, row]))
    assert coverage.describe(0, 0, 0)[-1] == "No factor reaches this cell"


def test_order_by_factor_puts_its_block_first():
    coverage = Coverage(factors_of(athletes()))
    assert list(coverage.rows_by_factor()) == [1, 2, 4, 0, 3]
    assert list(coverage.rows_by_factor(2)) == [3, 2, 0, 1, 4]
    assert list(coverage.items_by_factor()[:3]) == [0, 1, 5]
    assert set(coverage.items_by_factor(2)[:2]) == {3, 9}


def test_a_selection_fits_a_refit_but_not_other_data():
    data, selected = athletes(), np.array([0, 1, 0, 0, 1], bool)

    def key(table, **recipe):
        return fingerprint(Reading(factors_of(table, **recipe)))

    stored = pack(selected, key(data))
    np.testing.assert_array_equal(unpack(stored, key(data, tnorm="godel"), 5), selected)
    renamed = data.copy()
    with renamed.unlocked():
        renamed.metas[:] = data.metas[::-1]
    for other in (data[[4, 3, 2, 1, 0]], renamed):
        assert not unpack(stored, key(other), 5).any()
