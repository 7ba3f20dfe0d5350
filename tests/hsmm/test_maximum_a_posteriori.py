"""MAP updates against a numerical search for the mode of the posterior."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from hts_py.hsmm.maximum_a_posteriori import map_gaussians, map_weights


def mode(log_density, start):
    options = {"xatol": 1e-7, "fatol": 1e-11}
    return optimize.minimize(
        lambda at: -log_density(at), start, method="Nelder-Mead", options=options
    ).x


@pytest.mark.parametrize(("count", "strength"), [(1, 10), (8, 3), (200, 0.5)])
def test_a_gaussian_is_the_mode_of_the_normal_gamma_posterior(count, strength):
    random = np.random.default_rng(count)
    seen, shares, mean, variance = random.normal(2, 3, count), random.random(count), -1.0, 0.7

    def log_posterior(at):
        precision = np.exp(at[1])
        return (
            shares @ stats.norm.logpdf(seen, at[0], precision**-0.5)
            + stats.norm.logpdf(at[0], mean, (strength * precision) ** -0.5)
            + stats.gamma.logpdf(precision, (strength + 1) / 2, scale=2 / (strength * variance))
        )

    best = mode(log_posterior, [1.0, -1.0])
    found = map_gaussians(shares.sum(), shares @ seen, shares @ seen**2, mean, variance, strength)
    assert found == pytest.approx((best[0], np.exp(-best[1])), rel=1e-4)


def test_weights_are_the_mode_of_the_dirichlet_posterior():
    counts, prior = np.array([7.0, 0.0, 2.5]), np.array([0.2, 0.5, 0.3])

    def log_posterior(at):
        weights = special.softmax([0, *at])
        return counts @ np.log(weights) + stats.dirichlet.logpdf(weights, 4 * prior + 1)

    best = special.softmax([0, *mode(log_posterior, [0.5, 0.5])])
    assert map_weights(counts, prior, 4) == pytest.approx(best, rel=1e-4)


def test_mixtures_without_data_keep_their_prior():
    random = np.random.default_rng(0)
    means, variances = random.normal(size=(4, 2, 3)), random.random((4, 2, 3))
    weights, counts = random.dirichlet([1, 1], 4), np.zeros((4, 2))
    found = map_gaussians(counts[..., None], 0 * means, 0 * means, means, variances, 5)
    np.testing.assert_allclose(found, (means, variances))
    np.testing.assert_allclose(map_weights(counts, weights, 5), weights)
