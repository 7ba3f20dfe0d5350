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
    from hts_py.synthesis.speech import Speech as Speech
    from hts_py.synthesis.voice import Voice as Voice
    from hts_py.synthesis.voice_file import load_voice as load_voice
    from hts_py.training.build import build as build

__version__ = "0.1.0"

_HOMES = {
    "HtsError": "errors",
    "HtsWarning": "errors",
    "Speech": "synthesis.speech",
    "Voice": "synthesis.voice",
    "build": "training.build",
    "evaluate": "evaluation.measures",
    "load_voice": "synthesis.voice_file",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hts_py' has no attribute '{name}'")
    return getattr(import_module(f"hts_py.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
