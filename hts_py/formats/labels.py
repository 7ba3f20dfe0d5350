"""Label files: HTK's, timed or not, and Festival's (xlabel)."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from hts_py.errors import HtsError
from hts_py.formats.files import write_text
from hts_py.formats.text import read_text

TICKS_A_SECOND = 10_000_000  # HTK counts in units of 100 ns

_TIME = re.compile(r"-?(\d{1,18}\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_Line = tuple[int, list[str]]


class Label(NamedTuple):
    """A phone or its full context. Times are in seconds."""

    name: str
    start: float | None = None
    end: float | None = None


def read_labels(path: Path) -> list[Label]:
    numbered = enumerate(read_text(path).split("\n"), 1)
    lines = [(number, fields) for number, line in numbered if (fields := line.split())]
    if not lines:
        raise HtsError("holds no labels.", "Label the recording, or remove the file.", path)
    if lines[0][1] == ["#!MLF!#"]:
        raise HtsError("is a master label file.", "Give one label file a recording.", path)
    try:
        # A lone "#" ends Festival's header, but may be a phone in a file without times.
        for index, (_, fields) in enumerate(lines[:-1]):
            if fields == ["#"] and len(lines[index + 1][1]) > 1:
                return _festival_labels(lines[index + 1 :])
        if all(len(fields) == 1 for _, fields in lines):
            return [Label(_unquote(fields[0])) for _, fields in lines]
        return _timed_labels(lines)
    except HtsError as error:
        raise error.at(path) from None


def _festival_labels(lines: list[_Line]) -> list[Label]:
    labels, start = [], 0.0
    for line in lines:
        end, _, name = _fields(line, "END COLOUR NAME, with the time in seconds")
        labels.append(Label(name, start, end))
        start = end
    return labels


def _timed_labels(lines: list[_Line]) -> list[Label]:
    rows = [_fields(line, "START END NAME, or a name alone on every line") for line in lines]
    last = max(end for _, end, _ in rows)
    # Audacity and many scripts write seconds, which show as small numbers with fractions.
    in_seconds = last < 100_000 and any("." in fields[1] for _, fields in lines)
    unit = 1 if in_seconds else TICKS_A_SECOND
    if last / unit < 0.001 * len(rows):
        raise HtsError(
            f"its {len(rows)} labels last only {last / unit:g} s in all.",
            "Give times in units of 100 ns, or in seconds with a decimal point.",
        )
    return [Label(name, start / unit, end / unit) for start, end, name in rows]


def _fields(line: _Line, form: str) -> tuple[float, float, str]:
    """Return two numbers and a name. Scores and other levels may follow, and are not needed."""
    number, fields = line
    if len(fields) < 3 or not (_TIME.fullmatch(fields[0]) and _TIME.fullmatch(fields[1])):
        cause = f'"{" ".join(fields)[:60]}" is not a label.'
        raise HtsError(cause, f"Write {form}.", place=f"line {number}")
    return float(fields[0]), float(fields[1]), _unquote(fields[2])


def _unquote(name: str) -> str:
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    lines = (
        f"{name}\n"
        if start is None or end is None
        else f"{round(start * TICKS_A_SECOND)} {round(end * TICKS_A_SECOND)} {name}\n"
        for name, start, end in labels
    )
    write_text(path, "".join(lines))
