"""Reading and rewriting label strings, ours and other people's."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from hts_py.formats.questions import Question

_CENTRE = re.compile(r"[^-]+-([^+]+)\+.")
_PHONES = re.compile(r"^(?:([^-^]+)\^)?([^-]+)-([^+]+)\+([^=@/]+)(?:=([^@/]+))?")
_VOWEL = re.compile(r"(?<=\|)[^|/]+(?=/C:)")
_PHRASES = re.compile(r"(/H:\w+=\w+)([\^@])(\w+=\w+\|[^/]*/I:[\dx]+)([=_])(?=[\dx]+/J:)")
# Patterns that show which delimiter their author had. They need a digit: "*=x@*" fits p5 too.
_AFTER_H2 = re.compile(r"^\*(?:=\d[\d?]*([\^@])|([\^@])\d[\d?]*=)\*$")
_AFTER_I1 = re.compile(r"/I:[\d?]+([=_])|([=_])[\d?]+/J:")
_TWINS = {
    r"\*=([\dx?]+)\^\*": r"*/H:*=\1@*",
    r"\*\^(\d[\d?]*|\?)=\*": r"*@\1=*",
    r"\*/I:([\d?]+)=\*": r"*/I:\1_*",
    r"\*=([\d?]+)/J:\*": r"*_\1/J:*",
}


def is_full_context(label: str) -> bool:
    return _CENTRE.match(label) is not None


def centre_phone(label: str) -> str:
    """Return the phone that a label is about, as spelled there. A mono label is its own phone."""
    match = _CENTRE.match(label)
    return match[1] if match else label


def replace_phones(label: str, mapping: Mapping[str, str]) -> str:
    """Replace spelled phones in the five phone fields and the syllable's vowel."""
    match = _PHONES.match(label)
    if not match:
        return mapping.get(label, label)
    for field in range(5, 0, -1):  # from the right, so that the spans stay true
        if match[field] in mapping:
            label = label[: match.start(field)] + mapping[match[field]] + label[match.end(field) :]
    return _VOWEL.sub(lambda vowel: mapping.get(vowel[0], vowel[0]), label)


def label_rewriter(questions: Iterable[Question]) -> Callable[[str], str]:
    """Return a function that gives a label the delimiters that these questions expect.

    Versions of the English layout differ after h2 (^ or @) and after i1 (= or _), and a question
    written for one answers no on the other. Labels in any other layout come back unchanged.
    """
    patterns = {pattern for question in questions for pattern in question.patterns}
    after_h2, after_i1 = _usual(_AFTER_H2, patterns), _usual(_AFTER_I1, patterns)
    template = r"\g<1>" + (after_h2 or r"\g<2>") + r"\g<3>" + (after_i1 or r"\g<4>")
    return partial(_PHRASES.sub, template)


def in_both_layouts(patterns: Iterable[str]) -> tuple[str, ...]:
    """Add, for players that rewrite no labels, each pattern's twin with the other delimiter."""
    both = dict.fromkeys(patterns)
    for pattern in list(both):
        for ours, theirs in _TWINS.items():
            if match := re.fullmatch(ours, pattern):
                both[match.expand(theirs)] = None
    return tuple(both)


def _usual(evidence: re.Pattern[str], patterns: Iterable[str]) -> str | None:
    found = sorted(match[1] or match[2] for match in map(evidence.search, patterns) if match)
    return found[len(found) // 2] if found else None  # of two kinds, the median is the commoner
