"""Tables of utterances: an id, its text, and perhaps its speaker."""

from pathlib import Path, PurePosixPath
from typing import NamedTuple

from hts_py.errors import HtsError
from hts_py.formats.text import parse_table, read_text


class Transcript(NamedTuple):
    id: str
    text: str
    speaker: str = ""


def read_transcripts(path: Path) -> list[Transcript]:
    """Read a table. Ids are checked to be safe as the names of files inside a folder."""
    rows: dict[str, Transcript] = {}
    for line, cells in parse_table(read_text(path)):
        name = cells[0]
        if not rows and name.lower() == "id":
            continue
        if not 2 <= len(cells) <= 3:
            cause, remedy = "is not an id and a text.", "Write the id, a tab, then the text."
        elif name[:1] in "/" or ".." in PurePosixPath(name).parts or set(name) & set("\\:"):
            cause, remedy = f'"{name}" cannot name a file.', "Use a plain name as the id."
        elif name in rows:
            cause, remedy = f'"{name}" is listed twice.', "Give each row an id of its own."
        else:
            rows[name] = Transcript(*cells)
            continue
        raise HtsError(cause, remedy, path, f"line {line}")
    if not rows:
        raise HtsError("has no rows.", "Write an id, a tab and a text on each line.", path)
    return list(rows.values())
