"""Slow, plain ways to take labels apart and to match patterns."""

import re
from functools import cache

from hts_py.linguistics.fields import CODE, LAYOUT

_LABEL = re.compile(CODE.sub(r"(?P<\g<0>>.+?)", re.escape(LAYOUT)))


def fields(label):
    return _LABEL.fullmatch(label).groupdict()


@cache
def _expression(patterns):
    wildcards = {"*": ".*", "?": "."}
    return re.compile(
        "|".join("".join(wildcards.get(it, re.escape(it)) for it in one) for one in patterns)
    )


def answer(question, label):
    return _expression(question.patterns).fullmatch(label) is not None
