"""Explicit-duration forward-backward over a chain of states (Zen and others, 2007).

    alpha_s(t) = sum over d of alpha_{s-1}(t - d) p_s(d) b_s(o_{t-d}) ... b_s(o_{t-1})

Going back, the posterior of each end time is shared out among the segments that make up its
alpha. That needs no betas, and visits only the end times that have mass.
"""

from dataclasses import dataclass

import numpy as np

from hts_py.arrays import FloatArray, IntArray, kernel
from hts_py.hsmm.band import Band

NEGLIGIBLE_NATS = 20.0
NEGLIGIBLE_MASS = 1e-9
SUPPORT_MASS = 1e-4


@dataclass(frozen=True)
class Posteriors:
    log_likelihood: float
    occupancy: FloatArray  # (cells,) the probability that the state holds the frame
    moments: FloatArray  # (states, 3) expected d, d^2 and log d
    support: Band  # the end times with any mass to speak of


def forward_backward(
    scores: FloatArray, band: Band, theta: FloatArray, longest: IntArray
) -> Posteriors | None:
    """Sum over all paths in `band`. Return None if there is none.

    scores: (cells,) log emission densities. theta: (states, 4), see `Durations.theta`.
    longest: (states,) the longest duration to try.
    """
    states = len(band.earliest)
    if (len(scores), theta.shape, len(longest)) != (band.offsets[-1], (states, 4), states):
        raise ValueError("scores, durations and band must describe the same chain")
    log_likelihood, occupancy, moments, low, high = _forward_backward(
        scores, band.earliest, band.first_frames, band.offsets, theta, longest
    )
    if not np.isfinite(log_likelihood):
        return None
    return Posteriors(log_likelihood, occupancy, moments, Band(low, high))


@kernel
def _forward_backward(
    scores: FloatArray,
    earliest: IntArray,
    first: IntArray,
    offsets: IntArray,
    theta: FloatArray,
    longest: IntArray,
) -> tuple[float, FloatArray, FloatArray, IntArray, IntArray]:
    # Times are counted from the state's first frame. Cell i stands for frame i, for starting
    # at time i, and for ending at time i + 1.
    states, cells = len(earliest), len(scores)
    widest = 0
    for state in range(states):
        widest = max(widest, offsets[state + 1] - offsets[state])
    logs = np.zeros(widest + 1)
    for d in range(1, widest + 1):
        logs[d] = np.log(d)
    density = np.zeros(widest + 1)
    entering = np.empty(cells)  # log alpha of the state before, less the scores so far
    summed = np.empty(cells)  # log alpha, less the scores so far
    starts = np.ones(states + 1, np.int64)  # how many start times a state has
    alpha = np.zeros(widest + 1)  # of the state before, by start time

    for state in range(states):
        base, width = offsets[state], offsets[state + 1] - offsets[state]
        _fill_density(density, theta[state], logs, min(width, longest[state]))
        running = 0.0
        for i in range(starts[state]):
            entering[base + i] = alpha[i] - running
            running += scores[base + i]
        soonest = earliest[state] - first[state]
        starts[state + 1] = width - soonest + 1
        running = 0.0
        for end in range(1, width + 1):
            running += scores[base + end - 1]
            if end < soonest:
                continue
            tried = range(max(0, end - longest[state]), min(end, starts[state]))
            best, total = -np.inf, 0.0
            for i in tried:
                best = max(best, entering[base + i] + density[end - i])
            for i in tried:
                term = entering[base + i] + density[end - i]
                if term > best - NEGLIGIBLE_NATS:
                    total += np.exp(term - best)
            summed[base + end - 1] = best + np.log(total) if total > 0 else -np.inf
            alpha[end - soonest] = summed[base + end - 1] + running

    occupancy, moments = np.zeros(cells), np.zeros((states, 3))
    low, high = np.zeros(states, np.int64), np.zeros(states, np.int64)
    ending, starting = np.ones(widest + 1), np.zeros(widest + 1)
    for state in range(states - 1, -1, -1):
        base, width = offsets[state], offsets[state + 1] - offsets[state]
        _fill_density(density, theta[state], logs, min(width, longest[state]))
        soonest = earliest[state] - first[state]
        starting[:width] = 0.0
        for end in range(soonest, width + 1):
            mass = ending[end - soonest]
            if mass > SUPPORT_MASS:
                high[state] = first[state] + end
                low[state] = low[state] or high[state]
            if mass < NEGLIGIBLE_MASS:
                continue
            for i in range(max(0, end - longest[state]), min(end, starts[state])):
                d = end - i
                term = entering[base + i] + density[d] - summed[base + end - 1]
                if term > -NEGLIGIBLE_NATS:
                    share = mass * np.exp(term)
                    starting[i] += share
                    moments[state, 0] += share * d
                    moments[state, 1] += share * d * d
                    moments[state, 2] += share * logs[d]
        running = 0.0  # begun by this frame, less ended before it
        for i in range(width):
            running += starting[i] - (ending[i - soonest] if i >= soonest else 0.0)
            occupancy[base + i] = max(running, 0.0)
        ending, starting = starting, ending
    return alpha[0], occupancy, moments, low, high


@kernel
def _fill_density(density: FloatArray, theta: FloatArray, logs: FloatArray, longest: int) -> None:
    for d in range(1, longest + 1):
        density[d] = theta[0] + (theta[1] + theta[2] * d) * d + theta[3] * logs[d]
