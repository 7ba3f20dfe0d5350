import pytest

from hts_py.errors import HtsError
from hts_py.text.sentences import split_sentences


def test_words_keep_the_punctuation_after_them():
    text = "A title\n\n'Well,' he said -- it's (so)\nold-fashioned... Go?!"
    assert split_sentences(text) == [
        ["A", "title"],
        ["Well,", "he", "said—", "it's(", "so)", "old-fashioned..."],
        ["Go?!"],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("Room 4", "'4'"), ("fish & chips", "'&'"), ("🙂", "1F642"), (" .", "no words")],
)
def test_nothing_is_dropped_silently(text, cause):
    with pytest.raises(HtsError, match=cause):
        split_sentences(text)
