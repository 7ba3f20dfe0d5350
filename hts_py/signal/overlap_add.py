"""Pitch-synchronous overlap-add in the time domain (Moulines and Charpentier, 1990)."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d

from hts_py.arrays import FloatArray, IntArray
from hts_py.signal.features import Framing

LONGEST_PERIOD = 0.02  # seconds; marks further apart have no voicing between them
NOISY_STRETCH = 1.3  # beyond this, evenly repeated noise would buzz
SMOOTHED, SMOOTHING_POINTS = 4, 9  # samples changed on each side of a join, and averaged for each


@dataclass(frozen=True)
class Pieces:
    """Stretches of a source, and where they go, in order. Gaps between them are silent."""

    sources: IntArray  # (pieces, 2) start and stop
    targets: IntArray  # (pieces, 2)


def overlap_add(
    source: np.ndarray, marks: IntArray, pieces: Pieces, log_f0: FloatArray, framing: Framing
) -> tuple[FloatArray, FloatArray]:
    """Give pieces new lengths and the F0 of (frames,) `log_f0`, wherever they have pitch marks.

    Return the samples, and `log_f0` with NaN where they are not voiced.
    """
    places, centres, periods = _grains(marks, pieces, log_f0, framing)
    output, voiced = np.zeros(len(log_f0) * framing.period), np.full(len(log_f0), np.nan)
    longest = round(LONGEST_PERIOD * framing.rate)
    gaps = np.diff(places, prepend=-longest, append=len(output) + longest).tolist()
    for index, (place, centre, period) in enumerate(zip(places, centres, periods, strict=True)):
        # A window ends at the next mark of the source or of the output, whichever is nearer.
        reach = period or longest
        left = min(gaps[index], reach, place, centre)
        right = min(gaps[index + 1], reach, len(output) - place, len(source) - centre)
        grain = source[centre - left : centre + right] * _window(left, right)
        output[place - left : place + right] += grain
        if period:
            first, last = place - min(gaps[index], longest), place + min(gaps[index + 1], longest)
            own = slice(*(max(-(-(place + it) // 2 // framing.period), 0) for it in (first, last)))
            voiced[own] = log_f0[own]
    return output, voiced


def smooth_joins(samples: FloatArray, joins: IntArray, reach: int = 0) -> FloatArray:
    """Replace the four samples on each side of a join by the mean of the nine around each.

    Overlapped pieces have no one point of joining, and smoothing a glottal pulse makes a click:
    so each join is taken where, within `reach` samples, the least is changed.
    """
    means = uniform_filter1d(samples, SMOOTHING_POINTS, mode="nearest")
    spans = np.arange(-reach, reach + 1)[:, None] + np.arange(-SMOOTHED, SMOOTHED)
    tried = (joins[:, None, None] + spans).clip(0, len(samples) - 1)
    least = ((means[tried] - samples[tried]) ** 2).sum(axis=2).argmin(axis=1)
    places, smoothed = tried[np.arange(len(joins)), least], samples.copy()
    smoothed[places] = means[places]
    return smoothed


def _grains(
    marks: IntArray, pieces: Pieces, log_f0: FloatArray, framing: Framing
) -> tuple[list[int], list[int], list[int]]:
    """Return each grain's place in the output, its centre in the source, and its period or 0."""
    longest, step = round(LONGEST_PERIOD * framing.rate), framing.period
    wanted = (framing.rate / np.exp(log_f0)).clip(2).tolist()
    random, time = np.random.default_rng(0), 0.0
    places, centres, periods = [], [], []
    for (start, stop), (begin, end) in zip(
        pieces.sources.tolist(), pieces.targets.tolist(), strict=True
    ):
        first, last = np.searchsorted(marks, (start - longest, stop + longest))
        near = marks[first:last].tolist()
        time, stretch = max(time, begin), (end - begin) / (stop - start)
        while time < end:
            centre = start + int((time - begin) / stretch)
            mark, period = _cycle(near, centre, longest)
            if not period and stretch > NOISY_STRETCH:
                mark = min(max(centre + int(random.integers(-step, step)), start), stop - 1)
            places.append(int(time))
            centres.append(mark)
            periods.append(period)
            middle = time + wanted[int(time) // step] / 2
            time += wanted[min(round(middle / step), len(wanted) - 1)] if period else step
    return places, centres, periods


def _cycle(marks: list[int], sample: int, longest: int) -> tuple[int, int]:
    """Return the mark and the period of the cycle that holds a sample, or the sample and 0."""
    if len(marks) < 2:
        return sample, 0
    after = min(max(bisect_left(marks, sample), 1), len(marks) - 1)
    index = after - (sample - marks[after - 1] < marks[after] - sample)
    around = marks[max(index - 1, 0) : index + 2]
    gaps = [gap for a, b in pairwise(around) if (gap := b - a) <= longest]
    period = max(gaps, default=0)
    return (marks[index], period) if 2 * abs(marks[index] - sample) <= period else (sample, 0)


@lru_cache(maxsize=4096)
def _window(left: int, right: int) -> FloatArray:
    phases = np.append(np.arange(-left, 0) / max(left, 1), np.arange(right) / max(right, 1))
    return 0.5 + 0.5 * np.cos(np.pi * phases)
