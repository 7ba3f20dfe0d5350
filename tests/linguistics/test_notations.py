"""Expected features are model-labelled from the IPA chart."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hts_py.errors import HtsError
from hts_py.languages import load_language
from hts_py.linguistics.ipa import describe
from hts_py.linguistics.notations import NOTATIONS, place_phone, recognise
from hts_py.linguistics.phones import TYPES, PhoneSet


def words(row):
    return set(" ".join(cell for column, cell in row.items() if column != "ipa").split())


@pytest.mark.parametrize(
    ("ipa", "x_sampa", "features"),
    [
        ("t͡ʃʰ", "t_S_h", "consonant affricate postalveolar voiceless aspirated"),
        ("ʤ", "dZ", "affricate voiced"),
        ("ç", "C", "fricative palatal voiceless"),
        ("ɖ", "d`", "plosive retroflex voiced"),
        ("t̪ˤ", "t_d_?\\", "dental pharyngealised"),
        ("ɓ", "b_<", "bilabial implosive"),
        ("ŋ̊", "N_0", "nasal velar voiceless"),
        ("n̩", "n=", "vowel nasal syllabic"),
        ("mb", "mb", "plosive prenasalised"),
        ("ãː", "a~:", "vowel low long nasalised"),
        ("ˈø", '"2', "mid front rounded stressed"),
        ("aɪ̯", "aI_^", "vowel diphthong front-glide"),
        ("i̯", "i_^", "consonant approximant"),
        ("é", "e_H", "vowel tone-4"),
        ("ɻ", "r\\`", "approximant retroflex"),
    ],
)
def test_ipa_and_x_sampa_give_the_charts_features(ipa, x_sampa, features):
    assert words(describe(ipa)) >= set(features.split())
    assert describe(unicodedata.normalize("NFD", ipa)) == describe(ipa)
    assert words(place_phone(x_sampa, "x-sampa")) == words(describe(ipa))


def test_arpabet_agrees_with_the_english_table():
    english = load_language("en").phones
    for name, features in english.features.items():
        if features[0] != "pause" and name != "nx":
            compared = features[:4] if features[0] == "consonant" else features[:1]
            assert words(place_phone(name.upper(), "arpabet")) >= set(compared), name


@pytest.mark.parametrize(
    ("names", "notation"),
    [
        ("AA1 AH0 IY1 B CH HH NG", "arpabet"),
        ("a aː ə ʃ t͡s p", "ipa"),
        ("a a: @ S ts p 2: ?", "x-sampa"),
        ("a aa ay b bb ch sch sh y yy ur", "letters"),
        ("A A_A T_D SH B", "letters"),
        ("a e i p t k j y", "letters"),
    ],
)
def test_recognises(names, notation):
    assert recognise(names.split()) == notation


@pytest.mark.parametrize(
    ("name", "features"),
    [("y", "unknown"), ("x", "consonant"), ("ur", "vowel"), ("ि", "vowel"), ("文", "unknown")],
)
def test_an_ambiguous_letter_gets_a_type_at_most(name, features):
    assert words(place_phone(name, "letters")) == {features}


@given(st.text("aeptsnʃːʰ̩̯̃͡ˈ_\\`:@1 ", min_size=1, max_size=5) | st.text(min_size=1, max_size=3))
def test_any_name_gets_a_type(name):
    assert all(place_phone(name, notation)["type"] in TYPES for notation in NOTATIONS)


def test_a_row_with_no_features_takes_them_from_its_ipa():
    table = "phone,ipa,type,manner\npau,,pause\nyy,ˈɨ,unknown\nc,ts,consonant,click\nq,,unknown\n"
    phones = PhoneSet.from_table(table)
    assert phones.is_vowel("yy") and phones.has("yy", "high") and phones.marks_stress
    assert phones.features["c"] == ("consonant", "click")
    assert phones.features["q"] == ("unknown",)
    with pytest.raises(HtsError, match=r"line 3.*not one phone in IPA"):
        PhoneSet.from_table(table.replace("ˈɨ", "str"))
