"""HTS-style statistical parametric speech synthesis.

The names exported here are the public ones. Each is imported on first use, so that the command
line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hts_py.errors import HtsError as HtsError
    from hts_py.errors import HtsWarning as HtsWarning
    from hts_py.evaluation.measures import evaluate as evaluate
    from hts_py.formats.labels import Label as Label
    from hts_py.formats.labels import read_labels as read_labels
    from hts_py.formats.labels import write_labels as write_labels
    from hts_py.formats.master_labels import read_master_labels as read_master_labels
    from hts_py.formats.master_labels import write_master_labels as write_master_labels
    from hts_py.formats.parameters import read_parameters as read_parameters
    from hts_py.formats.parameters import write_parameters as write_parameters
    from hts_py.languages.reading import normalize as normalize
    from hts_py.languages.reading import phonemize as phonemize
    from hts_py.scaffold import init as init
    from hts_py.synthesis.interpolation import interpolate as interpolate
    from hts_py.synthesis.speech import Speech as Speech
    from hts_py.synthesis.voice import Voice as Voice
    from hts_py.synthesis.voice_file import load_voice as load_voice
    from hts_py.training.adaptation.adapting import adapt as adapt
    from hts_py.training.alignment.corpus import align as align
    from hts_py.training.build import build as build
    from hts_py.training.checking import check as check

__version__ = "0.1.0"

_HOMES = {
    "HtsError": "errors",
    "HtsWarning": "errors",
    "Label": "formats.labels",
    "Speech": "synthesis.speech",
    "Voice": "synthesis.voice",
    "adapt": "training.adaptation.adapting",
    "align": "training.alignment.corpus",
    "build": "training.build",
    "check": "training.checking",
    "evaluate": "evaluation.measures",
    "init": "scaffold",
    "interpolate": "synthesis.interpolation",
    "load_voice": "synthesis.voice_file",
    "normalize": "languages.reading",
    "phonemize": "languages.reading",
    "read_labels": "formats.labels",
    "read_master_labels": "formats.master_labels",
    "read_parameters": "formats.parameters",
    "write_labels": "formats.labels",
    "write_master_labels": "formats.master_labels",
    "write_parameters": "formats.parameters",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hts_py' has no attribute '{name}'")
    return getattr(import_module(f"hts_py.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
