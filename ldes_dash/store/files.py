"""Files that several processes share. Readers see all of one or none."""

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


class Damaged(NamedTuple):
    """A file of the user's that cannot be used. It stays until they remove it."""

    label: str  # its name on disk, without the suffix
    name: str
    cause: str


def _patiently(action: Callable[[], T], tries: int) -> T:
    if OPEN_FILES_ARE_LOCKED:
        for _ in range(tries - 1):
            with suppress(PermissionError):
                return action()
            time.sleep(PAUSE_SECONDS)
    return action()


def read_file(path: Path) -> bytes:
    return _patiently(path.read_bytes, READ_TRIES)


def remove_file(path: Path) -> None:
    _patiently(lambda: path.unlink(missing_ok=True), CHANGE_TRIES)


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _patiently(lambda: draft.replace(path), CHANGE_TRIES)
    finally:
        with suppress(OSError):  # which would hide the first error
            remove_file(draft)


def files_in(folder: Path, suffix: str) -> list[Path]:
    """Hidden ones are left out, such as those that macOS adds when it copies a folder."""
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if path.suffix == suffix and not path.name.startswith("."))
    return []
