import subprocess

import numpy as np
import pytest
from scipy.signal import welch

from hts_py.formats.audio import read_audio
from hts_py.signal.features import Features, Framing
from hts_py.signal.postfilter import sharpen
from hts_py.signal.vocoder import vocode


@pytest.fixture
def engine(data, program, tmp_path):
    """A function from hts_engine's options to its features and samples for one sentence."""
    voice = data.parent / "peers" / "hts-slt.htsvoice"
    labels = data / "slt" / "hts-labels" / "dev" / "arctic_b0440.lab"

    def speak(*options):
        outputs = ["-om", "spectrum", "-of", "log_f0", "-ow", "speech.wav"]
        command = [program("hts_engine"), "-m", voice, "-g", "-12", *options, *outputs, labels]
        subprocess.run(command, cwd=tmp_path, check=True)
        spectrum = np.fromfile(tmp_path / "spectrum", np.float32).reshape(-1, 35)
        log_f0 = np.fromfile(tmp_path / "log_f0", np.float32)
        features = Features(Framing.for_rate(16000), spectrum, np.where(log_f0 < 0, np.nan, log_f0))
        return features, read_audio(tmp_path / "speech.wav")[0] * 10 ** (12 / 20)

    return speak


def test_each_band_is_as_loud_as_from_hts_engine(engine):
    features, theirs = engine()
    ours = vocode(features)
    assert len(ours) == len(theirs)
    ratio = welch(ours, nperseg=32)[1] / welch(theirs, nperseg=32)[1]
    assert np.abs(10 * np.log10(ratio)).max() < 1


def test_the_postfilter_is_that_of_hts_engine(engine):
    plain, sharpened = engine()[0].spectrum, engine("-b", "0.3")[0].spectrum
    np.testing.assert_allclose(sharpen(plain, 0.42, 0.3), sharpened, atol=2e-3)


def test_a_heavily_sharpened_spectrum_keeps_its_level(features):
    sharpened = Features(features.framing, sharpen(features.spectrum, 0.42, 1), features.log_f0)
    assert vocode(sharpened).std() == pytest.approx(vocode(features).std(), rel=0.5)
