"""The command that measures voices."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

import hts_py
from hts_py.cli.options import CorpusArgument, JsonOption, OptionalLanguageOption, VoiceArgument
from hts_py.cli.printing import print_figures, print_table
from hts_py.errors import HtsError
from hts_py.progress import log


def evaluate(
    voice: VoiceArgument,
    corpus: CorpusArgument,
    language: OptionalLanguageOption = None,
    against: Annotated[
        list[Path] | None, Option(metavar="VOICE", help="Another voice to measure. Repeatable.")
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Write a page with plots and players.")
    ] = None,
    no_gv: Annotated[bool, Option("--no-gv", help="Do not restore variance.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Measure a voice against held-out recordings."""
    from hts_py.evaluation.comparing import compare
    from hts_py.formats.files import check_writable

    paths = [voice, *(against or [])]
    if len(set(paths)) < len(paths):
        raise HtsError("A voice is given twice.", "Give --against only the other voices.")
    if report:
        check_writable(report)
        if report.suffix.lower() not in (".html", ".htm"):
            raise HtsError("is not the name of a page.", "End it with .html.", report)
    namesakes = len({path.name for path in paths}) < len(paths)
    voices = {str(it) if namesakes else it.name: hts_py.load_voice(it, language) for it in paths}
    evaluation = compare(voices, corpus, gv=not no_gv)
    (_, first), *others = evaluation.scores.items()
    if others and not as_json:
        print_table(evaluation.rows())
    else:
        rest = [
            {"voice": name, **asdict(scores)}
            | {"differences": {key: asdict(it) for key, it in evaluation.differences[name].items()}}
            for name, scores in others
        ]
        print_figures(asdict(first) | ({"against": rest} if rest else {}), as_json)
    if report:
        hts_py.write_report(evaluation, report)
        log.info(f"Wrote {report}")
