"""Dynamic features."""

import numpy as np

from hts_py.arrays import FloatArray

Windows = tuple[tuple[float, ...], ...]

STANDARD_WINDOWS: Windows = ((1.0,), (-0.5, 0.0, 0.5), (1.0, -2.0, 1.0))


def with_deltas(statics: FloatArray, windows: Windows = STANDARD_WINDOWS) -> FloatArray:
    """Turn (frames, size) into float32 (frames, windows x size).

    The first and last frames are repeated. A window that touches a NaN gives NaN.
    """
    frames, reach = len(statics), max(map(len, windows)) // 2
    padded = statics.take(np.arange(-reach, frames + reach), axis=0, mode="clip")
    blocks = []
    for window in windows:
        start = reach - len(window) // 2
        block = window[0] * padded[start : start + frames]
        for shift, tap in enumerate(window[1:], start + 1):
            block += tap * padded[shift : shift + frames]
        blocks.append(block)
    return np.concatenate(blocks, axis=1, dtype=np.float32)
