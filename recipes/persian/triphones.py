"""Accuracy of context-dependent systems, ML against MAP (Ahadi). See docs/recognition.md.

Writes OUTPUT.csv and OUTPUT.png. With a lexicon it scores words, with no grammar; else phones.
"""

import logging
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hts_py.recognition.settings import MapSettings
from hts_py.recognition.study import Study, study_parser, studying
from hts_py.recognition.systems import System
from hts_py.recognition.tuning import tune

# As in the paper: plain HMMs, plain ML updates, and no language model.
SETTINGS = {
    "model.duration": "geometric",
    "training.variance_prior": 0,
    "decoding.bigram_weight": 0,
    "decoding.phone_duration_weight": 0,
    "decoding.duration_weight": 1,
}


def compare(study: Study, unit: str, mixtures: list[int], taus: list[float]) -> None:
    course, settings, results, tunings = study.course, study.course.settings, {}, {}

    def score(name: str, system: System, against: str = "", tau: float | None = None) -> None:
        recogniser, size = course.recogniser(system), system.trainer.components
        # Tuning takes longer than testing, so one system tunes for those compared with it.
        if against in ("", "monophones") and name != "right biphones":
            tunings[name] = tunings.get(name) or tune(
                recogniser, study.tuning, unit, course.workers
            )
        decoding = tunings.get(name) or tunings.get(against) or tunings["left biphones"]
        results[name, size] = recogniser.scores(study.test, unit, course.workers, decoding)
        row = {
            "system": name,
            "mixtures": size,
            "tau": tau,
            "states": len(np.unique(system.trainer.table[..., :-1])),
            "penalty": decoding.word_penalty if unit == "word" else decoding.insertion_penalty,
            "against": against,
        }
        study.record("", row, results[name, size], results.get((against, size)))
        plot(study.tables[""], unit).savefig(study.path(".png"), dpi=80)

    monophones = course.monophones(study.training).with_durations(settings.model.duration)
    score("monophones", monophones)
    left, right = monophones.biphones("left"), monophones.biphones("right")
    score("left biphones", left, "monophones")
    score("right biphones", right, "monophones")
    untied_ml = monophones.ml_triphones()
    score("untied ML", untied_ml, "monophones")
    untied_map = monophones.map_triphones(left, right, settings.map)
    score("untied MAP", untied_map, "untied ML", settings.map.tau)
    tied = {
        "tied ML": untied_ml.agglomerated(settings.tying),
        "tied MAP": untied_map.agglomerated(settings.tying),
        "tree": monophones.tree_triphones(course.classes, settings.tying),
    }

    def score_tied() -> None:
        for name, system in tied.items():
            tau = settings.map.tau if "MAP" in name else None
            score(name, system, "monophones" if name == "tied ML" else "tied ML", tau)

    score_tied()
    for prior, tau in [("fixed", settings.map.tau), *(("refreshed", tau) for tau in taus)]:
        system = monophones.map_triphones(left, right, MapSettings(tau=tau, prior=prior))
        score(f"untied MAP, {prior} prior", system, "untied ML", tau)
    grown = monophones
    for size in mixtures:
        score("monophones", grown := grown.grown(size))
        tied = {name: system.grown(size) for name, system in tied.items()}
        score_tied()


def plot(rows: list[dict[str, Any]], unit: str) -> Figure:
    figure = Figure((12, 5), layout="constrained")
    single, grown = figure.subplots(1, 2)
    own = [row for row in rows if int(row["mixtures"]) == 1]
    values, low, high = np.array([[r["accuracy_pct"], r["low"], r["high"]] for r in own], float).T
    names = [row["system"] + (f", τ = {float(row['tau']):g}" if row["tau"] else "") for row in own]
    single.errorbar(values, names, xerr=np.abs([values - low, high - values]), fmt="o")
    single.set(xlabel=f"{unit} accuracy, %, with 95% interval", title="One Gaussian a state")
    single.invert_yaxis()
    for name in ("monophones", "tied ML", "tied MAP", "tree"):
        own = [row for row in rows if row["system"] == name]
        sizes = [str(row["mixtures"]) for row in own]
        grown.plot(sizes, [float(row["accuracy_pct"]) for row in own], "o-", label=name)
    grown.set(xlabel="Gaussians a state", ylabel=f"{unit} accuracy, %", title="Mixtures")
    grown.legend()
    return figure


def main() -> None:
    parser = study_parser(__doc__)
    parser.add_argument("--mixtures", type=int, nargs="*", default=[2, 4, 8], help="besides 1")
    parser.add_argument(
        "--taus", type=float, nargs="*", default=[2, 10, 20], help="besides map.tau"
    )
    given = parser.parse_args()
    with studying(given, SETTINGS) as study:
        unit = "word" if study.course.language.lexicon else "phone"
        compare(study, unit, sorted(given.mixtures), given.taus)


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s", level=logging.INFO)
    main()
