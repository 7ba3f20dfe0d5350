"""Turn festvox-ru's stress dictionary into a lexicon, for reading text that has no stress marks."""

import argparse
from pathlib import Path

from festvox_ru import read_stresses

from hts_py.formats.files import write_text
from hts_py.languages import load_language
from hts_py.languages.ru.sounds import word_sounds

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path, help="the folder msu_ru_nsh_clunits")
    parser.add_argument("output", type=Path, help="the lexicon to write")
    arguments = parser.parse_args()
    stresses = read_stresses(arguments.voice, load_language("ru"))
    rows = (f"{word}\t{' '.join(word_sounds(marked))}\n" for word, marked in stresses.items())
    write_text(arguments.output, "".join(rows))
