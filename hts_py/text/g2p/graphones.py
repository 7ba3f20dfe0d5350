"""Graphones: a letter with the phones that it gives, which are its output."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hts_py.arrays import IntArray

EDGE = 0  # the graphone, the letter and the output that stand on either side of a word
# The views: what a context sees of a graphone. The tail is its phones after the first, which in
# Arabic script are the unwritten vowels.
LETTER, OUTPUT, GRAPHONE, TAIL = range(4)

Graphone = tuple[str, tuple[str, ...]]
Slot = tuple[int, int]  # one item of a context: its offset in reading order, and its view


@dataclass(frozen=True)
class Graphones:
    """The graphones of a model, sorted, so that those of a letter are neighbours."""

    pairs: Sequence[Graphone]  # the first is the edge, ("", ())

    @cached_property
    def spans(self) -> dict[str, tuple[int, int]]:
        """The first graphone of each letter, and the one after its last."""
        spans: dict[str, tuple[int, int]] = {}
        for index, (letter, _) in enumerate(self.pairs):
            spans[letter] = spans.get(letter, (index,))[0], index + 1
        return spans

    @cached_property
    def views(self) -> IntArray:
        """(views, graphones): what each view sees of each graphone, numbered in sorted order."""
        seen = [(letter, said, (letter, said), said[1:]) for letter, said in self.pairs[1:]]
        views = np.full((4, len(self.pairs)), EDGE, np.int32)
        for view, values in enumerate(zip(*seen, strict=True)):
            numbers = {value: number for number, value in enumerate(sorted(set(values)), 1)}
            views[view, 1:] = [numbers[value] for value in values]
        return views


def contexts(text: IntArray, views: IntArray, slots: Sequence[Slot]) -> IntArray:
    """Return (len(text) - 1, slots): what each graphone after the first sees; -1 past an edge.

    `text` is the graphones of many words, with an edge before, between and after them.
    """
    places, edges = np.arange(1, len(text)), np.flatnonzero(text == EDGE)
    following = np.searchsorted(edges, places)
    first, last = edges[following - 1], edges[following]
    seen = np.empty((len(places), len(slots)), np.int32)
    for column, (offset, view) in enumerate(slots):
        inside = (first <= places + offset) & (places + offset <= last)
        seen[:, column] = np.where(inside, views[view][text.take(places + offset, mode="clip")], -1)
    return seen
