"""Finding a corpus's recordings, and the files that say what is in them."""

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hts_py.errors import HtsError
from hts_py.formats.audio import AUDIO_SUFFIXES
from hts_py.formats.transcripts import read_transcripts
from hts_py.languages.sources import LABEL_SUFFIXES, TEXTGRID, Source, sources_in


@dataclass(frozen=True)
class Recording:
    id: str  # the file's name without its suffix, with its folders if another shares it
    audio: Path
    annotation: Source | None
    text: str = ""
    speaker: str = ""

    def blame(self, error: HtsError) -> HtsError:
        """Return an error about the annotation, naming its file."""
        source = self.annotation
        return error.at(source.path, source.place) if source else error.at(self.audio)


def find_recordings(corpus: Path, labels: Path | None = None) -> list[Recording]:
    """List a folder's recordings, with annotations from there or from a folder or MLF."""
    files = _files(corpus)
    audio = [path for path in files if path.suffix.lower() in AUDIO_SUFFIXES]
    if not audio:
        raise HtsError(
            "holds no recordings.",
            f"Give a folder of audio files ({', '.join(sorted(AUDIO_SUFFIXES))}).",
            corpus,
        )
    namesakes = Counter(map(_name, audio))
    candidates: dict[str, list[Source]] = defaultdict(list)
    if labels is not None and labels.is_file():
        sources = sources_in(labels)
    else:
        listed = files if labels is None else _files(labels)
        sources = [Source(it.stem, it) for it in listed if it.suffix.lower() in LABEL_SUFFIXES]
    for source in sources:
        candidates[unicodedata.normalize("NFC", source.id)].append(source)
    tables = [path for path in files if path.name == "transcripts.tsv"]
    rows = {row.id: row for table in tables for row in read_transcripts(table)}
    recordings = []
    for path in audio:
        name, place = _name(path), path.parent.relative_to(corpus)
        beside = [p for p in candidates[name] if p.path.parent == (labels or corpus) / place]
        found = beside or (candidates[name] if namesakes[name] == 1 else [])
        identity = name if namesakes[name] == 1 else (place / name).as_posix()
        _, text, speaker = rows.get(name, (name, "", ""))
        recordings.append(Recording(identity, path, _preferred(found), text, speaker))
    return recordings


def _name(path: Path) -> str:
    return unicodedata.normalize("NFC", path.stem)


def _preferred(sources: Iterable[Source]) -> Source | None:
    return min(sources, key=lambda source: source.path.suffix.lower() != TEXTGRID, default=None)


def _files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise HtsError("is not a folder.", "Check the path.", folder)
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return sorted(found)
