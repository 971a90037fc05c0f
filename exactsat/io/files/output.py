"""Writing files so that neither a crash nor a second writer loses anything."""

import os
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from exactsat.errors import InputError, quoted
from exactsat.io.files.store_lines import lines_of, starts_like_a_record

PathLike = str | os.PathLike[str]

_BYTES_THAT_TELL_A_STORE = 2**16


def require_path(path: object, name: str = "the path") -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name} must be the name of a file, not {quoted(path)}")


def require_writable(path: PathLike) -> None:
    """Refuse now, before any work, a path that `write_atomically` would not write."""
    require_place_for_file(path)
    if _is_store(path):
        raise InputError(
            f"cannot write {path}: it is a store of finished cells, which would be lost; "
            "choose another file, and give this one to --store"
        )


def require_place_for_file(path: PathLike) -> None:
    """Refuse a path at which no file can be made or replaced."""
    require_path(path)
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if os.path.basename(path) in ("", os.curdir, os.pardir):
        raise InputError(f"cannot write {path}: it names a folder; end it in the name of a file")
    if _is_stream(path):
        return
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")
    if not os.access(target.parent, os.W_OK) or target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write the file at `path` in one step, but never over a store. Text is written as UTF-8.

    A file that has this content already is left untouched, so that `make` rebuilds nothing from it.
    """
    require_writable(path)
    data = content.encode() if isinstance(content, str) else content
    with suppress(OSError):
        is_plain_file = os.path.isfile(path) and not _is_stream(path)
        if is_plain_file and os.path.getsize(path) == len(data) and Path(path).read_bytes() == data:
            return
    replace_file(path, data)


def replace_file(path: PathLike, data: bytes) -> None:
    """Replace the file at `path` in one step, whatever it holds. A link to it stays a link."""
    from boltons.fileutils import atomic_save

    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with atomic_save(str(target), part_file=draft.name) as file:
            file.write(data)
        sync_folder_of(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()  # On a full disk, atomic_save leaves it behind.


def sync_folder_of(path: PathLike) -> None:
    """Put the file's name on the disk; until then a power cut can undo a creation or a rename."""
    with suppress(OSError):  # Windows and some network file systems cannot sync a folder.
        folder = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def open_locked(path: PathLike, append: bool = True) -> Iterator[tuple[BinaryIO, bool]]:
    """The file, open to read and to `append`, and whether it is locked: not every file system can.

    Other callers wait until the block ends or this process dies. The holder of the lock may
    replace the file, since those who waited then open the new one.
    """
    import portalocker

    while True:
        with open(path, "a+b" if append else "rb") as file, ExitStack() as stack:
            is_locked = False
            with suppress(portalocker.LockException):
                portalocker.lock(file, portalocker.LOCK_EX)
                stack.callback(portalocker.unlock, file)  # A forked child keeps the file open.
                is_locked = True
            if not is_locked or os.path.samestat(os.fstat(file.fileno()), os.stat(path)):
                yield file, is_locked
                return


def _is_store(path: PathLike) -> bool:
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return any(map(starts_like_a_record, lines_of(file.read(_BYTES_THAT_TELL_A_STORE))))


def _is_stream(path: PathLike) -> bool:
    """A device or pipe, such as /dev/stdout, which must not be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)
