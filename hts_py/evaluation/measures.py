"""How far a voice is from held-out recordings.

The voice speaks each utterance with the recording's own phone durations, and its waveform is
analysed as the recording is. So the vocoder counts, and any kind of voice can be measured.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hts_py.arrays import FloatArray
from hts_py.corpus.annotations import find_pauses, read_timed_contexts
from hts_py.corpus.recordings import Recording, find_recordings
from hts_py.errors import HtsError, warn
from hts_py.formats.audio import read_audio
from hts_py.formats.labels import Label
from hts_py.progress import tracked
from hts_py.signal.analysis import Analysis, analyse
from hts_py.signal.pitch import speaker_f0_range, survey_f0
from hts_py.synthesis.controls import Controls
from hts_py.synthesis.voice import Voice
from hts_py.training.alignment.corpus import with_times
from hts_py.training.workers import workplace

COEFFICIENTS = 25  # c0 is left out of the distortion
DECIBELS = 10 * np.sqrt(2) / np.log(10)


@dataclass(frozen=True)
class Scores:
    """Pauses are left out of every measure."""

    utterances: int
    mcd_db: float
    variance_ratio: float  # of the mel-cepstra, synthetic over natural; muffled speech is low
    f0_mean_error_cents: float | None  # where both are voiced, if anywhere
    voicing_error_pct: float
    duration_rmse_ms: float


@dataclass(frozen=True)
class Comparison:
    """One utterance. The first axis of a pair is natural, then synthetic."""

    cepstra: FloatArray  # (2, frames, coefficients)
    log_f0: FloatArray  # (2, frames)
    durations: FloatArray  # (2, phones) seconds


def evaluate(voice: Voice, corpus: str | os.PathLike[str], *, gv: bool = True) -> Scores:
    """Measure a voice on a corpus. One with only text is aligned first."""
    with workplace(None, None) as (work, workers):
        recordings, left_out = with_times(
            find_recordings(Path(corpus)), voice.language, work, workers
        )
    for name, fault in left_out.items():
        warn(f"Left out {name}. {fault}")
    comparisons = []
    for recording in tracked(recordings, len(recordings), "Scoring"):
        try:
            comparisons.append(compare(voice, recording, Controls(gv=gv)))
        except HtsError as error:
            warn(f"Left out {recording.id}. {recording.blame(error)}")
    if not comparisons:
        raise HtsError("has nothing that can be scored.", "See the warnings above.", Path(corpus))
    return summarise(comparisons)


def compare(voice: Voice, recording: Recording, controls: Controls) -> Comparison:
    labels = read_timed_contexts(recording, voice.language, voice.phone_map)
    framing, spoken = voice.framing, ~find_pauses(labels, voice.language)
    samples, _ = read_audio(recording.audio, framing.rate)
    analysis = Analysis(
        framing, COEFFICIENTS, "rapt", *speaker_f0_range(survey_f0(samples, framing))
    )
    made = voice.render(labels, replace(controls, natural_durations=True))
    pair = analyse(samples, analysis), analyse(made.samples, analysis)
    edges = np.rint(_times(labels)[spoken] / framing.seconds).astype(int)
    frames = np.array([frame for start, end in edges for frame in range(start, end)], int)
    if len(frames) < 2:
        raise HtsError("has no speech to score.", "Check its labels.")
    free = voice.render(labels, controls).labels
    return Comparison(
        np.stack([side.spectrum[:, 1:].take(frames, axis=0, mode="clip") for side in pair]),
        np.stack([side.log_f0.take(frames, mode="clip") for side in pair]),
        np.stack([np.diff(_times(side))[spoken, 0] for side in (labels, free)]),
    )


def summarise(comparisons: Sequence[Comparison]) -> Scores:
    cepstra = np.concatenate([each.cepstra for each in comparisons], axis=1)
    log_f0 = np.concatenate([each.log_f0 for each in comparisons], axis=1)
    durations = np.concatenate([each.durations for each in comparisons], axis=1)
    variances = np.mean([each.cepstra.var(axis=1) for each in comparisons], axis=0)
    voiced = ~np.isnan(log_f0)
    cents = 1200 / np.log(2) * np.abs(log_f0[1] - log_f0[0])[voiced.all(axis=0)]
    return Scores(
        utterances=len(comparisons),
        mcd_db=float(DECIBELS * np.linalg.norm(cepstra[1] - cepstra[0], axis=1).mean()),
        variance_ratio=float(np.exp(np.log(variances[1] / variances[0]).mean())),
        f0_mean_error_cents=float(cents.mean()) if len(cents) else None,
        voicing_error_pct=float(100 * np.mean(voiced[0] != voiced[1])),
        duration_rmse_ms=float(1000 * np.sqrt(np.mean((durations[1] - durations[0]) ** 2))),
    )


def _times(labels: Sequence[Label]) -> FloatArray:
    return np.array([(label.start, label.end) for label in labels])
