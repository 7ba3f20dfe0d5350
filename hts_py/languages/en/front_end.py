"""English: CMUdict, with its regular endings, then letter-to-sound."""

from hts_py.languages.en import cmudict
from hts_py.text.front_end import FrontEnd, Phones

SIBILANTS = {"s", "z", "sh", "zh", "ch", "jh"}


class English(FrontEnd):
    def dictionary(self, word: str) -> list[Phones]:
        return super().dictionary(word) + cmudict.look_up(word)

    def guess(self, word: str) -> Phones:
        stem = word.removesuffix("s").removesuffix("'")
        if word.endswith("'s") or (word.endswith("s") and self.is_known(stem)):
            return self.with_s((self.look_up(stem) or [self.guess(stem)])[0])
        return super().guess(word)

    def with_s(self, stem: Phones) -> Phones:
        """Add the plural or possessive ending."""
        last = stem[-1].lower() if stem else ""
        if last in SIBILANTS:
            return [*stem, "ih0", "z"]
        return [*stem, "s" if self.phones.has(last, "voiceless") else "z"]


FRONT_END = English
