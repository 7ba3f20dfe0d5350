import sys
import tempfile
from pathlib import Path

from tests.benchmarks import building, speaking

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (building.classic, building.scale, speaking.synthesis, speaking.latency)
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is named {unknown.pop()}. There are: {', '.join(BENCHMARKS)}")
with tempfile.TemporaryDirectory() as scratch:
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"== {name}", flush=True)
        BENCHMARKS[name](Path(scratch))
