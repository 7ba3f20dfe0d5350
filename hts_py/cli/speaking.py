"""Commands that speak."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import hts_py
from hts_py.cli.options import OutputOption
from hts_py.errors import HtsError
from hts_py.progress import tracked
from hts_py.synthesis.controls import Controls

CONTROLS = {
    "speed": "2 is twice as fast.",
    "gv": "Restore variance. --no-gv turns off GV and every postfilter.",
    "pitch_shift": "In semitones.",
    "gain": "In dB, as far as it fits without clipping.",
    "postfilter": "Sharpen formants, from 0 to 1.",
    "voicing_threshold": "The probability above which a state is voiced.",
    "spectrum_gv_weight": "Scale the spectrum's target variance.",
    "f0_gv_weight": "Scale the target variance of log F0.",
    "warping": "Replace the voice's all-pass constant.",
}


def _with_controls(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer a command's `**controls` as one option each."""
    signature, known = inspect.signature(command), inspect.signature(Controls).parameters
    options = [
        known[name].replace(annotation=Annotated[known[name].annotation, Option(help=text)])
        for name, text in CONTROLS.items()
    ]
    own = list(signature.parameters.values())[:-1]
    vars(command)["__signature__"] = signature.replace(parameters=own + options)
    command.__annotations__ = {option.name: option.annotation for option in own + options}
    return command


@_with_controls
def synth(
    voice: Annotated[Path, Argument(help="A voice file.")],
    inputs: Annotated[list[Path], Argument(help="TextGrids, label files, or folders of them.")],
    output: OutputOption,
    natural_durations: Annotated[
        bool, Option("--natural-durations", help="Keep the inputs' own phone times.")
    ] = False,
    **controls: Any,
) -> None:
    """Speak TextGrids or labels: OUTPUT/<id>.wav, and the times spoken in OUTPUT/<id>.lab."""
    from hts_py.formats.labels import write_labels
    from hts_py.languages.inputs import find_inputs

    speaker, paths = hts_py.load_voice(voice), find_inputs(inputs)
    for path in paths:
        if path.parent.resolve() == output.resolve():
            raise HtsError("lies in the output folder.", "Write to another, to keep it safe.", path)
    for path in tracked(paths, len(paths), "Speaking"):
        speech = speaker.synth(path, natural_durations=natural_durations, **controls)
        speech.save(output / f"{path.stem}.wav")
        write_labels(output / f"{path.stem}.lab", speech.labels)


@_with_controls
def say(
    output: OutputOption,
    text: Annotated[str | None, Argument(help="What to say.  [default: standard input]")] = None,
    file: Annotated[
        Path | None, Option(help="Rows of id and text; each gives OUTPUT/<id>.wav.")
    ] = None,
    phones: Annotated[str | None, Option(help="Phones to say instead of text.")] = None,
    voice: Annotated[
        Path | None, Option("-v", "--voice", help="A voice file.  [default: the English one]")
    ] = None,
    **controls: Any,
) -> None:
    """Speak text or phones."""
    from hts_py.formats.audio import write_audio
    from hts_py.formats.transcripts import read_transcripts

    given = sum(source is not None for source in (text, file, phones))
    if given > 1 or (given == 0 and sys.stdin.isatty()):
        raise HtsError("There must be one thing to say.", "Give TEXT, --file or --phones.")
    speaker = hts_py.load_voice(voice)

    def speak(path: Path, text: str | None) -> None:
        sentences = speaker.stream(text, phones=phones, **controls)
        write_audio(path, (speech.samples for speech in sentences), speaker.framing.rate)

    if file is None:
        speak(output, text if given else sys.stdin.read())
        return
    rows = read_transcripts(file)
    for row in tracked(rows, len(rows), "Speaking"):
        try:
            speak(output / f"{row.id}.wav", row.text)
        except HtsError as error:
            raise error.at(file, row.id) from None
