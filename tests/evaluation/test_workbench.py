import shutil
from dataclasses import replace

import numpy as np
import pytest

import hts_py
from hts_py.corpus.report import Report
from hts_py.hsmm.band import Band
from hts_py.hsmm.durations import GeometricDurations
from hts_py.hsmm.mixtures import GaussianMixtures
from hts_py.hsmm.model import DURATION, Chain, Hsmm
from tests.browser import opened

SCRIPT = "<script>document.title='run'</script>"


def test_hmmlearn_gives_a_phone_our_own_likelihood(voice):
    label = voice.say("Hello.").labels[3]
    answers = voice.answers([label])
    states, lengths = voice.streams["spectrum"].states.predict(answers), voice.durations
    means, variances = np.repeat(states.means, 4, axis=0), np.repeat(states.variances, 4, axis=0)
    frames = np.random.default_rng(0).normal(means, np.sqrt(variances)).astype(np.float32)
    emissions = GaussianMixtures(states.means[:, None], states.variances[:, None], np.ones((5, 1)))
    leaves = {"x": np.arange(5), DURATION: lengths.trees.leaves(answers)[0]}
    ours = Hsmm({"x": emissions}, GeometricDurations(lengths.means, lengths.variances))
    found = ours.subset(leaves).posteriors(
        Chain({"x": frames}, leaves | {DURATION: np.array([0])}), Band.whole(5, 20), np.inf
    )
    for kind in (voice, hts_py.interpolate([voice, voice], [1, 2])):
        model = hts_py.to_hmmlearn(kind, label)
        score = model.score(np.vstack((frames, model.means_[-1])))
        assert score == pytest.approx(found.log_likelihood, abs=0.01)


def test_a_corpus_gives_its_speech_and_words_and_names_what_it_lacks(corpus, tmp_path):
    for name in ("demo_001.wav", "demo_001.TextGrid", "demo_002.wav"):
        shutil.copy(corpus / name, tmp_path)
    with pytest.warns(hts_py.HtsWarning, match="Left out demo_002"):
        opened_corpus = hts_py.open_corpus(tmp_path, "en")
    assert list(opened_corpus) == ["demo_001"]
    speech, utterance = opened_corpus["demo_001"], opened_corpus.utterance("demo_001")
    assert speech.labels[-1].end == pytest.approx(speech.seconds, abs=0.01)
    assert len(utterance.phones) == len(speech.labels)
    with pytest.raises(hts_py.HtsError, match='such as "demo_001"'):
        opened_corpus["demo_002"]


def test_objects_describe_themselves_as_text_and_speech_plays(voice, corpus, program, tmp_path):
    opened_corpus = hts_py.open_corpus(corpus, "en")
    utterance, speech = opened_corpus.utterance("demo_001"), voice.say("Hello.")
    phrase = replace(utterance.phrases[0], words=(replace(utterance.words[0], text=SCRIPT),))
    report = Report(1, 1.0, (), {SCRIPT: 20}, None, None)
    marked = [
        replace(opened_corpus, path=SCRIPT),
        replace(utterance, phrases=(phrase,)),
        replace(voice, phones=(SCRIPT,)),
        report,
    ]
    parts = [f"<section>{it._repr_html_()}</section>" for it in marked]
    (path := tmp_path / "a.html").write_text("".join(parts) + speech._repr_html_(), "utf-8")
    with opened(path, program) as page:
        assert [SCRIPT in it for it in page.locator("section").all_inner_texts()] == [True] * 4
        assert page.locator("script").count() == 0
        page.wait_for_function("document.querySelector('audio').duration > 0")
        seconds = page.locator("audio").evaluate("audio => audio.duration")
        assert seconds == pytest.approx(speech.seconds, abs=0.01)
