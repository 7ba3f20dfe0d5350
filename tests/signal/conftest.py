import numpy as np
import pytest

from hts_py.formats.audio import read_audio
from hts_py.signal.analysis import Analysis, analyse
from hts_py.signal.features import Framing


@pytest.fixture(scope="session")
def recording(data):
    """A sentence by a woman, at 16 kHz."""
    return read_audio(data / "slt" / "dev" / "arctic_b0440.flac")[0]


@pytest.fixture(scope="session")
def features(recording):
    return analyse(recording, Analysis(Framing.for_rate(16000), 35, "rapt", 110, 300))


@pytest.fixture(scope="session")
def decibels():
    """A function from a mel-cepstrum to its gain at `bins` linear frequencies, by definition."""

    def gain(cepstrum, warping, bins):
        linear = np.linspace(0, np.pi, bins)
        warped = linear + 2 * np.arctan2(warping * np.sin(linear), 1 - warping * np.cos(linear))
        return 20 / np.log(10) * cepstrum @ np.cos(np.outer(np.arange(cepstrum.shape[-1]), warped))

    return gain
