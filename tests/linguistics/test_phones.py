import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hts_py.errors import HtsError
from hts_py.languages import load_language
from hts_py.linguistics.phones import PhoneSet, spell, unspell


@given(st.text(min_size=1) | st.sampled_from(["x", "novowel", "%78", "3:", "a\n"]))
def test_spelling_is_safe_and_reversible(name):
    assert re.fullmatch(r"[A-Za-z_%][A-Za-z0-9_%]*", spell(name))
    assert spell(name) not in ("x", "novowel")
    assert unspell(spell(name)) == name


def test_spellings():
    names = ["aa", "pau", "A_A", "X", "x", "@:", "9", "ə"]
    assert list(map(spell, names)) == ["aa", "pau", "A_A", "X", "%78", "%40%3A", "%39", "%C9%99"]


def test_a_table_from_a_spreadsheet():
    phones = PhoneSet.from_table(
        "My phones;;;;\n;Phone;Type;long;height;tone\n"
        ";_;Pause;;;\n;a;vowel;+;low;low\n;m;consonant;no\n"
    )
    assert phones.features == {
        "_": ("pause",),
        "a": ("vowel", "long", "height-low", "tone-low"),
        "m": ("consonant",),
    }


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("a,vowel", "no heading"),
        ("phone,type\na,vowel", "needs a pause"),
        ("phone,type\na,vowel\na,pause", 'line 3: "a" is listed twice'),
        ("phone,type\na,vowl", 'line 2: "a" has the type "vowl"'),
        ("phone,type\na,vowel,long", "more cells"),
    ],
)
def test_table_faults(table, cause):
    with pytest.raises(HtsError, match=cause):
        PhoneSet.from_table(table)


def test_the_phones_that_the_urdu_paper_never_saw_have_close_stand_ins():
    phones = load_language("ur").phones
    nearest = {"J_H": "J", "L_H": "L", "M_H": "M", "N_G_H": "N_G", "R_H": "R", "BRTH": "PAU"}
    seen = set(phones.features) - {*nearest, "Y", "Z_Z"}
    assert {name: phones.nearest(name, seen) for name in nearest} == nearest
    assert phones.nearest("Z_Z", seen) in ("Z", "S_H", "D_Z")
    assert phones.nearest("SIL", seen) == "SIL"
