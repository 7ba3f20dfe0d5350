"""What hts-py raises, and how it warns."""

import warnings
from pathlib import Path


class HtsError(Exception):
    """Something the user can mend. Reads as "file, place: cause", then the remedy."""

    def __init__(
        self, cause: str, remedy: str = "", path: Path | str | None = None, place: str = ""
    ) -> None:
        super().__init__(cause, remedy, path, place)
        self.cause, self.remedy, self.path, self.place = cause, remedy, path, place

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.path, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause}\n{self.remedy}".rstrip()

    def at(self, path: Path | str | None, place: str = "") -> "HtsError":
        """Return this error with a file and a place, unless it has its own."""
        return HtsError(self.cause, self.remedy, self.path or path, self.place or place)


class HtsWarning(UserWarning):
    """Something was guessed, replaced or left out, and the work went on."""


def warn(message: str) -> None:
    warnings.warn(message, HtsWarning, stacklevel=3)
