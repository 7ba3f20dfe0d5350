from hts_py.corpus.recordings import find_recordings


def found(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    return {
        each.id: each.annotation and each.annotation.path.relative_to(folder).as_posix()
        for each in find_recordings(folder)
    }


def test_annotations_are_matched_by_name_across_folders(tmp_path):
    names = "wav/a.wav", "lab/a.lab", "wav/b.FLAC", "b.lab", "b.textgrid", "c.mp3", "._a.wav"
    assert found(tmp_path, *names) == {"a": "lab/a.lab", "b": "b.textgrid", "c": None}


def test_namesakes_keep_to_their_own_folders(tmp_path):
    names = "x/a.wav", "x/a.lab", "y/a.wav", "y/a.TextGrid", "z/a.wav"
    assert found(tmp_path, *names) == {"x/a": "x/a.lab", "y/a": "y/a.TextGrid", "z/a": None}
