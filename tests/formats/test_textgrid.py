import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from praatio import textgrid as praatio

from hts_py.errors import HtsError, HtsWarning
from hts_py.formats.textgrid import Interval, TextGrid, Tier, read_textgrid, write_textgrid

SHORT = """File type = "ooTextFile"
Object class = "TextGrid"
-0 1 <exists> 1
"IntervalTier" "words" 0 1 2 ! a comment with 3 "things"
0 0.5 "café"
0.5 1 "say ""a""
twice!"
"""
GRID = TextGrid(
    0, 1, (Tier("words", (Interval(0, 0.5, "café"), Interval(0.5, 1, 'say "a"\ntwice!'))),)
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("grids") / "one.TextGrid"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("count", ["1", "2", "7"])
def test_encodings_comments_and_wrong_counts(path, encoding, count):
    path.write_bytes(SHORT.replace("1 2 !", f"1 {count} !").encode(encoding))
    assert read_textgrid(path) == GRID


def test_latin_1_reads_as_in_praat_but_not_silently(path):
    path.write_bytes(SHORT.encode("latin-1"))
    with pytest.warns(HtsWarning, match="read as latin-1"):
        assert read_textgrid(path) == GRID


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SHORT.replace("0.5", "0,5"), 'line 5: "0,5" is not a number'),
        (SHORT[: SHORT.index("0.5 1")], "cut short after 1 of 2"),
        (SHORT.replace("<exists> 1", "<exists> 2"), "tier 2: .* cut short"),
        (SHORT.replace('"TextGrid"', '"Pitch"'), "not a TextGrid"),
        ("", "not a TextGrid"),
    ],
)
def test_damage_is_named(path, text, cause):
    path.write_bytes(text.encode())
    with pytest.raises(HtsError, match=cause):
        read_textgrid(path)


def test_every_real_file_reads_and_agrees_with_praatio_where_that_can(data):
    grids = {file: read_textgrid(file) for file in (data / "textgrids").glob("*.TextGrid")}
    compared = 0
    for file, grid in grids.items():
        try:
            theirs = praatio.openTextgrid(str(file), False, "silence", "rename")
        except Exception:
            continue
        compared += 1
        for tier, their_tier in zip(grid.tiers, theirs.tiers, strict=True):
            ours = [(it.start, it.end, it.text.strip()) for it in tier.intervals if it.text.strip()]
            assert ours == [
                (entry[0], entry[-2], unicodedata.normalize("NFC", entry[-1]))
                for entry in their_tier.entries
            ], file
    assert len(grids) == 28
    assert compared >= 20


@pytest.mark.parametrize(
    ("binary", "text"),
    [("praatio__mary_binary", "praatio__mary"), ("rpraat__H_binary", "rpraat__H")],
)
def test_binary_equals_text(data, path, binary, text):
    file = data / "textgrids" / f"generated__{binary}.TextGrid"
    assert read_textgrid(file) == read_textgrid(data / "textgrids" / f"{text}.TextGrid")
    path.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(HtsError, match="cut short"):
        read_textgrid(path)


def test_chronological(data):
    (tier,) = read_textgrid(data / "textgrids" / "ktn__arctic_a0001.TextGrid").tiers
    assert (tier.name, tier.intervals[1]) == ("MAU", Interval(0.11, 0.26, "O:"))


def test_praatio_reads_what_we_write(path):
    write_textgrid(path, GRID)
    (tier,) = praatio.openTextgrid(str(path), True).tiers
    assert [tuple(entry) for entry in tier.entries] == list(GRID.tiers[0].intervals)


@given(st.lists(st.text('a1 "!=[]\nə'), max_size=4), st.booleans())
def test_round_trip(path, texts, points):
    items = tuple(Interval(at / 7, (at + (not points)) / 7, text) for at, text in enumerate(texts))
    grid = TextGrid(0, 1, (Tier("".join(texts), items, points), *GRID.tiers))
    write_textgrid(path, grid)
    assert read_textgrid(path) == grid


@pytest.mark.filterwarnings("ignore:.*read as latin-1")
@given(st.integers(0, len(SHORT)), st.integers(0, 9), st.binary(max_size=4))
def test_any_damage_gives_a_grid_or_an_error_that_names_the_file(path, start, length, junk):
    path.write_bytes(SHORT[:start].encode() + junk + SHORT[start + length :].encode())
    try:
        assert isinstance(read_textgrid(path), TextGrid)
    except HtsError as error:
        assert error.path == path
