"""Writing a file keeps what the user set on it, and a failure loses nothing."""

import os
from unittest.mock import patch

import pytest

from reffr import InputError
from reffr.common.file_bytes import read_text, write_file


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    write_file(tmp_path / "new", b"text")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode
    assert sorted(os.listdir(tmp_path)) == ["new", "usual"]


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_a_link_and_a_mode_are_kept(write, tmp_path):
    path, link = write("old"), tmp_path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    write_file(link, b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )


def test_a_failure_leaves_the_old_file_and_no_other(write):
    path = write("old")
    with (
        patch("os.fsync", side_effect=OSError(28, "No space left")),
        pytest.raises(InputError, match=r"cannot write .*: No space left"),
    ):
        write_file(path, b"new")
    path.chmod(0o400)
    with pytest.raises(InputError, match="read-only"):
        write_file(path, b"new")
    assert [own.read_text() for own in path.parent.iterdir()] == ["old"]


def test_a_text_with_no_option_for_its_encoding_has_a_way_out(write):
    assert read_text(write("é\r\n".encode("utf-16")))[1] == "é\n"
    with pytest.raises(InputError, match=r"line 2.*Save the file as UTF-8"):
        read_text(write("a\né\n".encode("cp1252")))
