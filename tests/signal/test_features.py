import pytest

from hts_py.signal.features import Framing
from hts_py.signal.libraries import pysptk


def test_the_usual_rates_get_the_settings_of_hts():
    assert Framing.for_rate(8000) == Framing(8000, 40, 0.31)
    assert Framing.for_rate(16000) == Framing(16000, 80, 0.42)
    assert Framing.for_rate(48000) == Framing(48000, 240, 0.55)


@pytest.mark.parametrize("rate", [11025, 22050, 24000, 32000, 44100, 96000])
def test_other_rates_get_the_warping_that_best_fits_the_mel_scale(rate):
    framing = Framing.for_rate(rate)
    assert framing.warping == pytest.approx(pysptk.util.mcepalpha(rate), abs=0.011)
    assert framing.seconds == pytest.approx(0.005, rel=0.003)


@pytest.mark.parametrize(("samples", "frames"), [(0, 0), (1, 1), (80, 1), (81, 2)])
def test_a_part_of_a_frame_counts(samples, frames):
    assert len(Framing.for_rate(16000).times(samples)) == frames
