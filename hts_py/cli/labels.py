"""The commands that make annotations, labels and questions."""

from pathlib import Path
from typing import Annotated

import typer

from hts_py.cli.options import LanguageOption, OutputOption


def annotate(
    textgrids: Annotated[list[Path], typer.Argument(help="TextGrids, or folders of them.")],
    language: LanguageOption,
    output: OutputOption,
) -> None:
    """Add syllable and stress tiers to TextGrids that have phones and words."""
    from hts_py.errors import HtsError
    from hts_py.formats.textgrid import read_textgrid, write_textgrid
    from hts_py.languages import annotation, load_language
    from hts_py.languages.inputs import TEXTGRID, find_inputs

    loaded = load_language(language)
    paths = find_inputs(textgrids, (TEXTGRID,))
    for path in paths:
        try:
            grid = annotation.annotate(read_textgrid(path), loaded)
        except HtsError as error:
            raise error.at(path) from None
        write_textgrid(output / f"{path.stem}.TextGrid", grid)
    typer.echo(f"Annotated {len(paths)} in {output}", err=True)


def label(
    inputs: Annotated[list[Path], typer.Argument(help="TextGrids, label files or folders.")],
    language: LanguageOption,
    output: OutputOption,
) -> None:
    """Write HTS labels: OUTPUT/mono/<id>.lab and OUTPUT/full/<id>.lab."""
    from hts_py.formats.labels import Label, write_labels
    from hts_py.languages import load_language
    from hts_py.languages.inputs import find_inputs, read_contexts
    from hts_py.linguistics.layout import centre_phone

    loaded = load_language(language)
    paths = find_inputs(inputs)
    for path in paths:
        full = read_contexts(path, loaded)
        mono = [Label(centre_phone(name), start, end) for name, start, end in full]
        write_labels(output / "mono" / f"{path.stem}.lab", mono)
        write_labels(output / "full" / f"{path.stem}.lab", full)
    typer.echo(f"Labelled {len(paths)} in {output}", err=True)


def questions(language: LanguageOption, output: OutputOption) -> None:
    """Write the question file that a language's phone table gives."""
    from hts_py.formats.questions import write_questions
    from hts_py.languages import load_language

    generated = load_language(language).questions()
    write_questions(output, generated)
    typer.echo(f"Wrote {len(generated)} questions to {output}", err=True)
