"""Results on stdout."""

import json
from collections.abc import Mapping, Sequence
from typing import Any


def print_figures(figures: Mapping[str, Any], as_json: bool) -> None:
    rounded = {key: round(x, 3) if isinstance(x, float) else x for key, x in figures.items()}
    if as_json:
        print(json.dumps(rounded))
        return
    width = max(map(len, rounded))
    for key, value in rounded.items():
        print(f"{key:{width}}  {value}")


def print_table(rows: Sequence[Mapping[str, Any]]) -> None:
    """Print rows that share their keys, in columns."""
    lines = [list(rows[0]), *(["" if x is None else str(x) for x in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
