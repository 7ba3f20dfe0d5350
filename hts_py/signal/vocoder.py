"""From features to a waveform."""

from hts_py.arrays import FloatArray
from hts_py.formats.audio import FULL_SCALE
from hts_py.signal.excitation import excite
from hts_py.signal.features import Features
from hts_py.signal.mlsa import mlsa_filter


def vocode(features: Features, seed: int = 0) -> FloatArray:
    """Return (frames * period,) samples. 1.0 is full scale, and peaks may pass it."""
    framing = features.framing
    samples = mlsa_filter(
        excite(features, seed), features.spectrum, framing.warping, framing.period
    )
    samples /= FULL_SCALE
    return samples
