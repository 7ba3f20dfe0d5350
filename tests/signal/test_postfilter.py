import numpy as np

from hts_py.signal.libraries import pysptk
from hts_py.signal.postfilter import sharpen


def test_it_equals_the_definition_on_filter_coefficients(features):
    spectrum = features.spectrum[::20].astype(np.float64)
    b = pysptk.mc2b(spectrum, 0.42)
    b[:, 1] -= 0.4 * 0.42 * b[:, 2]
    b[:, 2:] *= 1.4
    expected = pysptk.b2mc(b, 0.42)
    before, after = (pysptk.mc2e(cepstra, 0.42, 1024) for cepstra in (spectrum, expected))
    expected[:, 0] += np.log(before / after) / 2
    np.testing.assert_allclose(sharpen(spectrum, 0.42, 0.4), expected, atol=1e-5)


def test_beta_zero_changes_nothing(features):
    np.testing.assert_array_equal(sharpen(features.spectrum, 0.42, 0), features.spectrum)
