"""Lexicons: a word, a tab, and its phones with spaces between them."""

from collections.abc import Callable

from hts_py.errors import HtsError
from hts_py.formats.text import parse_table


def parse_lexicon(text: str, key: Callable[[str], str] = str) -> dict[str, list[list[str]]]:
    """Return each word's readings, in the file's order, under `key(word)`."""
    lexicon: dict[str, list[list[str]]] = {}
    for line, cells in parse_table(text):
        if cells[0].startswith("#"):
            continue
        if len(cells) != 2 or len(cells[0].split()) != 1:
            remedy = "Write a word, a tab, then its phones with spaces between them."
            raise HtsError("is not a word and its phones.", remedy, place=f"line {line}")
        lexicon.setdefault(key(cells[0]), []).append(cells[1].split())
    return lexicon
