"""Several voices measured on the same utterances."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from hts_py.arrays import FloatArray
from hts_py.corpus.recordings import Recording
from hts_py.errors import HtsError, warn
from hts_py.evaluation.intervals import Estimate, estimate
from hts_py.evaluation.measures import Scores, render_corpus, summarise
from hts_py.formats.files import PathLike
from hts_py.formats.markup import html_table
from hts_py.synthesis.controls import Controls
from hts_py.synthesis.voice import Voice

# Each measure's title, and the decimals that it is shown with.
TITLES = {
    "mcd_db": ("Distortion (dB)", 2),
    "variance_ratio": ("Variance ratio", 2),
    "f0_mean_error_cents": ("F0 error (cents)", 1),
    "voicing_error_pct": ("Voicing errors (%)", 1),
    "duration_rmse_ms": ("Duration RMSE (ms)", 1),
}
SPECTRAL = ("mcd_db", "variance_ratio")
UNLIKE = (
    "The voices differ in rate, frame or warping, and each is measured at its own, "
    "so their distortions and variance ratios cannot be compared."
)


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """Mappings are by the name of the voice. The first voice is the baseline."""

    corpus: Path
    controls: Controls
    voices: Mapping[str, Voice]
    recordings: list[Recording]
    totals: Mapping[str, FloatArray]  # (recordings, columns), see `Comparison.totals`
    phone_counts: Mapping[str, Counter[str]]
    phone_distortions: Mapping[str, Mapping[str, float]]  # dB
    left_out: Mapping[str, HtsError]  # by recording

    @property
    def scores(self) -> dict[str, Scores]:
        return {name: summarise(totals) for name, totals in self.totals.items()}

    @cached_property
    def estimates(self) -> dict[str, dict[str, Estimate]]:
        """Each measure, with its interval."""
        return {name: estimate(totals) for name, totals in self.totals.items()}

    @cached_property
    def differences(self) -> dict[str, dict[str, Estimate]]:
        """Each later voice less the first, in the measures in which they can be compared."""
        (first, *others), differences = self.voices, {}
        for name in others:
            alike = self.voices[name].framing == self.voices[first].framing
            found = estimate(self.totals[name], self.totals[first])
            differences[name] = {
                key: it for key, it in found.items() if alike or key not in SPECTRAL
            }
        return differences

    @property
    def unlike(self) -> bool:
        return len({voice.framing for voice in self.voices.values()}) > 1

    def rows(self) -> list[dict[str, str]]:
        """Return a table in words: a row a voice, then a row a difference."""
        first = next(iter(self.voices))
        groups = [(name, own, "") for name, own in self.estimates.items()]
        groups += [(f"{name} - {first}", own, "+") for name, own in self.differences.items()]
        return [
            {"voice": name} | {key: " ".join(worded(key, own.get(key), sign)) for key in TITLES}
            for name, own, sign in groups
        ]

    def __repr__(self) -> str:
        return f"<Evaluation: {', '.join(self.voices)} on {len(self.recordings)} utterances>"

    def _repr_html_(self) -> str:
        head = ["", *(title for title, _ in TITLES.values())]
        caption = f"{len(self.recordings)} utterances, with 95% intervals"
        return html_table(caption, [head, *(row.values() for row in self.rows())])


def compare(voices: Mapping[str, Voice], corpus: PathLike, *, gv: bool = True) -> Evaluation:
    """Measure named voices on those of a corpus's utterances that all of them can say."""
    if not voices:
        raise HtsError("There is no voice to measure.", 'Give them by name: {"mine": voice}.')
    controls, recordings = Controls(gv=gv), []
    left_out: dict[str, HtsError] = {}
    totals: dict[str, list[FloatArray]] = {name: [] for name in voices}
    counts: dict[str, Counter[str]] = {name: Counter() for name in voices}
    sums: dict[str, dict[str, FloatArray]] = {
        name: defaultdict(lambda: np.zeros(2)) for name in voices
    }
    for recording, made in render_corpus([*voices.values()], Path(corpus), controls, left_out):
        recordings.append(recording)
        for name, it in zip(voices, (rendition.comparison for rendition in made), strict=True):
            totals[name].append(it.totals)
            counts[name].update(it.phones)
            parts = np.split(it.distortions, it.lengths.cumsum()[:-1])
            for phone, part in zip(it.phones, parts, strict=True):
                sums[name][phone] += part.sum(), len(part)
    distortions = {
        name: {phone: float(total / frames) for phone, (total, frames) in own.items() if frames}
        for name, own in sums.items()
    }
    rows = {name: np.array(own) for name, own in totals.items()}
    evaluation = Evaluation(
        Path(corpus), controls, dict(voices), recordings, rows, counts, distortions, left_out
    )
    if evaluation.unlike:
        warn(UNLIKE)
    return evaluation


def worded(measure: str, found: Estimate | None, sign: str = "") -> tuple[str, ...]:
    """Return a value and, if it has one, its interval. A `sign` of "+" marks differences."""
    if found is None:
        return ("n/a",)
    value, *ends = (
        f"{x:{sign}.{TITLES[measure][1]}f}" for x in (found.value, *(found.interval or ()))
    )
    return (value, f"[{', '.join(ends)}]") if ends else (value,)
