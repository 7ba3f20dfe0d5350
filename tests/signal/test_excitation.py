import numpy as np
import pytest

from hts_py.signal.excitation import excite
from hts_py.signal.features import Features, Framing


def source(f0, low_pass=None, seed=0, rate=16000):
    spectrum = np.zeros((len(f0), 1))
    return excite(Features(Framing.for_rate(rate), spectrum, np.log(f0), low_pass), seed)


@pytest.mark.parametrize("f0", [np.nan, 70, 313.7])
@pytest.mark.parametrize("rate", [8000, 11025, 48000])
def test_power_is_one(f0, rate):
    assert np.square(source(np.full(1000, f0), rate=rate)).mean() == pytest.approx(1, rel=0.02)


def test_pulses_keep_a_period_that_is_not_whole_samples():
    pulses = np.flatnonzero(source(np.full(200, 313.7)))
    assert np.abs(pulses - np.arange(len(pulses)) * 16000 / 313.7).max() <= 0.5


def test_voicing_covers_the_samples_nearest_its_frames():
    samples = source(np.array([np.nan, 100, 100, 100, np.nan]))
    np.testing.assert_array_equal(np.flatnonzero(samples[40:280]), [0, 160])
    assert samples[:40].all()
    assert samples[280:].all()


def test_mixed_excitation_is_filtered_pulses_plus_the_complement_of_noise():
    taps = np.random.default_rng(0).normal(size=31)
    f0 = np.linspace(100, 200, 50)
    pulses, noise = source(f0), source(f0 * np.nan)
    expected = np.convolve(pulses, taps, "same") + noise - np.convolve(noise, taps, "same")
    np.testing.assert_allclose(source(f0, np.tile(taps, (50, 1))), expected, atol=1e-9)


def test_the_seed_decides_the_noise():
    f0 = np.full(3, np.nan)
    np.testing.assert_array_equal(source(f0, seed=1), source(f0, seed=1))
    assert not np.array_equal(source(f0, seed=1), source(f0, seed=2))
