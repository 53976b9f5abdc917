import errno
import os

import pytest

from tests.support.designs import refused, solved_example
from xl_drip import write_report
from xl_drip.files.writing import write_whole


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def fail(file):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    (tmp_path / "r.xlsx").write_bytes(b"old")
    assert "No space left" in refused(write_whole, tmp_path / "r.xlsx", fail)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("held_by", ["its lock file", "Windows"])
def test_a_report_held_open_by_excel(tmp_path, monkeypatch, held_by):
    def denied(*_):
        raise PermissionError(13, "Access is denied")

    write_report(solved_example("blocher"), tmp_path / "r.xlsx")
    before = (tmp_path / "r.xlsx").read_bytes()
    monkeypatch.setattr(os, "replace", denied) if held_by == "Windows" else (tmp_path / "~$r.xlsx").touch()
    assert "open in Excel" in refused(write_report, solved_example("flush"), tmp_path / "r.xlsx")
    assert (tmp_path / "r.xlsx").read_bytes() == before


@pytest.mark.parametrize(("number", "words"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "is read-only for you")])
def test_a_full_disk_and_a_read_only_folder_are_named(tmp_path, number, words):
    def fail(file):
        raise OSError(number, os.strerror(number))

    assert words in refused(write_whole, tmp_path / "r.xlsx", fail)
