"""Graphones: a letter with the phones that it gives, which are its output."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hts_py.arrays import IntArray

EDGE = 0  # the graphone, the letter and the output that stand on either side of a word
LETTER, OUTPUT, GRAPHONE = range(3)  # the views: what a context sees of a graphone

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
        """(3, graphones): the number of each one's letter, of its output, and its own."""
        letters = {letter: index for index, letter in enumerate(self.spans)}
        outputs = {it: index for index, it in enumerate(sorted({it for _, it in self.pairs}), 1)}
        rows = [(letters[it], outputs[said], index) for index, (it, said) in enumerate(self.pairs)]
        rows[EDGE] = EDGE, EDGE, EDGE
        return np.ascontiguousarray(np.array(rows, np.int32).T)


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
