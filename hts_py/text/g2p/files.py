"""The text files that letter-to-sound learns from."""

from hts_py.formats.lexicon import read_lexicon
from hts_py.formats.word_counts import read_counts

__all__ = ["read_counts", "read_lexicon"]
