"""The first model: one HSMM a phone, started from the labels' times."""

from dataclasses import replace

import numpy as np

from hts_py.hsmm.durations import GeometricDurations
from hts_py.hsmm.emissions import Spread
from hts_py.hsmm.model import DURATION, Hsmm
from hts_py.linguistics.layout import centre_phone
from hts_py.training.passes import reestimate, run_pass
from hts_py.training.settings import ModelSettings
from hts_py.training.tied_model import STREAMS, TiedModel
from hts_py.training.training_set import TrainingSet
from hts_py.training.workers import Workers

FIRST_MARGIN = 25  # frames by which the first free pass may move a labelled edge


def train_monophones(
    data: TrainingSet, shape: ModelSettings, passes: int, workers: Workers
) -> TiedModel:
    states = shape.states
    names, phones = np.unique(list(map(centre_phone, data.labels)), return_inverse=True)
    sizes = {name: frames.shape[1] for name, frames in data.examples[0].observations().items()}
    leaves = dict.fromkeys(sizes, phones[:, None] * states + np.arange(states))
    leaves[DURATION] = phones[:, None]

    # With each phone cut evenly there is one path, so any model gathers the right statistics.
    ends = np.concatenate([example.ends for example in data.examples])[:, None]
    lengths = np.concatenate([np.diff(e.ends, prepend=0) for e in data.examples])[:, None]
    even = ends - lengths + lengths * np.arange(1, states + 1) // states
    means = np.full((len(names), states), 2.0)
    flat = Hsmm(
        {name: STREAMS[name].flat(means.size, Spread.unit(size)) for name, size in sizes.items()},
        GeometricDurations(means, means),
    )
    windows = np.stack((even, even), axis=-1).astype(np.int32)
    statistics, _, _ = run_pass(flat, leaves, windows, data, workers, margin=0)
    spreads = {name: STREAMS[name].spread(statistics[name]) for name in sizes}
    model = TiedModel(shape.duration, spreads, statistics, leaves, windows)

    # The states settle inside their labelled phones before the phones' edges may move.
    inside = windows.copy()
    inside[:, :-1, 0], inside[:, :-1, 1] = ends - lengths, ends
    model = reestimate(replace(model, windows=inside), data, workers, "within labels", margin=0)
    model = reestimate(model, data, workers, "monophones", FIRST_MARGIN)
    for _ in range(passes - 1):
        model = reestimate(model, data, workers, "monophones")
    return model
