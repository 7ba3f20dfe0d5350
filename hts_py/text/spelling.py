"""Spelling correction against a lexicon."""

from collections.abc import Callable, Iterator


def correct(word: str, alphabet: str, is_known: Callable[[str], bool]) -> str:
    """Return a known word one slip away, or the word itself. Short words have too many."""
    if len(word) < 4 or is_known(word):
        return word
    return next(filter(is_known, _neighbours(word, alphabet)), word)


def _neighbours(word: str, alphabet: str) -> Iterator[str]:
    """Yield the likelier slips first. Typists seldom get the first letter wrong."""
    cuts = [(word[:i], word[i:]) for i in (*range(1, len(word) + 1), 0)]
    yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in cuts if len(tail) > 1)
    yield from (head + tail[1:] for head, tail in cuts if head and head[-1] == tail[:1])
    yield from (head + head[-1] + tail for head, tail in cuts if head)
    for head, tail in cuts:
        yield from (head + letter + tail for letter in alphabet)
    for head, tail in cuts:
        yield from (head + letter + tail[1:] for letter in alphabet if tail)
    yield from (head + tail[1:] for head, tail in cuts if tail)
