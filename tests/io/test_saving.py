import errno
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wfdash.io.saving import safe_name, write_atomic
from wfdash.model import InputError


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left on device"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_save_leaves_the_older_file_whole(tmp_path, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    write_atomic(path := tmp_path / "run.nc", b"older")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomic(path, b"newer")
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"older"


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_atomic(tmp_path / "absent" / "run.nc", b"")


@given(st.text(max_size=200))
def test_a_name_is_one_plain_file_name(text):
    name = safe_name(text)
    assert name[0] not in ".-" and len(name.encode()) <= 240
    assert not set(name) & set('/\\:*?"<>|. \0\n=$')


def test_names_stay_readable():
    names = [safe_name(text) for text in ("Horse ASIP, 马", "../x", "", "CON")]
    assert names == ["Horse-ASIP-马", "x", "analysis", "CON-analysis"]
