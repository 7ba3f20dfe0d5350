"""Word and phone error against a lexicon."""

from collections.abc import Callable, Mapping, Sequence

from hts_py.errors import HtsError


def error_rates(
    read: Callable[[str], list[str]], lexicon: Mapping[str, Sequence[Sequence[str]]]
) -> dict[str, float]:
    """Score each word against the nearest of its listed readings."""
    if not lexicon:
        raise HtsError("The lexicon has no words.", "List a word, a tab and its phones a line.")
    wrong = edits = phones = 0
    for word, readings in lexicon.items():
        said = read(word)
        distance, length = min((_edit_distance(said, it), len(it)) for it in readings)
        wrong, edits, phones = wrong + (distance > 0), edits + distance, phones + length
    return {
        "words": len(lexicon),
        "wer_pct": 100 * wrong / len(lexicon),
        "per_pct": 100 * edits / phones,
    }


def _edit_distance(said: Sequence[str], listed: Sequence[str]) -> int:
    if said == listed:
        return 0
    row = list(range(len(listed) + 1))
    for i, phone in enumerate(said, 1):
        above, row = row, [i]
        for j, other in enumerate(listed):
            row.append(min(above[j] + (phone != other), above[j + 1] + 1, row[j] + 1))
    return row[-1]
