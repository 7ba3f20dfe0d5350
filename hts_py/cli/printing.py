"""Results on stdout."""

import json
from collections.abc import Mapping
from typing import Any


def print_figures(figures: Mapping[str, Any], as_json: bool) -> None:
    rounded = {key: round(x, 3) if isinstance(x, float) else x for key, x in figures.items()}
    if as_json:
        print(json.dumps(rounded))
        return
    width = max(map(len, rounded))
    for key, value in rounded.items():
        print(f"{key:{width}}  {value}")
