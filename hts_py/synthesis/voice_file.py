"""Storing and loading voices. The layout is described in docs/formats.md."""

import os
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from hts_py.formats.archive import reading_archive, write_archive
from hts_py.formats.questions import Question
from hts_py.languages import Language, load_language
from hts_py.signal.features import Framing
from hts_py.synthesis.boosted import Boosted
from hts_py.synthesis.hsmm_voice import HsmmVoice, Stream
from hts_py.synthesis.importing import import_htsvoice
from hts_py.synthesis.leaf_model import LeafModel
from hts_py.synthesis.voice import Voice
from hts_py.tying.trees import Trees

VERSION = 1
SHIPPED = Path(__file__).parents[1] / "voices" / "slt.voice"


def load_voice(
    path: str | os.PathLike[str] | None = None,
    language: str | os.PathLike[str] | None = None,
    lexicon: str | os.PathLike[str] | None = None,
) -> Voice:
    """Open a voice or an `.htsvoice`; by default, the English voice that comes with hts-py.

    `language` replaces the voice's own. An `.htsvoice` needs one to speak text or TextGrids,
    unless its phones are those of a built-in language. A `lexicon` overrides the language's words.
    """
    path = Path(path or SHIPPED)
    voice = import_htsvoice(path) if _is_htsvoice(path) else _read_voice(path)
    spoken = load_language(language) if language else voice.language
    if lexicon and spoken:
        spoken = spoken.with_lexicon(Path(lexicon))
    return voice if spoken is voice.language else replace(voice, language=spoken)


def _is_htsvoice(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        if start := file.read(8):
            return start == b"[GLOBAL]"
    return path.suffix.lower() == ".htsvoice"


def _read_voice(path: Path) -> Voice:
    with reading_archive(path, "voice", VERSION) as content:
        return HsmmVoice(
            framing=Framing(**content["framing"]),
            language=content["language"] and Language.from_files(content["language"]),
            phones=tuple(content["phones"]),
            phone_map=content["phone_map"],
            history=content["history"],
            questions=tuple(Question(name, tuple(rest)) for name, rest in content["questions"]),
            durations=_leaf_model(content["durations"]),
            duration_family=content["duration_family"],
            streams={name: _stream(stream) for name, stream in content["streams"].items()},
            gv_off=tuple(content["gv_off"]),
            boosted=Boosted.from_content(content["boosted"]) if content["boosted"] else None,
        )


def write_voice(path: Path, voice: HsmmVoice) -> None:
    content = {
        "framing": asdict(voice.framing),
        "language": voice.language and voice.language.files,
        "phones": voice.phones,
        "phone_map": voice.phone_map,
        "history": voice.history,
        "questions": [(question.name, question.patterns) for question in voice.questions],
        "durations": asdict(voice.durations),
        "duration_family": voice.duration_family,
        "streams": {name: asdict(stream) for name, stream in voice.streams.items()},
        "gv_off": voice.gv_off,
        "boosted": voice.boosted and voice.boosted.content(),
    }
    write_archive(path, "voice", VERSION, content)


def _leaf_model(content: dict[str, Any]) -> LeafModel:
    return LeafModel(Trees(**content.pop("trees")), **content)


def _stream(content: dict[str, Any]) -> Stream:
    windows = tuple(tuple(map(float, window)) for window in content["windows"])
    variance = content["global_variance"] and _leaf_model(content["global_variance"])
    return Stream(_leaf_model(content["states"]), windows, variance)
