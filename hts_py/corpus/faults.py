"""One thing that is wrong in a corpus."""

from dataclasses import dataclass

from hts_py.errors import HtsError

LISTED = 5  # more warnings than this with one origin are given as one


@dataclass(frozen=True)
class Fault:
    kind: str
    error: HtsError  # its file, place, cause and remedy
    leaves_out: bool = True  # or else it is only a warning
    recording: str = ""  # the id, if it concerns one recording
    is_foreign: bool = False  # a wrong language would explain it
