import numpy as np
import pytest

from hts_py.signal.mfcc import mfcc


def test_mfccs_follow_the_htk_books_formulas():
    samples = np.random.default_rng(0).normal(0, 0.1, 1600)
    samples -= samples.mean()
    emphasised, rows = samples[1:] - 0.97 * samples[:-1], []
    edges = np.linspace(0, 2595 * np.log10(1 + 8000 / 700), 28)
    mels = 2595 * np.log10(1 + np.fft.rfftfreq(512, 1 / 16000) / 700)
    for frame in (3, 6):
        start = 160 * frame + 80 - 200 - 1
        power = np.abs(np.fft.rfft(emphasised[start : start + 400] * np.hamming(400), 512)) ** 2
        bands = [power @ np.interp(mels, edges[j : j + 3], [0, 1, 0]) for j in range(26)]
        cosines = np.cos(np.pi / 26 * np.outer(np.arange(1, 13), np.arange(26) + 0.5))
        rows.append(np.sqrt(2 / 26) * cosines @ np.log(bands))
    found = mfcc(samples, 16000)
    np.testing.assert_allclose(found[3, 1:] - found[6, 1:], rows[0] - rows[1], atol=2e-3)
    np.testing.assert_allclose(mfcc(samples / 50 + 0.2, 16000), found, atol=1e-4)


@pytest.mark.parametrize("length", [1, 100, 22050])
def test_digital_silence_has_finite_features(length):
    found = mfcc(np.zeros(length), 22050)
    assert found.shape == (max(1, round(length / 220.5)), 13)
    assert np.isfinite(found).all()
