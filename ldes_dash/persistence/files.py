"""Read, write and delete files that several processes share. Writes are atomic: no reader sees a partial file."""

import os
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

OPEN_FILES_ARE_LOCKED = os.name == "nt"  # by any reader, such as another process of ours or a virus scanner
PAUSE_SECONDS = 0.02
CHANGE_TRIES = 100
READ_TRIES = 5

T = TypeVar("T")


class DamagedFile(NamedTuple):
    """A user's file that cannot be used, and why. It stays on disk until they remove it."""

    label: str  # its name on disk, without the suffix
    name: str
    cause: str


def _retry_if_locked(action: Callable[[], T], tries: int) -> T:
    """Run a file operation. On Windows, retry it while another process has the file open."""
    if OPEN_FILES_ARE_LOCKED:
        for _ in range(tries - 1):
            with suppress(PermissionError):
                return action()
            time.sleep(PAUSE_SECONDS)
    return action()


def read_file(path: Path) -> bytes:
    """Return a file's bytes, waiting briefly if Windows has it locked."""
    return _retry_if_locked(path.read_bytes, READ_TRIES)


def remove_file(path: Path) -> None:
    """Delete a file if it exists, waiting briefly if Windows has it locked."""
    _retry_if_locked(lambda: path.unlink(missing_ok=True), CHANGE_TRIES)


def replace_file(source: Path, path: Path) -> None:
    """Rename `source` over `path`, waiting briefly if Windows has either locked."""
    _retry_if_locked(lambda: source.replace(path), CHANGE_TRIES)


def size_of(path: Path) -> int:
    """Return a file's size in bytes, or 0 if there is none."""
    with suppress(FileNotFoundError, NotADirectoryError):
        return path.stat().st_size
    return 0


def write_atomically(path: Path, content: bytes) -> None:
    """Write to a temporary file, flush it to disk, and rename it over `path`. Missing folders are created."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        replace_file(draft, path)
    finally:
        with suppress(OSError):  # an error here would hide the first one
            remove_file(draft)


def files_in(folder: Path, suffix: str) -> list[Path]:
    """List a folder's files with this suffix, sorted, or none if the folder cannot be read.

    Hidden files are left out, such as those that macOS adds when it copies a folder.
    """
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if path.suffix == suffix and not path.name.startswith("."))
    return []
