import numpy as np
import pytest

from hts_py.formats.audio import read_audio
from hts_py.signal.analysis import Analysis, analyse
from hts_py.signal.features import Framing
from hts_py.signal.libraries import pysptk
from hts_py.signal.mel_cepstra import from_log_power, mel_cepstra, usual_coefficients
from hts_py.signal.vocoder import vocode

ANALYSIS = Analysis(Framing.for_rate(16000), 35, "rapt", 110, 300)


@pytest.mark.parametrize("warping", [0.0, 0.31, 0.55])
def test_the_basis_agrees_with_pysptk(warping):
    cepstrum = np.random.default_rng(0).normal(size=80) / np.arange(1, 81)
    log_power = np.fft.rfft(cepstrum, 1024).real
    expected = pysptk.sp2mc(np.exp(log_power), 34, warping)
    np.testing.assert_allclose(log_power @ from_log_power(513, 35, warping), expected, atol=1e-9)


def test_analysis_repeats_and_ignores_a_dc_offset(recording, features):
    assert features.spectrum.dtype == features.log_f0.dtype == np.float32
    np.testing.assert_array_equal(analyse(recording, ANALYSIS).spectrum, features.spectrum)
    shifted = analyse(recording + 0.2, ANALYSIS)
    np.testing.assert_allclose(shifted.spectrum, features.spectrum, atol=1e-3)


@pytest.mark.parametrize("length", [100, 8000, 170001])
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


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize(("speaker", "floor", "louder"), [("bdl", 65, 1), ("slt", 110, 4.5)])
def test_copy_synthesis_keeps_level_spectrum_and_pitch(data, rate, speaker, floor, louder):
    # The envelope of a high voice peaks at its first harmonics, so pulses come out louder.
    framing = Framing.for_rate(rate)
    analysis = Analysis(framing, usual_coefficients(framing), "rapt", floor, 300)
    samples, _ = read_audio(data / speaker / "dev/arctic_b0440.flac", rate)
    natural = analyse(samples, analysis)
    copy = vocode(natural)
    made = analyse(copy, analysis)
    assert -1 < 20 * np.log10(copy.std() / samples.std()) < louder
    assert abs(copy.mean()) < 0.1 * copy.std()
    distance = np.linalg.norm((made.spectrum - natural.spectrum)[:, 1:], axis=1)
    assert 10 * np.sqrt(2) / np.log(10) * distance.mean() < 4
    assert np.nanmean(np.abs(made.log_f0 - natural.log_f0)) * 1200 / np.log(2) < 30


def test_mel_cepstra_are_near_those_of_sptks_newton_method(recording):
    signal = recording * 32768 + np.random.default_rng(0).normal(0, 0.3, len(recording))
    window = np.blackman(401)[:-1] / np.linalg.norm(np.blackman(401))
    frames = np.arange(10, 680, 7)
    padded = [np.pad(signal[80 * t - 200 : 80 * t + 200] * window, (0, 112)) for t in frames]
    expected = np.array([pysptk.mcep(frame, 34, 0.42) for frame in padded])
    gap = mel_cepstra(signal, ANALYSIS.framing, 35)[frames] - expected
    assert 10 * np.sqrt(2) / np.log(10) * np.linalg.norm(gap, axis=1).mean() < 0.3
