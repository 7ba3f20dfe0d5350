"""Letter-to-sound on each lexicon, beside Phonetisaurus's word error."""

import time

from hts_py.errors import collecting_warnings
from hts_py.formats.lexicon import read_lexicon
from hts_py.text.g2p.evaluation import error_rates
from hts_py.text.g2p.model import load_g2p
from tests.benchmarks.measuring import HTS_PY, measure
from tests.conftest import DATA

# Word error % of Phonetisaurus 0.3.0 with its defaults, trained on the same lexicon-train.tsv.
PHONETISAURUS = {
    "az": {"dev": 27.7},
    "ur": {"dev": 59.2},
    "ar": {"dev": 55.8},
    "en": {"dev": 45.8},
    "fa": {"dev": 2.1, "dev-common": 20.5},
}


def letter_to_sound(scratch):
    for language, peer in PHONETISAURUS.items():
        folder, path = DATA / "text" / language, scratch / f"{language}.g2p"
        usage = measure(*HTS_PY, "g2p", "train", folder / "lexicon-train.tsv", "-o", path)
        start = time.process_time()
        model = load_g2p(path)
        loading, megabytes = time.process_time() - start, path.stat().st_size / 2**20
        print(f"{language}: training {usage}; {megabytes:.1f} MB, loaded in {loading:.2f} s")
        for part, peer_error in peer.items():
            lexicon = read_lexicon(folder / f"lexicon-{part}.tsv")
            with collecting_warnings():
                figures = error_rates(model.apply, lexicon)
                start = time.process_time()
                for word in lexicon:
                    model.apply(word)
                speed = len(lexicon) / (time.process_time() - start)
            print(
                f"  {part}: {len(lexicon)} words, word error {figures['wer_pct']:.1f}% "
                f"(Phonetisaurus {peer_error}%), phone error {figures['per_pct']:.1f}%, "
                f"{speed:.0f} words a CPU second"
            )
