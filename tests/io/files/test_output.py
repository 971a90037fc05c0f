"""Replacing and locking files."""

import errno
import os
import stat

import pytest

from exactsat import InputError
from exactsat.io.files.output import open_locked, write_atomically

fcntl = pytest.importorskip("fcntl")


def test_a_link_and_the_permissions_stay(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch()
    target.chmod(0o660)
    link.symlink_to(target)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert target.read_text() == "new"
    assert stat.S_IMODE(target.stat().st_mode) == 0o660


def test_a_full_disk_leaves_just_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left")

    write_atomically(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space"):
        write_atomically(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_copied_descriptor_as_in_a_fork_does_not_keep_the_lock(tmp_path):
    with open_locked(tmp_path / "a") as (file, _), open(tmp_path / "a") as other:
        copy = os.dup(file.fileno())
        with pytest.raises(BlockingIOError):
            fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
    with open(copy), open(tmp_path / "a") as other:
        fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_a_file_system_without_locks(tmp_path, monkeypatch):
    def fail(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("portalocker.portalocker.LOCKER", fail)
    with open_locked(tmp_path / "a") as (_, is_locked):
        assert not is_locked
