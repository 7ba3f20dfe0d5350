import numpy as np
import pytest
from scipy.ndimage import uniform_filter1d

from hts_py.errors import HtsError
from hts_py.signal.libraries import pysptk
from hts_py.signal.mlsa import mlsa_filter


def test_speech_agrees_with_pysptk_sample_by_sample(features):
    # Smoothed, as generated spectra are: the two structures differ when coefficients jump.
    spectrum = uniform_filter1d(features.spectrum.astype(np.float64), 7, axis=0)[100:200]
    noise = np.random.default_rng(0).normal(size=100 * 80)
    b = pysptk.mc2b(spectrum, 0.42)
    moving = np.stack([np.interp(np.arange(8000), np.arange(100) * 80, row) for row in b.T], 1)
    delay = pysptk.mlsadf_delay(34, 5)
    expected = [
        pysptk.mlsadf(x * np.exp(row[0]), row, 0.42, 5, delay)
        for x, row in zip(noise, moving, strict=True)
    ]
    error = mlsa_filter(noise, spectrum, 0.42, 80) - expected
    assert error.std() < 0.05 * np.std(expected)


@pytest.mark.parametrize(("size", "warping"), [(1, 0.42), (2, 0), (35, 0.42), (60, 0.55)])
@pytest.mark.parametrize("steepness", [0.5, 2, 4])
def test_the_response_is_the_spectrum_however_steep(decibels, size, warping, steepness):
    cepstrum = (
        steepness * np.random.default_rng(1).normal(size=size) / np.arange(1, size + 1) ** 0.8
    )
    impulse = np.eye(1, 2**14)[0]
    response = mlsa_filter(impulse, np.tile(cepstrum, (128, 1)), warping, 128)
    gain = 20 * np.log10(np.abs(np.fft.rfft(response)))
    np.testing.assert_allclose(gain, decibels(cepstrum, warping, len(gain)), atol=1)


def test_gain_peaks_at_the_centre_of_its_frame():
    samples = mlsa_filter(np.ones(240), np.array([[0.0], [1], [0]]), 0.42, 80)
    np.testing.assert_allclose(
        np.log(samples), np.interp(range(240), [0, 80, 160], [0, 1, 0]), atol=1e-9
    )


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e6])
def test_an_impossible_spectrum_is_refused(value):
    with pytest.raises(HtsError, match="spectrum"):
        mlsa_filter(np.ones(80), np.full((1, 35), value), 0.42, 80)
