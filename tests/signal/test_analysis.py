import numpy as np
import pytest
import soxr

from hts_py.signal.analysis import Analysis, analyse, mel_cepstral_basis
from hts_py.signal.features import Framing
from hts_py.signal.libraries import pysptk
from hts_py.signal.vocoder import vocode

ANALYSIS = Analysis(Framing.for_rate(16000), 35, "rapt", 110, 300)


@pytest.mark.parametrize("warping", [0.0, 0.31, 0.55])
def test_the_basis_agrees_with_pysptk(warping):
    cepstrum = np.random.default_rng(0).normal(size=80) / np.arange(1, 81)
    log_power = np.fft.rfft(cepstrum, 1024).real
    expected = pysptk.sp2mc(np.exp(log_power), 34, warping)
    np.testing.assert_allclose(
        log_power @ mel_cepstral_basis(513, 35, warping), expected, atol=1e-9
    )


def test_analysis_repeats_and_ignores_a_dc_offset(recording, features):
    assert features.spectrum.dtype == features.log_f0.dtype == np.float32
    np.testing.assert_array_equal(analyse(recording, ANALYSIS).spectrum, features.spectrum)
    shifted = analyse(recording + 0.2, ANALYSIS)
    np.testing.assert_allclose(shifted.spectrum, features.spectrum, atol=1e-3)


@pytest.mark.parametrize("length", [0, 10, 8000, 170001])
def test_digital_silence_is_unvoiced_faint_noise(length):
    silence = analyse(np.zeros(length), ANALYSIS)
    assert silence.spectrum.shape == (-(-length // 80), 35)
    assert np.isnan(silence.log_f0).all()
    assert (np.abs(silence.spectrum) < 4).all()
    assert (np.abs(vocode(silence)) < 1e-4).all()


def test_a_click_is_loudest_in_the_frame_centred_on_it():
    click = np.zeros(4000)
    click[20 * 80] = 0.5
    level = analyse(click, ANALYSIS).spectrum[:, 0]
    assert level.argmax() == 20


@pytest.mark.parametrize(
    ("rate", "coefficients"), [(8000, 25), (16000, 35), (44100, 60), (48000, 35)]
)
def test_copy_synthesis_keeps_level_spectrum_and_pitch(recording, rate, coefficients):
    analysis = Analysis(Framing.for_rate(rate), coefficients, "rapt", 110, 300)
    samples = soxr.resample(recording, 16000, rate)
    natural = analyse(samples, analysis)
    copy = vocode(natural)
    made = analyse(copy, analysis)
    assert abs(20 * np.log10(copy.std() / samples.std())) < 1.5
    assert abs(copy.mean()) < 0.1 * copy.std()
    distance = np.linalg.norm((made.spectrum - natural.spectrum)[:, 1:], axis=1)
    assert 10 * np.sqrt(2) / np.log(10) * distance.mean() < 4
    assert np.nanmean(np.abs(made.log_f0 - natural.log_f0)) * 1200 / np.log(2) < 30


def test_a_high_f0_floor_does_not_change_unvoiced_frames():
    low, high = (
        analyse(np.zeros(2000), Analysis(ANALYSIS.framing, 35, "rapt", *f0_range))
        for f0_range in [(110, 300), (1000, 1500)]
    )
    np.testing.assert_array_equal(high.spectrum, low.spectrum)
