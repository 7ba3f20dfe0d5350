"""Build a diphone voice from the best-recorded speaker of a corpus, and have it read.

    python recipes/azerbaijani/speak.py CORPUS OUTPUT

CORPUS holds recordings and a transcripts.tsv of id, text and speaker.
"""

import argparse
import shutil
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import hts_py
from hts_py.corpus.recordings import Recording, find_recordings
from hts_py.errors import HtsError, collecting_warnings, warn
from hts_py.formats.audio import read_audio
from hts_py.formats.files import write_text
from hts_py.formats.transcripts import read_transcripts
from hts_py.signal.endpoints import find_speech

HERE = Path(__file__).parent
RATE, FRAME = 16000, 320
ENOUGH = 0.5  # of the speech of the speaker who has most
HELD_OUT = 10  # one recording in this many


def measure(recording: Recording) -> tuple[float, float]:
    """Return the seconds of speech, and the dB from the quietest tenth of frames to the loudest."""
    samples, _ = read_audio(recording.audio, RATE)
    energy = np.resize(samples, (len(samples) // FRAME + 1, FRAME)).var(axis=1)
    quiet, loud = np.percentile(energy.clip(1e-10), [10, 90])
    return np.diff(find_speech(samples, RATE, 0.2)).sum() / RATE, 10 * np.log10(loud / quiet)


def best_speaker(recordings: list[Recording]) -> str:
    """Of the speakers with enough speech, return the one with the best signal-to-noise ratio."""
    measures = defaultdict(list)
    for recording in recordings:
        try:
            found = measure(recording)
            measures[recording.speaker].append(found)
        except HtsError as error:
            warn(f"Left out {recording.id}. {error}")
    minutes = {name: np.sum(own, axis=0)[0] / 60 for name, own in measures.items()}
    enough = [name for name in minutes if minutes[name] >= ENOUGH * max(minutes.values())]
    ratios = {name: np.median(measures[name], axis=0)[1] for name in enough}
    for name, ratio in ratios.items():
        print(f"{name}: {len(measures[name])} recordings, {minutes[name]:.1f} min, {ratio:.0f} dB")
    return max(ratios, key=ratios.__getitem__)


def write_folders(recordings: list[Recording], output: Path) -> None:
    """Fill train/ and held-out/ with audio and TextGrids, and text-only/ with train's text."""
    for number, recording in enumerate(recordings, 1):
        folders = ("train", "text-only") if number % HELD_OUT else ("held-out",)
        for folder in folders:
            stem = output / folder / recording.id
            write_text(Path(f"{stem}.txt"), recording.text)
            shutil.copyfile(recording.audio, f"{stem}{recording.audio.suffix}")
        grid = f"{recording.id}.TextGrid"
        shutil.copyfile(output / "aligned" / grid, output / folders[0] / grid)


def main(corpus: Path, output: Path, jobs: int | None) -> None:
    if output.resolve().is_relative_to(corpus.resolve()) or (output / "train").exists():
        raise HtsError("is inside the corpus, or holds an earlier run.", "Name another.", output)
    recordings, work = find_recordings(corpus), output / "work"
    # One speaker has too little speech to train an aligner on.
    doubtful = hts_py.align(corpus, "az", output / "aligned", work=work, jobs=jobs)
    speaker = best_speaker(recordings)
    own = [it for it in recordings if it.speaker == speaker and it.id not in doubtful]
    write_folders(own, output)
    voice = hts_py.build(output / "train", "az", recipe=HERE / "diphone.toml", work=work, jobs=jobs)
    voice.save(output / "diphone.voice")
    print(f"{voice}\nfrom only {voice.history['minutes']:.1f} minutes of {speaker}, with pauses")
    for row in read_transcripts(HERE / "sentences.tsv"):
        with collecting_warnings() as reports:
            speech = voice.say(row.text)
        speech.save(output / "speech" / f"{row.id}.wav")
        print(f"{row.id}: {hts_py.normalize(row.text, 'az')} ({len(speech.labels)} phones)")
        print("".join(f"  {report}\n" for report in reports), end="")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--jobs", type=int)
    try:
        main(**vars(parser.parse_args()))
    except HtsError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
