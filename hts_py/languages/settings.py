"""language.toml: the few choices of a language that are not in its phone table."""

import tomllib
from dataclasses import dataclass, field
from difflib import get_close_matches

from hts_py.errors import HtsError
from hts_py.linguistics.stress import STRESS_RULES
from hts_py.linguistics.syllables import SYLLABLE_RULES

_CHOICES = {
    "syllables": list(SYLLABLE_RULES),
    "stress": list(STRESS_RULES),
    "dictionary": ["none", "cmudict"],
}
_KINDS = {str: "a quoted string", bool: "true or false", dict: "a table of quoted strings"}


@dataclass(frozen=True)
class Settings:
    name: str = "custom"
    syllables: str = "single-onset"
    stress: str = "none"
    dictionary: str = "none"
    unaccented: str = ""  # content words that take no accent, space-separated
    ignore_case: bool = False
    run_together: bool = False
    phone_map: dict[str, str] = field(default_factory=dict)
    function_words: dict[str, str] = field(default_factory=dict)  # class: words, space-separated
    tags: dict[str, str] = field(default_factory=dict)  # class: a tagger's tags, likewise


def parse_settings(text: str) -> Settings:
    try:
        given = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise HtsError(f"is not valid TOML: {error}.", "Mend that line.") from None
    defaults = vars(Settings())
    for key, value in given.items():
        if key not in defaults:
            nearest = get_close_matches(key, defaults, n=1, cutoff=0)[0]
            raise HtsError(f'"{key}" is not a setting.', f'Did you mean "{nearest}"?')
        kind = type(defaults[key])
        inner = value.values() if isinstance(value, dict) else ()
        if not isinstance(value, kind) or not all(isinstance(item, str) for item in inner):
            raise HtsError(f'"{key}" has the wrong kind of value.', f"Give {_KINDS[kind]}.")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise HtsError(f'"{key}" cannot be "{value}".', f"Use {', '.join(_CHOICES[key])}.")
    return Settings(**given)
