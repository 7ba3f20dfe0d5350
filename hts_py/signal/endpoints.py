"""Finding speech by short-time energy and zero crossings (Aida-Zade, Ardil and Sharifova, 2013)."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from hts_py.arrays import BoolArray, FloatArray, IntArray

FRAME = 0.01  # seconds
NOISE_FRAMES = 10
DEVIATIONS = 3  # of the noise, between its mean and a threshold
ENERGY_LIMITS = (10 ** (-36 / 10), 10 ** (-15 / 10))  # of its threshold, against the loud frames
CROSSING_LIMIT = 0.9  # of its threshold, against the highest rate
NOISE_SPREAD = 2  # frames with up to this many times the least energy are noise too
MAJORITY_REACH = 3  # frames on each side
FRICATIVE_REACH, FRICATIVE_FRAMES = 20, 3
DIGITAL_SILENCE = 1e-12  # the energy of a frame; that of rounding to 16 bits is 8e-11


def find_speech(samples: FloatArray, rate: int, shortest_pause: float = 0.0) -> IntArray:
    """Return (parts, 2) the first sample of each stretch of speech, and the one after its last.

    Stretches less than `shortest_pause` seconds apart are one. Steady sound is not speech.
    """
    size = round(FRAME * rate)
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    if not len(frames):
        return np.empty((0, 2), np.int64)
    energy, crossings = frames.var(axis=1), crossing_rate(frames)
    noise = _noise(energy)
    loud = uniform_filter1d(energy, NOISE_FRAMES).max()
    least, most = (loud * limit for limit in ENERGY_LIMITS)
    threshold = max(min(_above(energy[noise]), most), least, DIGITAL_SILENCE)
    if loud < NOISE_SPREAD * _above(energy[noise]) and energy.min() > DIGITAL_SILENCE:
        return np.empty((0, 2), np.int64)
    speech = uniform_filter1d(1.0 * (energy > threshold), 2 * MAJORITY_REACH + 1) > 0.5
    hissing = crossings > min(_above(crossings[noise]), CROSSING_LIMIT * crossings.max())
    # Where the noise is a hiss itself, its crossings alone would pass for a fricative's.
    hissing &= energy > _above(energy[noise])
    for start, stop in runs(speech):
        earliest = max(start - FRICATIVE_REACH, 0)
        before = earliest + np.flatnonzero(hissing[earliest:start])
        after = stop + np.flatnonzero(hissing[stop : stop + FRICATIVE_REACH])
        if len(before) >= FRICATIVE_FRAMES:
            speech[before[0] : start] = True
        if len(after) >= FRICATIVE_FRAMES:
            speech[stop : after[-1] + 1] = True
    for start, stop in runs(~speech):
        if start > 0 and stop < len(speech) and (stop - start) * FRAME < shortest_pause:
            speech[start:stop] = True
    parts = runs(speech) * size
    return np.where(parts == frames.size, len(samples), parts)


def crossing_rate(frames: FloatArray) -> FloatArray:
    """Return the share of samples, along the last axis, at which a frame crosses its own mean."""
    signs = frames >= frames.mean(axis=-1, keepdims=True)
    return (signs[..., 1:] != signs[..., :-1]).sum(axis=-1) / frames.shape[-1]


def runs(flags: BoolArray) -> IntArray:
    """Return (runs, 2) the start and stop of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _noise(energy: FloatArray) -> BoolArray:
    """Mark the frames like the quietest stretch. The paper takes the first, which may be speech."""
    level = uniform_filter1d(energy, NOISE_FRAMES)
    # Digital silence, as an editor or a codec pads with, says nothing about the noise.
    live = uniform_filter1d(1.0 * (energy <= DIGITAL_SILENCE), NOISE_FRAMES + 2) < 1e-6
    return live & (level <= NOISE_SPREAD * level[live].min(initial=np.inf))


def _above(noise: FloatArray) -> float:
    return float(noise.mean() + DEVIATIONS * noise.std()) if len(noise) else 0.0
