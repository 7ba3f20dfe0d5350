"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

LanguageOption = Annotated[
    str,
    typer.Option(
        "-l", "--language", help="en, ur, or the path of a language folder or a phone table."
    ),
]
OutputOption = Annotated[Path, typer.Option("-o", "--output", help="Where to write the result.")]
