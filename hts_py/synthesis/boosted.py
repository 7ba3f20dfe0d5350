"""Boosted trees that predict better means and durations than a voice's single trees do.

Besides the voice's questions they ask how long a phone and its neighbours are, since a hurried
phone falls short of its target. Variances, and whatever is exported, stay the single trees'.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hts_py.arrays import BoolArray, FloatArray, IntArray
from hts_py.tying.boosting import Ensemble
from hts_py.tying.trees import Trees

PHONE_LENGTH, STATE_SHARES, VOICING = "phone_length", "state_shares", "voicing"
LENGTHS = np.array([6, 8, 10, 12, 14, 17, 20, 24, 29, 35, 45, 60])  # frames
LENGTH_QUESTIONS = 3 * len(LENGTHS)  # numbered after the voice's own


def length_answers(lengths: IntArray) -> BoolArray:
    """Return, for one utterance, whether each phone, the last and the next are within LENGTHS."""
    padded = np.pad(lengths, 1)
    sides = padded[1:-1], padded[:-2], padded[2:]
    return np.hstack([side[:, None] <= LENGTHS for side in sides])


@dataclass(frozen=True)
class Boosted:
    """Ensembles by what they predict: one for a phone's length or its states' shares of it, and
    one a state for a stream's means or for voicing."""

    ensembles: Mapping[str, tuple[Ensemble, ...]]

    def __contains__(self, target: str) -> bool:
        return target in self.ensembles

    def predict(self, target: str, answers: BoolArray) -> FloatArray:
        """Return a row for each label and each of the target's ensembles in turn."""
        rows = np.stack([ensemble.predict(answers) for ensemble in self.ensembles[target]], axis=1)
        return rows.reshape(-1, rows.shape[2]).astype(np.float64)

    def content(self) -> dict[str, Any]:
        return {target: list(map(_packed, own)) for target, own in self.ensembles.items()}

    @classmethod
    def from_content(cls, content: dict[str, Any]) -> "Boosted":
        return cls({target: tuple(map(_unpacked, own)) for target, own in content.items()})

    def check(self, shapes: Mapping[str, tuple[int, int]], questions: int) -> None:
        """Hold each target to its number of ensembles and of dimensions."""
        for target, own in self.ensembles.items():
            if {(len(own), len(it.offset)) for it in own} != {shapes[target]}:
                raise ValueError(f"the boosted trees of {target} have the wrong shape")
            asked = questions + LENGTH_QUESTIONS * (target != PHONE_LENGTH)
            if any(it.trees.questions.max(initial=-1) >= asked for it in own):
                raise ValueError("a tree asks a question that is not there")


def _packed(ensemble: Ensemble) -> dict[str, Any]:
    """Store children as steps from the one before, which compress to almost nothing."""
    content = asdict(ensemble)
    links = ensemble.trees.children.ravel()
    steps = np.empty_like(links)
    for kind in (links >= 0, links < 0):
        steps[kind] = np.diff(links[kind], prepend=0)
    content["trees"] |= {"children": steps, "is_leaf": links < 0}
    return content


def _unpacked(content: dict[str, Any]) -> Ensemble:
    trees = content.pop("trees")
    links, is_leaf = trees.pop("children"), trees.pop("is_leaf").astype(bool)
    for kind in (is_leaf, ~is_leaf):
        links[kind] = np.cumsum(links[kind])
    return Ensemble(Trees(children=links.reshape(-1, 2), **trees), **content)
