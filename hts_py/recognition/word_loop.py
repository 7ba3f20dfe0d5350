"""The graph in which a recogniser may hear any run of words."""

from collections.abc import Iterable

from hts_py.hsmm.phone_models import PAUSE, Edge, PhoneGraph


def word_loop(readings: Iterable[tuple[int, ...]]) -> PhoneGraph:
    """Any word after any other, with a pause, a one-state pause or nothing between them.

    Junction 0 lies between words. Words share their beginnings and their last phones, so that
    each is expanded for the neighbouring words only once. A word weighs -1, in thirds: a penalty
    paid all at once would push a new word out of the beam.
    """
    junctions: dict[object, int] = {(): 0}
    # The one-state pause has a cost, or the closure of a plosive would pass for it.
    edges = dict.fromkeys([Edge(0, 0, PAUSE), Edge(0, 0, PAUSE, -0.5, brief=True)])
    for phones in readings:
        inner: list[object] = [phones[:length] for length in range(1, len(phones) - 1)]
        stops = [(), *inner, *phones[1:][-1:], ()]
        numbers = [junctions.setdefault(stop, len(junctions)) for stop in stops]
        paying = [0, max(len(phones) - 2, 0), len(phones) - 1]
        for index, phone in enumerate(phones):
            edges[Edge(numbers[index], numbers[index + 1], phone, -paying.count(index) / 3)] = None
    return PhoneGraph(list(edges), {0})
