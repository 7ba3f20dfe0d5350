"""Explicit state durations: Gaussian, Gamma (Levinson, 1986) and the plain HMM's geometric.

All three are log p(d) = theta . (1, d, d^2, log d), so one search serves them, and the expected
values of those four terms are all the statistics they need. As in HTS, the continuous densities
are read off at whole frames and not renormalised, which keeps their updates exact.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from hts_py.arrays import FloatArray

# Any narrower, and a density read off at whole frames would sum to well over one.
VARIANCE_FLOOR = 0.25
REACH_IN_DEVIATIONS = 10


@dataclass(frozen=True)
class Durations(ABC):
    """Densities over durations in frames. A leaf holds one for each state of a phone."""

    means: FloatArray  # (leaves, states)
    variances: FloatArray  # (leaves, states)

    family: ClassVar[str]

    @classmethod
    def estimate(cls, statistics: FloatArray) -> Self:
        """Fit (leaves, 1 + 3 states) rows: the count, then the sums of d, d^2 and log d."""
        # A leaf with no data takes the density of all the others together.
        statistics = np.where(statistics[:, :1] > 0, statistics, statistics.sum(axis=0))
        means, squares, logs = np.split(statistics[:, 1:] / statistics[:, :1], 3, axis=1)
        return cls(means, cls._fit_variances(means, squares, logs))

    @staticmethod
    def statistics(moments: FloatArray, states: int) -> FloatArray:
        """Turn a chain's (phones x states, 3) moments into one row of statistics a phone."""
        by_phone = moments.reshape(-1, states, 3).transpose(0, 2, 1).reshape(-1, 3 * states)
        return np.concatenate((np.ones((len(by_phone), 1)), by_phone), axis=1)

    @cached_property
    def theta(self) -> FloatArray:
        """(leaves, states, 4) weights of 1, d, d^2 and log d in log p(d)."""
        return np.stack(np.broadcast_arrays(*self._theta()), axis=-1).astype(np.float64)

    @cached_property
    def reach(self) -> FloatArray:
        """(leaves, states) the longest duration worth trying."""
        return self.means + REACH_IN_DEVIATIONS * np.sqrt(self.variances)

    def log_densities(self, longest: int) -> FloatArray:
        """Return (leaves, states, longest) log p(d) for d = 1..longest."""
        d = np.arange(1.0, longest + 1)
        return self.theta @ np.stack((np.ones(longest), d, d * d, np.log(d)))

    @abstractmethod
    def tilted_means(self, rho: FloatArray) -> FloatArray:
        """Return the means of p(d) exp(rho d), or inf: how speech is stretched or hurried."""

    @abstractmethod
    def _theta(self) -> tuple[FloatArray | float, ...]: ...

    @staticmethod
    @abstractmethod
    def _fit_variances(means: FloatArray, squares: FloatArray, logs: FloatArray) -> FloatArray: ...


class GaussianDurations(Durations):
    family = "gaussian"

    def tilted_means(self, rho: FloatArray) -> FloatArray:
        return self.means + rho * self.variances

    def _theta(self) -> tuple[FloatArray | float, ...]:
        constant = -0.5 * (np.log(2 * np.pi * self.variances) + self.means**2 / self.variances)
        return constant, self.means / self.variances, -0.5 / self.variances, 0.0

    @staticmethod
    def _fit_variances(means: FloatArray, squares: FloatArray, logs: FloatArray) -> FloatArray:
        return np.maximum(squares - means**2, VARIANCE_FLOOR)


class GammaDurations(Durations):
    family = "gamma"

    @property
    def shape(self) -> FloatArray:
        return self.means**2 / self.variances

    @property
    def rate(self) -> FloatArray:
        return self.means / self.variances

    def tilted_means(self, rho: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):
            return self.shape / np.maximum(self.rate - rho, 0)

    def _theta(self) -> tuple[FloatArray | float, ...]:
        from scipy.special import gammaln

        return self.shape * np.log(self.rate) - gammaln(self.shape), -self.rate, 0.0, self.shape - 1

    @staticmethod
    def _fit_variances(means: FloatArray, squares: FloatArray, logs: FloatArray) -> FloatArray:
        """Solve log(shape) - digamma(shape) = log(mean) - mean(log d) by Newton's method."""
        from scipy.special import digamma, polygamma

        gap = np.maximum(np.log(means) - logs, 1e-6)
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        for _ in range(3):
            shape -= (np.log(shape) - digamma(shape) - gap) / (1 / shape - polygamma(1, shape))
        return np.maximum(means**2 / shape, VARIANCE_FLOOR)


class GeometricDurations(Durations):
    family = "geometric"

    @property
    def staying(self) -> FloatArray:
        """The plain HMM's self-transition probability."""
        return np.maximum(1 - 1 / self.means, 1e-3)

    def tilted_means(self, rho: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / np.maximum(1 - self.staying * np.exp(rho), 0)

    def _theta(self) -> tuple[FloatArray | float, ...]:
        return np.log(1 / self.staying - 1), np.log(self.staying), 0.0, 0.0

    @staticmethod
    def _fit_variances(means: FloatArray, squares: FloatArray, logs: FloatArray) -> FloatArray:
        return np.maximum(means * (means - 1), VARIANCE_FLOOR)


FAMILIES: dict[str, type[Durations]] = {
    "gaussian": GaussianDurations,
    "gamma": GammaDurations,
    "geometric": GeometricDurations,
}
