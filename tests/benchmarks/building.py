"""Builds, beside the stated HTS baseline."""

import re
import shutil
from collections import Counter

from tests.benchmarks.measuring import (
    HTS_ANALYSIS,
    HTS_PY,
    HTS_TRAINING,
    LABELS,
    machine_factor,
    measure,
)
from tests.conftest import DATA

STAGES = {"Analysis": "start-up", "Training": "analysis", "Pass": "passes", "Leaves:": "trees"}


def build(scratch, corpus, *options, preset="classic", jobs=2, keep=None):
    """Build with an empty work folder, or with only the features of the last build in it."""
    shutil.rmtree(scratch / ("work/stages" if keep == "features" else "work"), ignore_errors=True)
    options += ("--set", f"preset={preset}", "--work", scratch / "work", "--jobs", jobs)
    return measure(*HTS_PY, "build", corpus, "-l", "en", "-o", scratch / "a.voice", *options)


def classic(scratch):
    factor, corpus = machine_factor(scratch), DATA / "slt/train"
    build(scratch, DATA / "slt/dev")  # compiles the kernels, which happens once an installation
    one, two = (build(scratch, corpus, jobs=jobs) for jobs in (1, 2))
    training = build(scratch, corpus, jobs=1, keep="features")
    stages = Counter()
    for line, seconds in one.lines:
        stages[STAGES.get(line.split()[0], "the rest")] += seconds
    print(f"cold, one job: {one}; 1/{factor * (HTS_ANALYSIS + HTS_TRAINING) / one.cpu:.0f} of HTS")
    print("  " + ", ".join(f"{stage} {seconds:.1f} s" for stage, seconds in stages.items()))
    print(f"cold, two jobs: {two}; {one.wall / two.wall:.2f} times the speed of one")
    print(f"training alone: {training}; 1/{factor * HTS_TRAINING / training.cpu:.0f} of HTS")


def best(scratch):
    hts = machine_factor(scratch) * (HTS_ANALYSIS + HTS_TRAINING)
    usage = build(scratch, DATA / "slt/train", preset="best")
    print(f"cold, two jobs: {usage}; 1/{hts / usage.cpu:.0f} of HTS")


def scale(scratch):
    """Train on ten copies of the corpus whose contexts all differ. They share their analysis."""
    build(scratch, DATA / "slt/train")
    usages = []
    for copies in (1, 10):
        (corpus := scratch / f"copies{copies}").mkdir()
        for copy in range(copies):
            for path in (LABELS / "train").iterdir():
                name = f"{path.stem}_{copy}"
                (corpus / f"{name}.flac").symlink_to(DATA / f"slt/train/{path.stem}.flac")
                (corpus / f"{name}.lab").write_text(shifted(path.read_text(), copy))
        usages.append(build(scratch, corpus, keep="features"))
        leaves = [line for line, _ in usages[-1].lines if line.startswith("Leaves")][-1]
        print(f"{copies} x: {usages[-1]}. {leaves}")
    print(f"CPU time grows {usages[1].cpu / usages[0].cpu:.1f} times")


def shifted(labels, step):
    """Change the counts of the next phrase and of the utterance."""
    return re.sub(r"(?<=/[IJ]:)\d+", lambda count: str(int(count[0]) + step), labels)
