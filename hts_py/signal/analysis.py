"""From a recording to mel-cepstra and log F0."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from hts_py.arrays import FloatArray
from hts_py.formats.audio import FULL_SCALE
from hts_py.signal.features import Features, Framing
from hts_py.signal.libraries import pyworld
from hts_py.signal.pitch import Tracker, track_f0

# The rounding noise of 16-bit audio. It gives digital silence a spectrum that can be modelled.
DITHER = 12**-0.5
ROLL_OFF_DB = 20.0  # at 0 Hz
BLOCK = 2000  # frames whose envelopes are in memory at once


@dataclass(frozen=True)
class Analysis:
    """Every setting that a recording's features depend on."""

    framing: Framing
    coefficients: int
    tracker: Tracker
    f0_floor: float  # Hz
    f0_ceiling: float


def analyse(samples: FloatArray, analysis: Analysis) -> Features:
    """Return the float32 features of (samples,) in -1..1, at the rate of the analysis."""
    framing = analysis.framing
    f0 = track_f0(samples, framing, analysis.tracker, analysis.f0_floor, analysis.f0_ceiling)
    log_f0 = np.log(np.where(f0 > 0, f0, np.nan)).astype(np.float32)
    return Features(framing, _mel_cepstra(samples, f0, analysis), log_f0)


def _mel_cepstra(samples: FloatArray, f0: FloatArray, analysis: Analysis) -> FloatArray:
    """Return (frames, coefficients) of the CheapTrick envelope (Morise, 2015)."""
    rate = analysis.framing.rate
    dither = np.random.default_rng(0).normal(0, DITHER, len(samples))
    signal = samples.astype(np.float64) * FULL_SCALE + dither
    times = analysis.framing.times(len(samples))
    # CheapTrick takes a frame at or under the floor of its FFT size to be unvoiced. A high floor
    # would leave too few bins, and its window for unvoiced frames would overrun the buffer.
    size = pyworld.get_cheaptrick_fft_size(rate, min(0.95 * analysis.f0_floor, 100.0))
    basis = mel_cepstral_basis(size // 2 + 1, analysis.coefficients, analysis.framing.warping)
    spectrum = np.empty((len(f0), analysis.coefficients), np.float32)
    for start in range(0, len(f0), BLOCK):
        block = slice(start, start + BLOCK)
        power = pyworld.cheaptrick(signal, f0[block], times[block], rate, fft_size=size)
        spectrum[block] = _roll_off_below_f0(np.log(power), f0[block], rate) @ basis
    return spectrum


def _roll_off_below_f0(log_power: FloatArray, f0: FloatArray, rate: int) -> FloatArray:
    """Lower (frames, bins) envelopes, in place, from F0 down to 0 Hz.

    Speech has nothing there, but CheapTrick fills it to the height of the first harmonic. Pulses
    would then carry a large DC offset, and noise at a misplaced voicing edge would thump.
    """
    frequencies = np.linspace(0, rate / 2, log_power.shape[1])
    low = frequencies[frequencies < f0.max()]
    voiced = f0 > 0
    shape = np.cos(np.pi / 2 * np.minimum(low / f0[voiced, None], 1)) ** 2
    log_power[voiced, : len(low)] -= ROLL_OFF_DB / 10 * np.log(10) * shape
    return log_power


@cache
def mel_cepstral_basis(bins: int, coefficients: int, warping: float) -> FloatArray:
    """Return (bins, coefficients), which takes a log power spectrum to its mel-cepstrum.

    log |H| is the sum of c(m) cos(m w) over warped frequency w, so c is its cosine transform,
    integrated over linear frequency by the trapezoid rule with the slope of w as the weight.
    """
    delay = np.exp(-1j * np.linspace(0, np.pi, bins))
    all_pass = (delay - warping) / (1 - warping * delay)
    slope = (1 - warping**2) / np.abs(1 - warping * delay) ** 2
    basis = (all_pass[:, None] ** np.arange(coefficients)).real * slope[:, None] / (bins - 1)
    basis[[0, -1]] /= 2
    basis[:, 0] /= 2
    return basis
