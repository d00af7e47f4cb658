import shutil

import pytest

from spikelet import SpikeletError
from spikelet.io.fingerprint import fingerprint


def test_a_copy_matches_and_an_edit_does_not(tmp_path):
    (tmp_path / "a").write_bytes(bytes(300_000))
    shutil.copy(tmp_path / "a", tmp_path / "b")
    assert fingerprint(tmp_path / "a") == fingerprint(tmp_path / "b")
    (tmp_path / "b").write_bytes(bytes(150_000) + b"1" + bytes(149_999))
    assert fingerprint(tmp_path / "a") != fingerprint(tmp_path / "b")


def test_a_large_file_is_told_by_its_size_its_ends_and_any_long_stretch(tmp_path):
    path, size, seen = tmp_path / "a", 32 << 20, set()
    for offset, edit in ((0, b""), (0, b"1"), (size - 1, b"1"), (size // 3, b"1" * (size // 100)), (size, b"\0")):
        with path.open("wb") as file:
            file.truncate(size)
            file.seek(offset)
            file.write(edit)
        seen.add(fingerprint(path))
    assert len(seen) == 5


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SpikeletError, match=r"gone\.sgy"):
        fingerprint(tmp_path / "gone.sgy")
