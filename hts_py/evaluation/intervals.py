"""Percentile bootstrap intervals over utterances (Efron, 1979)."""

from dataclasses import dataclass

import numpy as np

from hts_py.arrays import FloatArray
from hts_py.evaluation.measures import MEASURES, measure

RESAMPLES = 2000
PERCENTILES = (2.5, 97.5)


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval. One utterance gives no interval."""

    value: float
    interval: tuple[float, float] | None

    @property
    def excludes_zero(self) -> bool:
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]


def estimate(totals: FloatArray, baseline: FloatArray | None = None) -> dict[str, Estimate]:
    """Estimate each measure of (utterances, columns) totals, or how far it is above a baseline's.

    Each resample takes the same utterances from both. So a hard sentence, which is hard for both,
    does not widen the interval of their difference. A measure that has no value is left out.
    """
    values = measure(_resampled(totals))
    if baseline is not None:
        values -= measure(_resampled(baseline))
    estimates = {}
    for name, column in zip(MEASURES, values.T, strict=True):
        if not np.isnan(column[0]):
            low, high = np.nanpercentile(column[1:], PERCENTILES).tolist()
            estimates[name] = Estimate(float(column[0]), (low, high) if len(totals) > 1 else None)
    return estimates


def _resampled(totals: FloatArray) -> FloatArray:
    """Return the sum of the rows, then that of each resample. The seed is what pairs them."""
    random, count = np.random.default_rng(0), len(totals)
    draws = (random.integers(count, size=count) for _ in range(RESAMPLES if count > 1 else 1))
    sums = [np.bincount(draw, minlength=count) @ totals for draw in draws]
    return np.array([totals.sum(axis=0), *sums])
