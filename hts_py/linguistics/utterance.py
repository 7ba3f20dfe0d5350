"""An utterance: phrases of words of syllables, over a run of phones and pauses."""

from dataclasses import dataclass

from hts_py.formats.labels import Label
from hts_py.formats.markup import html_table

CONTENT = "content"  # the part of speech of every word that is not a function word
FALL, RISE, NO_TONE = "L-L%", "L-H%", "NONE"
END_TONES = (FALL, RISE, "H-H%", "H-L%", "L-", "H-", "L%", "H%", NO_TONE)


@dataclass(frozen=True)
class Syllable:
    phones: tuple[int, ...]  # indices into Utterance.phones
    vowel: str | None
    stressed: bool
    accented: bool


@dataclass(frozen=True)
class Word:
    text: str  # with the punctuation that follows it
    part_of_speech: str
    syllables: tuple[Syllable, ...]

    @property
    def first_phone(self) -> int:
        return self.syllables[0].phones[0]

    @property
    def last_phone(self) -> int:
        return self.syllables[-1].phones[-1]


@dataclass(frozen=True)
class Phrase:
    words: tuple[Word, ...]
    end_tone: str

    @property
    def syllables(self) -> list[Syllable]:
        return [syllable for word in self.words for syllable in word.syllables]


@dataclass(frozen=True)
class Utterance:
    """A pause is a phone that no syllable holds, so it can fall anywhere, even inside a word."""

    phones: tuple[Label, ...]
    phrases: tuple[Phrase, ...]

    @property
    def words(self) -> list[Word]:
        return [word for phrase in self.phrases for word in phrase.words]

    @property
    def syllables(self) -> list[Syllable]:
        return [syllable for phrase in self.phrases for syllable in phrase.syllables]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    def _repr_html_(self) -> str:
        rows = [("Word", "Syllables (ˈ stressed, * accented)", "Class", "Phrase", "End tone")]
        for number, phrase in enumerate(self.phrases, 1):
            for word in phrase.words:
                sounds = " . ".join(map(self._transcribed, word.syllables))
                tone = phrase.end_tone if word is phrase.words[-1] else ""
                rows.append((word.text, sounds, word.part_of_speech, str(number), tone))
        return html_table(self.text, rows)

    def _transcribed(self, syllable: Syllable) -> str:
        phones = " ".join(self.phones[index].name for index in syllable.phones)
        return "*" * syllable.accented + "ˈ" * syllable.stressed + phones
