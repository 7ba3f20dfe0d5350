from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import logsumexp

from hts_py.hsmm.durations import FAMILIES
from hts_py.hsmm.mixtures import GaussianMixtures
from hts_py.hsmm.phone_models import Decoder, Edge, PhoneGraph, PhoneModels, leaves_in_context

PHONES, STATES, LEAVES = 3, 2, 5


def random_models(random, family, contexts):
    table = random.integers(0, LEAVES, (contexts[0], PHONES, contexts[1], STATES + 1))
    shape = (LEAVES, 2, 2)
    weights = random.dirichlet([2, 2], LEAVES)
    emissions = GaussianMixtures(random.normal(size=shape), random.uniform(0.3, 2, shape), weights)
    means = random.uniform(1.2, 3, (LEAVES, STATES))
    return PhoneModels(
        table, emissions, FAMILIES[family](means, random.uniform(0.3, 9, means.shape))
    )


def walks(graph, junction, steps):
    """Every path through the graph of up to this many states."""
    if junction in graph.finals:
        yield []
    for edge in graph.edges:
        left = steps - (1 if edge.brief else STATES)
        if edge.source == junction and left >= 0:
            yield from ([edge, *rest] for rest in walks(graph, edge.target, left))


def exhaustive(models, graph, frames, weight=1):
    """Yield the score, the edges and the state ends of every path."""
    mixtures = models.emissions
    parts = stats.norm(mixtures.means, np.sqrt(mixtures.variances)).logpdf(frames[:, None, None])
    scores = logsumexp(parts.sum(-1), axis=-1, b=mixtures.weights)
    durations = np.pad(models.log_durations, ((0, 0), (0, len(frames))), constant_values=-np.inf)
    cuts = {count: [] for count in range(len(frames) + 1)}
    for marks in product((0, 1), repeat=len(frames) - 1):
        cuts[sum(marks) + 1].append(np.flatnonzero([*marks, 1]) + 1)
    for edges in filter(None, walks(graph, 0, len(frames))):
        kept = [state == STATES // 2 or not it.brief for it in edges for state in range(STATES)]
        if sum(kept) > len(frames):
            continue
        rows = leaves_in_context(models.table, np.array([edge.phone for edge in edges]))
        leaves, own = rows[:, :-1].ravel(), (rows[:, -1:] * STATES + np.arange(STATES)).ravel()
        leaves, own = leaves[kept], own[kept]
        for ends in cuts[len(leaves)]:
            lengths = np.diff(ends, prepend=0)
            score = scores[np.arange(len(frames)), np.repeat(leaves, lengths)].sum()
            score += weight * durations[own, lengths - 1].sum() + sum(it.weight for it in edges)
            yield score, edges, ends.tolist()


@settings(max_examples=120)
@given(
    st.integers(0, 10**6),
    st.sampled_from(list(FAMILIES)),
    st.tuples(*[st.sampled_from([1, PHONES])] * 2),
    st.integers(1, 8),
)
def test_the_decoder_equals_exhaustive_search(seed, family, contexts, length):
    random = np.random.default_rng(seed)
    models, frames = random_models(random, family, contexts), random.normal(size=(length, 2))
    links = [(0, 1), (1, 2), *random.integers(0, 3, (4, 2)).tolist()]
    edges = [Edge(*link, int(random.integers(PHONES)), -random.random()) for link in links]
    edges[-1] = edges[-1]._replace(brief=seed % 2 == 0)
    graph = PhoneGraph(edges, {2, int(random.integers(3))})
    found = Decoder(models, graph).decode(frames, beam=1e9)
    paths = [path for path in exhaustive(models, graph, frames) if path[0] > -np.inf]
    if not paths:
        assert found is None
        return
    best = max(score for score, _, _ in paths)
    assert found.score == pytest.approx(best, abs=1e-4)
    taken = [it.edge for it in found.segments], [end for it in found.segments for end in it.ends]
    assert taken in [(edges, ends) for score, edges, ends in paths if score > best - 1e-4]


@given(st.integers(0, 10**6), st.sampled_from(list(FAMILIES)), st.sampled_from([1, PHONES]))
def test_weights_and_a_bigram_equal_exhaustive_search(seed, family, rights):
    random = np.random.default_rng(seed)
    models, frames = random_models(random, family, (PHONES, rights)), random.normal(size=(7, 2))
    bigram, lengths = -3 * random.random((PHONES, PHONES)), -3 * random.random((PHONES, 5))
    decoder = Decoder(models, PhoneGraph.loop(PHONES, -1))
    plain, whole = [], {}
    for score, edges, ends in exhaustive(models, PhoneGraph.loop(PHONES, -0.5), frames, 2):
        phones = [edge.phone for edge in edges]
        plain.append(score + bigram[[0, *phones[:-1]], phones].sum())
        spans = np.diff(ends[STATES - 1 :: STATES], prepend=0).clip(max=5)
        whole[*phones, *ends] = plain[-1] + lengths[phones, spans - 1].sum()
    found = decoder.weighted(0.5, 2, None, bigram).decode(frames, 1e9)
    assert found.score == pytest.approx(max(plain), abs=1e-4)
    # Paths merge before a phone's length is known, so this search scores truly but may miss.
    found = decoder.weighted(0.5, 2, lengths, bigram).decode(frames, 1e9)
    ends = [end for it in found.segments for end in it.ends]
    taken = *(it.edge.phone for it in found.segments), *ends
    assert found.score == pytest.approx(whole[taken], abs=1e-4)


def test_a_beam_finds_the_same_path_in_a_long_utterance():
    random = np.random.default_rng(0)
    models, frames = random_models(random, "gamma", (PHONES, PHONES)), random.normal(size=(3000, 2))
    decoder = Decoder(models, PhoneGraph.loop(PHONES, -1))
    assert decoder.decode(frames, 30).score == pytest.approx(decoder.decode(frames, 1e9).score)
