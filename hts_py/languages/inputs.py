"""Full-context labels from whatever the user has: TextGrids, label files, phones or text."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path

from hts_py.errors import HtsError
from hts_py.formats.labels import Label, read_labels
from hts_py.formats.textgrid import Interval, Tier, read_textgrid
from hts_py.languages.annotation import utterance_from_tiers
from hts_py.languages.language import LEXICON, Language, MarkedPhone
from hts_py.languages.sources import TEXTGRID, Source
from hts_py.languages.tiers import find_tiers
from hts_py.languages.timeline import close_gaps, read_phone
from hts_py.languages.words import WrittenWord, stretches, untimed_utterance
from hts_py.linguistics.contexts import full_labels
from hts_py.linguistics.layout import is_full_context
from hts_py.linguistics.phones import spell
from hts_py.linguistics.phrases import PHRASE_MARKS, bare
from hts_py.linguistics.utterance import Utterance
from hts_py.text.sentences import split_sentences


def read_contexts(
    source: Source | Path, language: Language | None, phone_map: Mapping[str, str] = {}
) -> list[Label]:
    """Return full-context labels, from time 0 and with no gaps if the file has times.

    A file that already holds full contexts keeps its names, and needs no language.
    """
    source = source if isinstance(source, Source) else Source(source.stem, source)
    path = source.path
    try:
        if path.suffix.lower() == TEXTGRID:
            grid = read_textgrid(path)
            tiers = find_tiers(grid)
            return full_labels(utterance_from_tiers(tiers, grid.end, _needed(language), phone_map))
        labels = source.labels or read_labels(path)
        if is_full_context(labels[0].name):
            return _checked_contexts(labels)
        return _contexts_from_mono(labels, _needed(language), phone_map)
    except HtsError as error:
        place = ", ".join(filter(None, (source.place, error.place)))
        raise HtsError(error.cause, error.remedy, error.path or path, place) from None


def _needed(language: Language | None) -> Language:
    if language is None:
        remedy = "Give a language with -l, or use full-context labels."
        raise HtsError("holds only phones, and their contexts depend on the language.", remedy)
    return language


def _intervals(labels: list[Label]) -> tuple[Interval, ...]:
    return tuple(
        Interval(start, end, name)
        for name, start, end, _ in labels
        if start is not None and end is not None
    )


def _checked_contexts(labels: list[Label]) -> list[Label]:
    sections = labels[0].name.count("/")
    for number, (name, *_) in enumerate(labels, 1):
        if not is_full_context(name) or name.count("/") != sections:
            cause = "is not laid out like the first label."
            raise HtsError(cause, "Check that the file is whole.", place=f"label {number}")
    intervals = close_gaps(_intervals(labels))
    for start, end, name in intervals:
        if not name:
            cause = f"has no label from here to {end:g} s."
            raise HtsError(cause, "Label the gap as a pause.", place=f"{start:g} s")
    if not intervals:
        return labels
    pairs = zip(labels, intervals, strict=True)
    return [label._replace(start=span.start, end=span.end) for label, span in pairs]


def _contexts_from_mono(
    labels: list[Label], language: Language, phone_map: Mapping[str, str]
) -> list[Label]:
    if intervals := _intervals(labels):
        tiers = {"phones": Tier("", intervals)}
        return full_labels(utterance_from_tiers(tiers, 0.0, language, phone_map))
    phones = [
        read_phone(label.name, language, phone_map, f"label {number}")
        for number, label in enumerate(labels, 1)
    ]
    words = [("", [phones[index] for index in run]) for run in stretches(phones, language)]
    return full_labels(untimed_utterance(words, language))


def contexts_from_phones(phones: str, language: Language) -> list[Label]:
    """Return untimed labels for phones such as "hh ax l ow1 , dh eh1 r | y uw | aa r".

    A bar ends a word; punctuation or a pause's name ends a phrase; a digit marks stress. Where
    phones are run together and there is no bar, spaces end words. Pauses are added at both ends.
    """
    tokens = []
    for token in unicodedata.normalize("NFC", phones).split():
        # A phone may be named like a mark, or hold one, as "a:" does.
        parts = [token] if language.find_phone(token) else re.split(r"([|,;.!?،؟۔])", token)
        tokens += [part for part in parts if part]
    read = [
        []
        if token in "|" + PHRASE_MARKS and token not in language.phones
        else language.read_phones(token)
        for token in tokens
    ]
    spaces_end_words = "|" not in tokens and any(len(run) > 1 for run in read)
    words: list[WrittenWord] = []
    is_open = False
    for token, run in zip(tokens, read, strict=True):
        is_speech = bool(run) and not language.phones.is_pause(run[0].name)
        # Run-together phones are a way of writing words, so word lists may hold them.
        text = "".join(spell(phone.name) for phone in run) if language.settings.run_together else ""
        if is_speech and is_open:
            words[-1] = words[-1][0] + text, words[-1][1] + run
        elif run:
            words.append((text, run))
        elif words and token != "|":
            words[-1] = words[-1][0] + token, words[-1][1]
        is_open = is_speech and not spaces_end_words
    if not words:
        raise HtsError("There are no phones to say.", "Give phones with spaces between them.")
    return full_labels(_spoken(words, language))


def contexts_from_text(text: str, language: Language) -> Iterator[list[Label]]:
    return map(full_labels, utterances_from_text(text, language))


def utterances_from_text(text: str, language: Language) -> Iterator[Utterance]:
    """Yield a sentence at a time, with pauses at its ends and its punctuation."""
    for sentence in split_sentences(text):
        yield _spoken([word for text in sentence for word in _look_up(text, language)], language)


def _look_up(text: str, language: Language) -> list[WrittenWord]:
    if readings := language.pronunciations(text):
        return [(text, readings[0])]
    if "-" in text:
        return [word for part in text.split("-") for word in _look_up(part, language)]
    raise HtsError(
        f'"{bare(text)[:40]}" is not in the {language.name} dictionary.',
        f"Check its spelling, give phones with --phones, or add it to the language's {LEXICON}.",
    )


def _spoken(words: list[WrittenWord], language: Language) -> Utterance:
    """Return the words with a pause at each end and after punctuation."""
    pause: WrittenWord = "", [MarkedPhone(language.phones.pauses[0])]
    padded: list[WrittenWord] = []
    wants_pause = True
    for text, phones in words:
        is_pause = language.phones.is_pause(phones[0].name)
        padded += [pause] * (wants_pause and not is_pause) + [(text, phones)]
        wants_pause = not is_pause and text.endswith(tuple(PHRASE_MARKS))
    if not language.phones.is_pause(padded[-1][1][-1].name):
        padded.append(pause)
    return untimed_utterance(padded, language)
