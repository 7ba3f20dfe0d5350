"""Cutting text into sentences of words."""

import re
import unicodedata

from hts_py.errors import HtsError
from hts_py.linguistics.phrases import PHRASE_MARKS, QUOTES, SENTENCE_MARKS

_LETTERS = rf"[^\s\-{re.escape(PHRASE_MARKS + QUOTES)}]+"
# A word, with its inner apostrophes and hyphens; a mark; or hyphens typed for a dash.
_TOKEN = re.compile(
    rf"({_LETTERS}(?:['’-]{_LETTERS})*)|([{re.escape(PHRASE_MARKS)}])|--+|(?<!\S)-(?!\S)"
)


def split_sentences(text: str) -> list[list[str]]:
    """Return each sentence's words, each with the phrase punctuation that follows it.

    >>> split_sentences('"Well," he said. Go!')
    [['Well,', 'he', 'said.'], ['Go!']]
    """
    sentences: list[list[str]] = []
    for paragraph in re.split(r"\n\s*\n", unicodedata.normalize("NFC", text)):
        words: list[str] = []
        finished = True
        for word, mark in _TOKEN.findall(paragraph):
            if word:
                _check_letters(word)
                if finished:
                    sentences.append(words := [])
                words.append(word)
                finished = False
            elif words:
                words[-1] += mark or "—"
                finished = finished or words[-1][-1] in SENTENCE_MARKS
    if not sentences:
        raise HtsError("There are no words to say.", "Give some text.")
    return sentences


def _check_letters(word: str) -> None:
    for character in word:
        if unicodedata.category(character)[0] not in "LM" and character not in "'’-\u200c":
            raise HtsError(
                f"Cannot read {character!r} (U+{ord(character):04X}) in {word[:40]!r}.",
                "Write numbers and symbols out as words.",
            )
