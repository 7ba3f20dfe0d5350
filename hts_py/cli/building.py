"""Commands that make and measure voices."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import hts_py
from hts_py.cli.options import OutputOption
from hts_py.cli.printing import print_figures
from hts_py.progress import log

CorpusArgument = Annotated[Path, Argument(help="A folder of recordings and their annotations.")]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON object.")]


def build(
    corpus: CorpusArgument,
    output: OutputOption,
    language: Annotated[
        str | None, Option("-l", "--language", help="A language's code, folder or phone table.")
    ] = None,
    recipe: Annotated[Path | None, Option(help="A TOML file of settings.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Override a recipe key.")
    ] = None,
    labels: Annotated[Path | None, Option(help="A folder of full-context labels.")] = None,
    questions: Annotated[Path | None, Option(help="An HTS question file.")] = None,
    work: Annotated[
        Path | None, Option(help="Where to keep each stage.  [default: OUTPUT.work]")
    ] = None,
    jobs: Annotated[int | None, Option(help="Worker processes.  [default: one a core]")] = None,
) -> None:
    """Train a voice."""
    from hts_py.formats.files import check_writable
    from hts_py.training.settings import parse_assignments

    check_writable(output)
    voice = hts_py.build(
        corpus,
        language,
        recipe=recipe,
        settings=parse_assignments(assignments or []),
        labels=labels,
        questions=questions,
        work=work or output.with_name(f"{output.name}.work"),
        jobs=jobs,
    )
    voice.save(output)
    log.info(f"Wrote {output}")


def evaluate(
    voice: Annotated[Path, Argument(help="A voice file.")],
    corpus: CorpusArgument,
    no_gv: Annotated[bool, Option("--no-gv", help="Do not restore variance.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Measure a voice against held-out recordings."""
    print_figures(asdict(hts_py.evaluate(hts_py.load_voice(voice), corpus, gv=not no_gv)), as_json)


def demo(
    output: Annotated[Path, Option("-o", "--output", help="The folder to fill.")] = Path("demo"),
    corpus: Annotated[
        Path | None, Option(help="English recordings to use instead of synthetic ones.")
    ] = None,
) -> None:
    """Build a small voice and have it speak."""
    from hts_py.demo import run_demo

    run_demo(output, corpus)
