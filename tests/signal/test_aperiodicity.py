from dataclasses import replace

import numpy as np
import pytest
import soxr
from scipy.signal import welch

from hts_py.signal.analysis import Analysis, analyse
from hts_py.signal.aperiodicity import band_aperiodicity, band_edges
from hts_py.signal.features import Features, Framing
from hts_py.signal.vocoder import vocode
from hts_py.signal.world import vocode_with_world


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize("share", [0.03, 0.3])
def test_a_known_share_of_noise_is_found_in_every_band(rate, share):
    framing, period = Framing.for_rate(rate), rate // 160
    pulses = np.sqrt(period) * (np.arange(rate) % period == 0)
    samples = np.sqrt(1 - share) * pulses + np.sqrt(share) * np.random.default_rng(0).normal(
        size=rate
    )
    f0 = np.full(len(framing.times(rate)), rate / period)
    f0[:10] = 0
    found = band_aperiodicity(samples, f0, framing)
    assert (found[:10] == 0).all()
    np.testing.assert_allclose(found[20:-20].mean(axis=0), 10 * np.log10(share), atol=1.5)


@pytest.mark.parametrize("vocoder", [vocode, vocode_with_world])
def test_mixing_keeps_a_flat_spectrum_flat(vocoder):
    bands = np.tile([-30.0, -10, -3, -1.5, 0], (600, 1))
    spectrum = np.tile([np.log(32768), 0, 0, 0, *[0] * 30], (600, 1))
    samples = vocoder(Features(Framing.for_rate(16000), spectrum, np.full(600, 5.3), None, bands))
    _, power = welch(samples, nperseg=32, detrend=False)
    np.testing.assert_allclose(10 * np.log10(power[2:-1] / 2), 0, atol=1)


@pytest.mark.parametrize("rate", [8000, 16000])
@pytest.mark.parametrize("vocoder", [vocode, vocode_with_world])
def test_copy_synthesis_is_nearer_the_recordings_aperiodicity_than_pulses_are(
    recording, rate, vocoder
):
    analysis = Analysis(Framing.for_rate(rate), 35, "rapt", 110, 300, aperiodicity=True)
    natural = analyse(soxr.resample(recording, 16000, rate), analysis)
    assert natural.aperiodicity.shape[1] == len(band_edges(rate)) - 1

    def distance(features):
        made = analyse(vocoder(features), analysis)
        assert np.nanmean(np.abs(made.log_f0 - natural.log_f0)) * 1200 / np.log(2) < 30
        both = ~np.isnan(made.log_f0 + natural.log_f0)
        return abs((made.aperiodicity - natural.aperiodicity)[both, -1].mean())

    assert distance(natural) < distance(replace(natural, aperiodicity=None))
