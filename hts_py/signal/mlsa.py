"""The mel log spectrum approximation filter (Imai, 1983; Fukada et al., 1992).

H(z) = exp b(0) * exp F1(z) * exp F2(z), where F1 is the b(1) term and F2 the rest of a chain of
all-pass sections. Each exponential is a Padé approximant: five copies of F in a feedback loop.
"""

import numpy as np

from hts_py.arrays import FloatArray, kernel

# The approximant of order 5, modified to spread its error evenly up to |F| = 6.
PADE = (0.4999391, 0.1107098, 0.01369984, 0.0009564853, 0.00003041721)
# Its error is under 0.3 dB up to here. It is unstable from 7.65.
PADE_RANGE = 6.0
MOST_PASSES = 8


def mlsa_filter(
    excitation: FloatArray, spectrum: FloatArray, warping: float, period: int
) -> FloatArray:
    """Return (frames * period,) excitation filtered by (frames, coefficients) mel-cepstra.

    Coefficients move linearly from one frame's centre to the next. A spectrum too steep for the
    approximant is applied in n passes, as exp F = (exp F/n)^n.
    """
    if len(excitation) != len(spectrum) * period:
        raise ValueError(f"{len(excitation)} samples are not {len(spectrum)} frames of {period}")
    coefficients = filter_coefficients(spectrum, warping)
    passes = max(1, int(np.ceil(largest_exponent(coefficients, warping) / PADE_RANGE)))
    coefficients /= passes
    samples = excitation.astype(np.float64)
    for _ in range(passes):
        _filter(samples, coefficients, float(warping), period)
    return samples


def filter_coefficients(spectrum: FloatArray, warping: float) -> FloatArray:
    """Return (frames, at least 2) b(m) = c(m) - warping * b(m + 1)."""
    frames, size = spectrum.shape
    coefficients = np.zeros((max(size, 2), frames))
    coefficients[:size] = spectrum.T
    for m in reversed(range(size - 1)):
        coefficients[m] -= warping * coefficients[m + 1]
    return np.ascontiguousarray(coefficients.T)


def largest_exponent(coefficients: FloatArray, warping: float) -> float:
    """Return the largest |F1| or |F2| over all frames and frequencies."""
    size = coefficients.shape[1]
    delay = np.exp(-1j * np.linspace(0, np.pi, 2 * size))  # in warped frequency
    basis = (delay + warping) * delay ** np.arange(-1, size - 1)[:, None]
    first = np.abs(coefficients[:, 1]).max(initial=0) * (1 + abs(warping))
    return max(first, _largest_second(coefficients, basis.real.copy(), basis.imag.copy()))


@kernel
def _largest_second(coefficients: FloatArray, cosines: FloatArray, sines: FloatArray) -> float:
    size, bins = cosines.shape
    largest = 0.0
    real, imaginary = np.empty(bins), np.empty(bins)
    for frame in range(len(coefficients)):
        real[:] = 0
        imaginary[:] = 0
        for m in range(2, size):
            weight = coefficients[frame, m]
            for k in range(bins):
                real[k] += weight * cosines[m, k]
                imaginary[k] += weight * sines[m, k]
        for k in range(bins):
            largest = max(largest, real[k] ** 2 + imaginary[k] ** 2)
    return np.sqrt(largest)


@kernel
def _filter(samples: FloatArray, coefficients: FloatArray, warping: float, period: int) -> None:
    """Filter in place. Each copy of F hears the one before it a sample late, so all five advance
    together, written out in scalars: the processor overlaps their all-pass chains."""
    frames, size = coefficients.shape
    scale = 1 - warping * warping
    b, slope = np.empty(size), np.empty(size)
    first_inputs, first_state = np.zeros(5), np.zeros(5)
    chain = np.zeros((size, 5))
    in0 = in1 = in2 = in3 = in4 = 0.0
    for frame in range(frames):
        following = min(frame + 1, frames - 1)
        for m in range(size):
            b[m] = coefficients[frame, m]
            slope[m] = (coefficients[following, m] - b[m]) / period
        gain, growth = np.exp(b[0]), np.exp(slope[0])
        for sample in range(frame * period, (frame + 1) * period):
            odd = even = 0.0
            for copy in range(4, -1, -1):
                first_state[copy] = scale * first_inputs[copy] + warping * first_state[copy]
                output = b[1] * first_state[copy]
                if copy < 4:
                    first_inputs[copy + 1] = output
                if copy % 2:
                    even += PADE[copy] * output
                else:
                    odd += PADE[copy] * output
            first_inputs[0] = gain * samples[sample] + odd - even
            value = first_inputs[0] + odd + even

            old0, old1, old2, old3, old4 = (
                chain[1, 0],
                chain[1, 1],
                chain[1, 2],
                chain[1, 3],
                chain[1, 4],
            )
            new0 = chain[1, 0] = scale * in0 + warping * old0
            new1 = chain[1, 1] = scale * in1 + warping * old1
            new2 = chain[1, 2] = scale * in2 + warping * old2
            new3 = chain[1, 3] = scale * in3 + warping * old3
            new4 = chain[1, 4] = scale * in4 + warping * old4
            out0 = out1 = out2 = out3 = out4 = 0.0
            for m in range(2, size):
                weight = b[m]
                new0, old0 = old0 + warping * (chain[m, 0] - new0), chain[m, 0]
                new1, old1 = old1 + warping * (chain[m, 1] - new1), chain[m, 1]
                new2, old2 = old2 + warping * (chain[m, 2] - new2), chain[m, 2]
                new3, old3 = old3 + warping * (chain[m, 3] - new3), chain[m, 3]
                new4, old4 = old4 + warping * (chain[m, 4] - new4), chain[m, 4]
                chain[m, 0], chain[m, 1], chain[m, 2] = new0, new1, new2
                chain[m, 3], chain[m, 4] = new3, new4
                out0 += weight * new0
                out1 += weight * new1
                out2 += weight * new2
                out3 += weight * new3
                out4 += weight * new4
            odd = PADE[0] * out0 + PADE[2] * out2 + PADE[4] * out4
            even = PADE[1] * out1 + PADE[3] * out3
            in0, in1, in2, in3, in4 = value + odd - even, out0, out1, out2, out3
            samples[sample] = in0 + odd + even

            gain *= growth
            for m in range(size):
                b[m] += slope[m]
