"""A phone's model as an hmmlearn model."""

from typing import TYPE_CHECKING

import numpy as np

from hts_py.errors import HtsError
from hts_py.formats.labels import Label
from hts_py.hsmm.durations import GeometricDurations
from hts_py.synthesis.voice import Voice

if TYPE_CHECKING:
    from hmmlearn.hmm import GaussianHMM

EXIT_MEAN = 1e4  # far from any speech
EXIT_VARIANCE = 1 / (2 * np.pi)  # so that its density at its mean is one


def to_hmmlearn(voice: Voice, label: Label | str) -> "GaussianHMM":
    """Return a left-to-right HMM of a full-context label's mel-cepstra and their deltas.

    Durations become self-transitions with the same means. hmmlearn has no way to end a sequence,
    so one more state stands for having left the phone: append its mean, `means_[-1]`, to the
    frames, and `score` gives the likelihood that they are exactly one whole phone.
    """
    try:
        from hmmlearn.hmm import GaussianHMM
    except ImportError:
        raise HtsError("hmmlearn is not installed.", 'pip install "hts-py[hmmlearn]"') from None
    # Boosted trees ask how long the neighbours are, so give the phone two like itself.
    labels = [Label(label) if isinstance(label, str) else label] * 3
    durations = voice.predict_durations(labels)
    lengths = np.rint(durations.means.sum(axis=1)).astype(int)
    states = durations.means.shape[1]
    densities = voice.predict(labels, lengths).streams["spectrum"].states
    means, variances = (it[states : 2 * states] for it in (densities.means, densities.variances))
    staying = GeometricDurations(durations.means, durations.variances).staying[1]

    model = GaussianHMM(states + 1, "diag", init_params="")
    model.n_features = means.shape[1]
    model.startprob_ = np.eye(states + 1)[0]
    model.transmat_ = np.diag([*staying, 1]) + np.diag(1 - staying, 1)
    model.means_ = np.pad(means, ((0, 1), (0, 0)), constant_values=EXIT_MEAN)
    model.covars_ = np.pad(variances, ((0, 1), (0, 0)), constant_values=EXIT_VARIANCE)
    return model
