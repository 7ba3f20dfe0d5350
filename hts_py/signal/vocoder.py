"""From features to a waveform."""

from dataclasses import replace

import numpy as np

from hts_py.arrays import FloatArray
from hts_py.formats.audio import FULL_SCALE
from hts_py.signal.aperiodicity import mixing_filters
from hts_py.signal.excitation import excite
from hts_py.signal.features import Features
from hts_py.signal.mlsa import mlsa_filter


def vocode(features: Features, seed: int = 0) -> FloatArray:
    """Return (frames * period,) samples. 1.0 is full scale, and peaks may pass it."""
    framing, spectrum = features.framing, features.spectrum
    if features.aperiodicity is not None:
        taps, restoring = mixing_filters(features.aperiodicity, framing, spectrum.shape[1])
        features = replace(features, low_pass=taps)
        spectrum = spectrum + restoring * ~np.isnan(features.log_f0)[:, None]
    samples = mlsa_filter(excite(features, seed), spectrum, framing.warping, framing.period)
    return samples / FULL_SCALE
