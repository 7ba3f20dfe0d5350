"""The mel log spectrum approximation filter (Imai, 1983; Fukada et al., 1992).

H(z) = exp b(0) * exp F(z), where F weighs the taps of a chain of all-pass sections by b(1..).
An exponential is a Padé approximant: five copies of F in a feedback loop. It holds only for a
small F, so the filter is two approximants of exp F/2 in a row. (The usual pair, b(1) and the rest,
is uneven: variance-restored speech takes the second to the edge of stability.)
"""

import numpy as np

from hts_py.arrays import FloatArray, kernel
from hts_py.errors import HtsError
from hts_py.signal.all_pass import LANES, advance_chains

Five = tuple[float, float, float, float, float]

# The approximant of order 5, modified to spread its error evenly.
PADE = (0.4999391, 0.1107098, 0.01369984, 0.0009564853, 0.00003041721)
# Its error is under 0.5 dB for exponents up to this size. It is unstable from 7.65.
PADE_RANGE = 6.2
LARGEST_COEFFICIENT = 50  # over 400 dB; it bounds the passes, and keeps the output finite


def mlsa_filter(
    excitation: FloatArray, spectrum: FloatArray, warping: float, period: int
) -> FloatArray:
    """Return (frames * period,) excitation filtered by (frames, coefficients) mel-cepstra.

    Coefficients move linearly from one frame's centre to the next. A spectrum too steep for two
    approximants passes through them n times, as exp F = (exp F/n)^n.
    """
    if len(excitation) != len(spectrum) * period:
        raise ValueError(f"{len(excitation)} samples are not {len(spectrum)} frames of {period}")
    if not abs(warping) < 1:
        raise HtsError(f"the warping is {warping}.", "Keep it between -1 and 1.")
    check_spectrum(spectrum)
    coefficients = _filter_coefficients(spectrum, warping)
    needed = _largest_exponent(coefficients, warping) / (2 * PADE_RANGE)
    passes = max(1, int(np.ceil(needed)))
    coefficients /= 2 * passes
    samples = np.array(excitation, np.float64)
    for _ in range(passes):
        _filter_twice(samples, coefficients, float(warping), period)
    return samples


def check_spectrum(spectrum: FloatArray) -> None:
    if not (np.abs(spectrum) < LARGEST_COEFFICIENT).all():
        raise HtsError(
            "the spectrum is not finite, or far beyond that of any sound.",
            "Check the voice, and lower the postfilter or the GV weight.",
        )


def _filter_coefficients(spectrum: FloatArray, warping: float) -> FloatArray:
    """Return (frames, at least 2) b(m) = c(m) - warping * b(m + 1)."""
    frames, size = spectrum.shape
    coefficients = np.zeros((max(size, 2), frames))
    coefficients[:size] = spectrum.T
    for m in reversed(range(size - 1)):
        coefficients[m] -= warping * coefficients[m + 1]
    return np.ascontiguousarray(coefficients.T)


def _largest_exponent(coefficients: FloatArray, warping: float) -> float:
    """Return the largest |F| over all frames and frequencies."""
    size = coefficients.shape[1]
    delay = np.exp(-1j * np.linspace(0, np.pi, 32 * (size // 16 + 1)))  # in warped frequency
    basis = (delay + warping) * delay ** np.arange(size - 1)[:, None]
    parts = (part.astype(np.float32) for part in (coefficients, basis.real, basis.imag))
    return _largest_response(*parts)


@kernel
def _largest_response(coefficients: FloatArray, cosines: FloatArray, sines: FloatArray) -> float:
    taps, bins = cosines.shape
    real, imaginary = np.empty(bins, np.float32), np.empty(bins, np.float32)
    largest = np.zeros(bins, np.float32)
    for frame in range(len(coefficients)):
        real[:] = 0
        imaginary[:] = 0
        for tap in range(taps):
            weight = coefficients[frame, tap + 1]
            for k in range(bins):
                real[k] += weight * cosines[tap, k]
                imaginary[k] += weight * sines[tap, k]
        for k in range(bins):
            largest[k] = max(largest[k], real[k] * real[k] + imaginary[k] * imaginary[k])
    return np.sqrt(largest.max())


@kernel
def _filter_twice(
    samples: FloatArray, coefficients: FloatArray, warping: float, period: int
) -> None:
    """Filter in place. F delays by a sample, so all ten of its copies advance together."""
    frames, size = coefficients.shape
    b, slope, state = np.empty(size), np.empty(size), np.zeros((size, LANES))
    first = second = (0.0, 0.0, 0.0, 0.0, 0.0)
    for frame in range(frames):
        following = min(frame + 1, frames - 1)
        for m in range(size):
            b[m] = coefficients[frame, m]
            slope[m] = (coefficients[following, m] - b[m]) / period
        gain, growth = np.exp(2 * b[0]), np.exp(2 * slope[0])
        for sample in range(frame * period, (frame + 1) * period):
            outputs = advance_chains(state, b, warping, first + second)
            halfway, first = _close_loop(gain * samples[sample], outputs[:5])
            samples[sample], second = _close_loop(halfway, outputs[5:])
            gain *= growth
            for m in range(size):
                b[m] += slope[m]


@kernel
def _close_loop(value: float, outputs: Five) -> tuple[float, Five]:
    """Return an approximant's output and the next inputs to its copies of F, from theirs."""
    odd = PADE[0] * outputs[0] + PADE[2] * outputs[2] + PADE[4] * outputs[4]
    even = PADE[1] * outputs[1] + PADE[3] * outputs[3]
    fed_back = value + odd - even
    return fed_back + odd + even, (fed_back, outputs[0], outputs[1], outputs[2], outputs[3])
