"""Counting errors as HTK's HResults does, and how sure a difference is (Bisani and Ney, 2004)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hts_py.arrays import IntArray
from hts_py.bootstrap import percentile_interval, resampled_sums
from hts_py.errors import HtsError

SUBSTITUTION, GAP = 10, 7
SPEAKERS_TO_RESAMPLE = 10  # with fewer, utterances are drawn instead

Pair = tuple[str, str]  # said, then heard; "" for the missing side of a deletion or an insertion


def pair_up(said: Sequence[str], heard: Sequence[str]) -> list[Pair]:
    """Return the cheapest alignment.

    >>> pair_up("cat", "at")
    [('c', ''), ('a', 'a'), ('t', 't')]
    """
    gaps, others = GAP * np.arange(len(heard) + 1), np.array(list(heard), object)
    costs = np.empty((len(said) + 1, len(gaps)), np.int32)
    costs[0] = gaps
    for i, token in enumerate(said):
        row = costs[i] + GAP
        row[1:] = np.minimum(row[1:], costs[i, :-1] + SUBSTITUTION * (others != token))
        costs[i + 1] = np.minimum.accumulate(row - gaps) + gaps
    pairs, i, j = [], len(said), len(heard)
    while i or j:
        differ = i and j and said[i - 1] != heard[j - 1]
        if i and j and costs[i, j] == costs[i - 1, j - 1] + SUBSTITUTION * differ:
            pairs.append((said[i := i - 1], heard[j := j - 1]))
        elif i and costs[i, j] == costs[i - 1, j] + GAP:
            pairs.append((said[i := i - 1], ""))
        else:
            pairs.append(("", heard[j := j - 1]))
    return pairs[::-1]


@dataclass(frozen=True)
class Scores:
    """A test's utterances, each with its speaker and its alignment."""

    speakers: list[str]
    alignments: list[list[Pair]]

    @cached_property
    def counts(self) -> IntArray:
        """(utterances, 4) tokens said, substitutions, deletions and insertions."""
        counts = np.zeros((len(self.alignments), 4), np.int64)
        for row, pairs in zip(counts, self.alignments, strict=True):
            for said, heard in pairs:
                row += bool(said), "" != said != heard != "", not heard, not said
        return counts

    @property
    def accuracy(self) -> float:
        said, *errors = self.counts.sum(axis=0).tolist()
        return 100 * (said - sum(errors)) / max(said, 1)

    def figures(self) -> dict[str, float]:
        said, substitutions, deletions, insertions = self.counts.sum(axis=0).tolist()
        return {
            "accuracy_pct": self.accuracy,
            "correct_pct": 100 * (said - substitutions - deletions) / max(said, 1),
            "count": said,
            "substitutions": substitutions,
            "deletions": deletions,
            "insertions": insertions,
        }

    def by_speaker(self) -> dict[str, "Scores"]:
        found = {speaker: Scores([], []) for speaker in sorted(set(self.speakers))}
        for speaker, pairs in zip(self.speakers, self.alignments, strict=True):
            found[speaker].speakers.append(speaker)
            found[speaker].alignments.append(pairs)
        return found

    def confusions(self) -> Counter[Pair]:
        return Counter(pair for pairs in self.alignments for pair in pairs)

    def interval(self, baseline: "Scores | None" = None) -> tuple[float, float]:
        """Return the 95% bootstrap interval of the accuracy, or of its gain over a baseline."""
        said, errors = self.counts[:, 0], self.counts[:, 1:].sum(axis=1)
        if baseline and not np.array_equal(said, baseline.counts[:, 0]):
            cause = "The two systems were not scored on the same utterances."
            raise HtsError(cause, "Compare models of one language, with one lexicon.")
        gains = (baseline.counts[:, 1:].sum(axis=1) if baseline else said) - errors
        names, blocks = np.unique(self.speakers, return_inverse=True)
        if len(names) >= SPEAKERS_TO_RESAMPLE:
            said, gains = np.bincount(blocks, said), np.bincount(blocks, gains)
        gained, tokens = resampled_sums(np.column_stack((gains, said))).T
        return percentile_interval(100 * gained / np.maximum(tokens, 1))
