"""The command that checks a corpus."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from hts_py.cli.options import (
    CorpusArgument,
    JobsOption,
    JsonOption,
    LexiconOption,
    OptionalLanguageOption,
)
from hts_py.cli.printing import print_figures


def check(
    corpus: CorpusArgument,
    language: OptionalLanguageOption = None,
    recipe: Annotated[Path | None, Option(help="A TOML file of settings.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Override a recipe key.")
    ] = None,
    lexicon: LexiconOption = None,
    labels: Annotated[Path | None, Option(help="A folder or MLF of full-context labels.")] = None,
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """List a corpus's faults, phones and F0 range. Exits 2 if a build would leave any out."""
    from hts_py.training import checking
    from hts_py.training.settings import parse_assignments

    report = checking.check(
        corpus,
        language,
        recipe=recipe,
        settings=parse_assignments(assignments or []),
        lexicon=lexicon,
        labels=labels,
        jobs=jobs,
    )
    if as_json:
        print_figures(report.as_dict(), as_json)
    else:
        print(report)
    if report.left_out:
        raise Exit(2)
