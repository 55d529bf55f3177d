"""Replace a disk cache's corrupt database by starting a new generation in a new folder.

The corrupt file is never renamed, because Windows refuses that while any process has it open. Generation 0 lies in
the cache's root folder, and later ones in `afresh-1`, `afresh-2` and so on. Those folders stay when they are
emptied, so that every process finds the same newest generation by counting them.
"""

import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

VALUE_FILES = "??/??/*.val"
ORPHAN_AGE_SECONDS = 3600  # a younger file is spared, since a value's file is written before its entry


def folder_of(root: Path, generation: int) -> Path:
    """Return the folder of one generation of the disk cache at `root`."""
    return root / f"afresh-{generation}" if generation else root


def newest(root: Path) -> int:
    """Return the number of the generation in use, which is 0 until a database has been replaced."""
    generation = 0
    with suppress(OSError):  # the folder may be closed to this user
        while folder_of(root, generation + 1).is_dir():
            generation += 1
    return generation


def retire(root: Path, generation: int) -> None:
    """Delete a generation's value files and start the next generation. Any number of processes may do this at once."""
    _remove(folder_of(root, generation).glob(VALUE_FILES))  # first, to make room
    folder_of(root, generation + 1).mkdir(exist_ok=True)


def _remove(files: Iterable[Path]) -> None:
    """Delete files, and the folders of value files once empty. A file still open elsewhere is left for next time."""
    with suppress(OSError):  # another process may be removing the same
        for file in list(files):
            with suppress(OSError):
                file.unlink()
                if file.suffix == ".val":
                    file.parent.rmdir()
                    file.parent.parent.rmdir()


def remove_before(root: Path, generation: int) -> None:
    """Delete the databases and value files of all earlier generations."""
    for earlier in range(generation):
        _remove(folder_of(root, earlier).glob(VALUE_FILES))
        _remove(folder_of(root, earlier).glob("*cache.db*"))


def remove_orphans(folder: Path, referenced: Collection[Path]) -> None:
    """Delete value files that no entry refers to, as are left by a crash or by a deletion that was refused."""
    orphans = list(folder.glob("damaged-cache.db*"))
    with suppress(OSError):
        for file in folder.glob(VALUE_FILES):
            if file not in referenced and file.stat().st_mtime < time.time() - ORPHAN_AGE_SECONDS:
                orphans.append(file)
    _remove(orphans)
