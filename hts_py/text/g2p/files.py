"""The text files that letter-to-sound learns from."""

import math
from pathlib import Path

from hts_py.errors import HtsError
from hts_py.formats.lexicon import parse_lexicon
from hts_py.formats.text import parse_table, read_text

LARGEST_COUNT = 1e15


def read_lexicon(path: Path) -> dict[str, list[list[str]]]:
    try:
        lexicon = parse_lexicon(read_text(path))
    except HtsError as error:
        raise error.at(path) from None
    if not lexicon:
        raise HtsError("has no words.", "Write a word, a tab and its phones on each line.", path)
    return lexicon


def read_counts(path: Path) -> dict[str, float]:
    """Read a word, a tab and how often it occurs, a line each."""
    counts: dict[str, float] = {}
    for line, (word, *rest) in parse_table(read_text(path)):
        try:
            (count,) = map(float, rest)
        except ValueError:
            count = math.nan
        if not 0 <= count <= LARGEST_COUNT:
            remedy = "Write a word, a tab, then how many times it occurs."
            raise HtsError("is not a word and its count.", remedy, path, f"line {line}")
        counts[word] = counts.get(word, 0) + count
    return counts
