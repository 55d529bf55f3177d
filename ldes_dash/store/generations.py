"""A damaged database is never renamed, which Windows refuses while any process has it open. The next takes over.

The first lies in the shelf's own folder, and later ones in `afresh-1`, `afresh-2` and so on. Those folders stay when
they are emptied, so that every process counts its way to the same one.
"""

import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

VALUE_FILES = "??/??/*.val"
STORING_SECONDS = 3600  # a value's file is written before its entry


def folder_of(shelf: Path, generation: int) -> Path:
    return shelf / f"afresh-{generation}" if generation else shelf


def newest(shelf: Path) -> int:
    generation = 0
    with suppress(OSError):  # the folder may be closed to this user
        while folder_of(shelf, generation + 1).is_dir():
            generation += 1
    return generation


def retire(shelf: Path, generation: int) -> None:
    """Any number of processes may do this at once."""
    _remove(folder_of(shelf, generation).glob(VALUE_FILES))  # first, to make room
    folder_of(shelf, generation + 1).mkdir(exist_ok=True)


def _remove(files: Iterable[Path]) -> None:
    """What is still open elsewhere goes another time."""
    with suppress(OSError):  # another process may be removing the same
        for file in list(files):
            with suppress(OSError):
                file.unlink()
                if file.suffix == ".val":
                    file.parent.rmdir()
                    file.parent.parent.rmdir()


def remove_before(shelf: Path, generation: int) -> None:
    for earlier in range(generation):
        _remove(folder_of(shelf, earlier).glob(VALUE_FILES))
        _remove(folder_of(shelf, earlier).glob("*cache.db*"))


def remove_stranded(folder: Path, named: Collection[Path]) -> None:
    """Files that no entry names: after a crash, or a removal that was refused."""
    stranded = list(folder.glob("damaged-cache.db*"))
    with suppress(OSError):
        for file in folder.glob(VALUE_FILES):
            if file not in named and file.stat().st_mtime < time.time() - STORING_SECONDS:
                stranded.append(file)
    _remove(stranded)
