"""P(graphone | context) as a back-off tree. An SEHMM and a joint n-gram differ only in slots."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hts_py.arrays import IntArray
from hts_py.text.g2p.graphones import GRAPHONE, LETTER, OUTPUT, TAIL, Slot

COST_STEP = 0.1  # nats: a cost is -log P in these steps, and fits a byte
FARTHEST = 32  # the largest offset of a slot


@dataclass(frozen=True)
class Table:
    """A tree whose every level adds a slot to the context. Nodes are stored level by level."""

    slots: list[Slot]
    backward: bool  # reads from the last letter to the first
    weight: float  # of its log probability in a reading's score
    symbols: IntArray  # (nodes,) what the slot holds; rising among siblings
    children: IntArray  # (nodes,) how many
    entries: IntArray  # (nodes,) how many
    back_off: IntArray  # (nodes,) the cost of a graphone with no entry, on top of the parent's
    graphones: IntArray  # (entries,) rising within a node
    costs: IntArray  # (entries,)

    def stored(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def check(self, graphones: int) -> None:
        """Raise ValueError unless a kernel can walk this tree within its arrays."""
        check_reading(self.slots, self.backward, self.weight)
        by_node = self.symbols, self.children, self.entries, self.back_off
        arrays = *by_node, self.graphones, self.costs
        if not (
            all(it.ndim == 1 and it.dtype.kind == "u" and it.itemsize <= 2 for it in arrays)
            and all(len(it) == int(self.children.sum()) + 1 for it in by_node)
            and len(self.graphones) == len(self.costs) == self.entries.sum()
            and self.graphones.max() < graphones
        ):
            raise ValueError("a table's arrays do not fit together")


def check_reading(slots: list[Slot], backward: bool, weight: float) -> None:
    if not (isinstance(backward, bool) and 0 < weight <= 100 and len(slots) <= 4 * FARTHEST):
        raise ValueError("a direction, a weight or a context is impossible")
    for offset, view in slots:
        known = view == LETTER or (view in (OUTPUT, GRAPHONE, TAIL) and offset < 0)
        if not (type(offset) is type(view) is int and abs(offset) <= FARTHEST and known):
            raise ValueError("a context is impossible")


def quantised(probabilities: np.ndarray) -> IntArray:
    costs = -np.log(np.maximum(probabilities, 1e-30)) / COST_STEP
    return np.clip(np.rint(costs), 0, 255).astype(np.uint8)


def sehmm_slots(left: int, right: int, outputs: int) -> list[Slot]:
    """Return the context of an m-n-l SEHMM, nearest first: back-off drops it from the end."""
    slots = [(0, LETTER)]
    for distance in range(1, max(left, right, outputs) + 1):
        if distance <= right:
            slots.append((distance, LETTER))
        if distance <= min(left, outputs):
            slots.append((-distance, GRAPHONE))
        elif distance <= max(left, outputs):
            slots.append((-distance, LETTER if distance <= left else OUTPUT))
    return slots


def joint_slots(order: int) -> list[Slot]:
    """Return the context of a joint-sequence n-gram, which predicts the letter too."""
    return [(-distance, GRAPHONE) for distance in range(1, order)]
