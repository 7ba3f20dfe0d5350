"""The demo: make a corpus, build a voice from it, and speak."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hts_py.formats.files import write_text
from hts_py.formats.text import read_text
from hts_py.formats.textgrid import write_textgrid
from hts_py.languages import load_language
from hts_py.languages.annotation import textgrid_from_utterance
from hts_py.languages.reading import utterances_from_text
from hts_py.linguistics.contexts import full_labels
from hts_py.progress import log
from hts_py.synthesis.controls import Controls
from hts_py.synthesis.voice_file import load_voice
from hts_py.training.build import build

SENTENCES = read_text(Path(__file__).with_name("sentences.txt")).splitlines()
GREETING = "Hello there. This voice was built on your own machine, just a moment ago."
SYNTHETIC = "These recordings are synthetic: the English voice that comes with hts-py spoke them."


def run_demo(folder: Path, corpus: Path | None = None) -> None:
    if corpus is None:
        corpus = folder / "corpus"
        write_synthetic_corpus(corpus, SENTENCES)
        log.info(f"Wrote a corpus to {corpus}. {SYNTHETIC}")
    voice = build(corpus, "en", work=folder / "work")
    voice.save(folder / "demo.voice")
    voice.say(GREETING).save(folder / "hello.wav")
    log.info(f"Built {folder / 'demo.voice'}. Listen to it in {folder / 'hello.wav'}")


def write_synthetic_corpus(folder: Path, sentences: Sequence[str]) -> None:
    """Have the shipped voice read English sentences into recordings and TextGrids."""
    voice, english = load_voice(), load_language("en")
    for number, sentence in enumerate(sentences, 1):
        (utterance,) = utterances_from_text(sentence, english)
        speech = voice.render(full_labels(utterance), Controls())
        pairs = zip(utterance.phones, speech.labels, strict=True)
        timed = tuple(spoken._replace(name=phone.name) for phone, spoken in pairs)
        speech.save(folder / f"demo_{number:03}.wav")
        grid = textgrid_from_utterance(replace(utterance, phones=timed))
        write_textgrid(folder / f"demo_{number:03}.TextGrid", grid)
    write_text(folder / "README", SYNTHETIC + "\n")
