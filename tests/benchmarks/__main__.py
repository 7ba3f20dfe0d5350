import sys
import tempfile
from pathlib import Path

from tests.benchmarks.building import best, classic, scale
from tests.benchmarks.letter_to_sound import letter_to_sound
from tests.benchmarks.speaking import latency, synthesis

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (classic, best, scale, synthesis, latency, letter_to_sound)
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is named {unknown.pop()}. There are: {', '.join(BENCHMARKS)}")
with tempfile.TemporaryDirectory() as scratch:
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"== {name}", flush=True)
        BENCHMARKS[name](Path(scratch))
