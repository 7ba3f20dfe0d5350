"""Phone HSMMs for alignment and recognition, and the graphs that they search."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hts_py.arrays import FloatArray, IntArray
from hts_py.hsmm.durations import Durations
from hts_py.hsmm.mixtures import GaussianMixtures
from hts_py.hsmm.viterbi import StateGraph, viterbi

PAUSE = 0  # the first phone; it is also the context of an utterance's ends
LONGEST_STATE = 200  # frames. A longer silence is several pauses


class Edge(NamedTuple):
    """A phone that leads from one junction to another."""

    source: int
    target: int
    phone: int
    weight: float = 0.0  # log
    tag: int = -1  # the caller's own, such as the word


@dataclass(frozen=True)
class PhoneGraph:
    """What may be said. Paths run from junction 0 to any of `finals`."""

    edges: Sequence[Edge]
    finals: Collection[int]

    @classmethod
    def loop(cls, phones: int, weight: float = 0.0) -> "PhoneGraph":
        """Any phone after any other."""
        return cls([Edge(0, 0, phone, weight) for phone in range(phones)], {0})


class Segment(NamedTuple):
    edge: Edge
    start: int
    ends: tuple[int, ...]  # of its states


@dataclass(frozen=True)
class Decoding:
    score: float
    segments: list[Segment]
    frame_scores: FloatArray  # (frames,) log emission densities


@dataclass(frozen=True)
class PhoneModels:
    """`table[left, phone, right]` holds the leaf of each state, then that of the durations.

    The table's axis for a context that does not matter has length 1.
    """

    table: IntArray
    emissions: GaussianMixtures
    durations: Durations

    @cached_property
    def log_durations(self) -> FloatArray:
        """(leaves x states, longest) log probabilities, each row summing to one."""
        reach = np.minimum(np.ceil(self.durations.reach), LONGEST_STATE).reshape(-1, 1)
        table = self.durations.log_densities(int(reach.max())).reshape(len(reach), -1)
        table[np.arange(table.shape[1]) >= reach] = -np.inf
        return table - np.logaddexp.reduce(table, axis=1, keepdims=True)


def leaves_in_context(table: IntArray, phones: IntArray) -> IntArray:
    """Return the rows of a table for one utterance's phones."""
    left, right = np.append(PAUSE, phones[:-1]), np.append(phones[1:], PAUSE)
    return table[left % table.shape[0], phones, right % table.shape[2]]


class Decoder:
    """A phone graph, expanded into states for each context that the models tell apart."""

    def __init__(self, models: PhoneModels, graph: PhoneGraph) -> None:
        self._emissions = models.emissions
        self._edges: list[Edge] = []  # for each state
        leaves: list[int] = []
        rows: list[int] = []
        opens: list[bool] = []
        arcs: list[tuple[int, int, float]] = []  # junction j is ~j until the states are counted
        junctions: dict[object, int] = defaultdict(lambda: ~len(junctions))
        junctions.update(start=~0, end=~1)
        states = models.table.shape[3] - 1
        for edge, (*own, durations), sources, targets in _in_context(models.table, graph):
            first, last = len(leaves), len(leaves) + states - 1
            leaves += own
            rows += range(durations * states, (durations + 1) * states)
            opens += [True] + [False] * (states - 1)
            self._edges += [edge] * states
            arcs += [(junctions[key], first, edge.weight) for key in sources]
            arcs += [(state, state + 1, 0.0) for state in range(first, last)]
            arcs += [(last, junctions[key], 0.0) for key in targets]
        table = np.array(arcs)
        links = table[:, :2].astype(np.int64)
        links = np.where(links < 0, len(leaves) + ~links, links)
        order = np.argsort(links[:, 0], kind="stable")
        self._graph = StateGraph(
            leaves=np.array(leaves),
            durations=np.array(rows),
            opens=np.array(opens),
            closes=np.full(len(leaves), -1),
            arc_offsets=links[order, 0].searchsorted(np.arange(len(leaves) + len(junctions) + 1)),
            arc_targets=links[order, 1],
            arc_weights=table[order, 2],
            log_durations=models.log_durations,
            log_phone_durations=np.zeros((1, 1)),
        )

    def decode(self, frames: FloatArray, beam: float) -> Decoding | None:
        """Return the best path, if there is one. A beam that loses every path is widened."""
        for width in (beam, 4 * beam, 16 * beam):
            if path := viterbi(self._graph, self._emissions, frames, width):
                break
        else:
            return None
        firsts = np.flatnonzero(self._graph.opens[path.states]).tolist()
        ends = path.ends.tolist()
        segments = [
            Segment(
                self._edges[path.states[first]],
                ends[first - 1] if first else 0,
                tuple(ends[first:last]),
            )
            for first, last in zip(firsts, [*firsts[1:], None], strict=True)
        ]
        return Decoding(path.score, segments, path.frame_scores)


def _in_context(
    table: IntArray, graph: PhoneGraph
) -> list[tuple[Edge, tuple[int, ...], list[object], list[object]]]:
    """Return each edge once for every model it can take, with the junctions on its two sides.

    A junction is split by the phones before and after it, as far as the models care.
    """
    lefts, _, rights, _ = table.shape
    before, after = (
        defaultdict(set, {0: {PAUSE}}),
        defaultdict(set, {j: {PAUSE} for j in graph.finals}),
    )
    for edge in graph.edges:
        before[edge.target].add(edge.phone % lefts)
        after[edge.source].add(edge.phone % rights)
    found = []
    for edge in graph.edges:
        shared = defaultdict(list)  # left contexts that give one model for the same right ones
        following = sorted(after[edge.target])
        for left in sorted(before[edge.source]):
            by_model = defaultdict(list)
            for right, model in zip(
                following, table[left, edge.phone, following].tolist(), strict=True
            ):
                by_model[tuple(model)].append(right)
            for model, own in by_model.items():
                shared[model, tuple(own)].append(left)
        for (model, own_rights), own_lefts in shared.items():
            sources: list[object] = [(edge.source, it, edge.phone % rights) for it in own_lefts]
            targets: list[object] = [(edge.target, edge.phone % lefts, it) for it in own_rights]
            sources += ["start"] * (edge.source == 0 and PAUSE in own_lefts)
            targets += ["end"] * (edge.target in graph.finals and PAUSE in own_rights)
            found.append((edge, model, sources, targets))
    return found
