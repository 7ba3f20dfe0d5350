"""Languages, each a folder of data, and the ways from their files and text to labels."""

from hts_py.languages.language import Language, built_in_languages, chosen_language, load_language

__all__ = ["Language", "built_in_languages", "chosen_language", "load_language"]
