"""Train the Arabic letter-to-sound model on WikiPron's broad transcriptions.

python recipes/arabic/train_g2p.py LEXICON -o hts_py/languages/ar/letters.g2p [--test LEXICON]
"""

import argparse
import re
import sys
from pathlib import Path

from hts_py.errors import HtsError
from hts_py.formats.lexicon import parse_lexicon
from hts_py.formats.text import parse_table, read_text
from hts_py.languages import ar
from hts_py.languages.ar.letters import bare
from hts_py.text.g2p.training import train_g2p

# WikiPron's other spellings of our phones. Any rarer one marks a dialect's reading.
VARIANTS = {"d͡ʒ": "j", "ʒ": "j", "ɫ": "l", "χ": "kh", "ʁ": "gh", "e": "i", "o": "u"}


def mapped_lexicon(path: Path) -> dict[str, list[list[str]]]:
    """Return the readings that our phones can write, each opening with a consonant."""
    table = parse_table(read_text(Path(ar.__file__).with_name("phones.tsv")))
    names = {cells[1]: cells[0] for _, cells in table} | VARIANTS
    lexicon: dict[str, list[list[str]]] = {}
    left_out = 0
    for word, readings in parse_lexicon(read_text(path), bare).items():
        for reading in readings:
            # A letter alone is listed by its name.
            if len(word) < 2 or not names.keys() >= set(reading):
                left_out += 1
                continue
            phones = [names[symbol] for symbol in reading]
            phones = ["Q"] * bool(re.match("[aiueo]", phones[0])) + phones
            if phones not in lexicon.setdefault(word, []):
                lexicon[word].append(phones)
    print(f"{path.name}: {len(lexicon)} words; {left_out} readings left out")
    return lexicon


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lexicon", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--test", type=Path, help="held-out words to measure the model on")
    arguments = parser.parse_args()
    model = train_g2p(mapped_lexicon(arguments.lexicon))
    model.save(arguments.output)
    if arguments.test:
        held_out = mapped_lexicon(arguments.test)
        wrong = sum(model.apply(word) not in readings for word, readings in held_out.items())
        print(f"word error {100 * wrong / len(held_out):.1f}%")


if __name__ == "__main__":
    try:
        main()
    except HtsError as error:
        sys.exit(f"error: {error}")
