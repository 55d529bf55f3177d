"""A key-value cache on disk, built on diskcache. It holds only bytes, each value with a checksum, and no pickles."""

import json
import logging
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import diskcache
from diskcache.core import DBNAME

from ldes_dash.persistence import generations
from ldes_dash.persistence.index import (
    INDEX_ERRORS,
    Index,
    ValueFileMissing,
    is_corruption,
    read_value,
    result_code,
    root_cause,
    select,
)

DISK_ERRORS = (OSError, sqlite3.Error, diskcache.Timeout)
UNLIMITED_BYTES = 2**62
MIN_FILE_BYTES = 32_768
SWEEP_SECONDS = 86_400  # between two searches for orphaned value files

log = logging.getLogger(__name__)
T = TypeVar("T")


def disk_error_message(error: BaseException) -> str:
    """Return the message that a user sees when the data folder cannot be written."""
    return f"The data folder cannot be written ({error}). Is the disk full?"


def _checksum(key: str, content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(8, "little")


def _file_id(folder: Path) -> int | None:
    """Return the database file's inode number, which shows whether it has been replaced, or None if it is missing."""
    with suppress(OSError):
        return (folder / DBNAME).stat().st_ino
    return None


class OpenIndex(NamedTuple):
    """An open index, with the folder and the inode of the database file that it was opened on."""

    index: Index
    folder: Path
    file_id: int | None


class DiskCache:
    """A cache of bytes by text key, which threads and processes can share.

    A corrupt entry reads as a missing one, and a corrupt database is replaced by an empty one (see `generations`).
    On a read-only or full disk, existing entries can still be read.

    Parameters
    ----------
    folder
        Where the SQLite index and the value files are kept.
    limit_bytes
        The size above which `trim` evicts the oldest entries.
    min_file_bytes
        A value of at least this size gets a file of its own. Smaller ones are kept in the index.
    """

    def __init__(self, folder: Path, limit_bytes: int = UNLIMITED_BYTES, min_file_bytes: int = MIN_FILE_BYTES) -> None:
        self.folder = folder
        self.limit_bytes = limit_bytes
        self.min_file_bytes = min_file_bytes
        self._opened: OpenIndex | None = None
        self._opening = threading.Lock()
        self._thread = threading.local()
        with suppress(*DISK_ERRORS):
            self.require_writable()

    def require_writable(self) -> None:
        """Open the database for writing, or raise one of `DISK_ERRORS`."""
        self._use(lambda _: None)

    @property
    def generation(self) -> int:
        """The number of times that a corrupt database has been replaced by an empty one."""
        return generations.newest(self.folder)

    @property
    def cache(self) -> Index:
        """The underlying diskcache of the current generation. Using it directly bypasses checksums and recovery."""
        return self._index(self.generation)

    def _index(self, generation: int) -> Index:
        """Return a generation's index, reopening it if another process has replaced the database or it was deleted."""
        folder = generations.folder_of(self.folder, generation)
        with self._opening:
            if self._opened and self._opened.folder == folder and self._opened.file_id == _file_id(folder):
                return self._opened.index
            if self._opened:
                self._opened.index.close()
                self._opened = None
            generations.remove_before(self.folder, generation)
            index = Index(folder, self.limit_bytes, self.min_file_bytes)
            self._opened = OpenIndex(index, folder, _file_id(folder))
            return index

    @property
    def _is_in_use(self) -> bool:
        """Whether this thread is already inside `_use`."""
        return getattr(self._thread, "index", None) is not None

    def _use(self, action: Callable[[Index], T]) -> T:
        """Run an action on the index, retrying while it is busy, and once more on a new database if it is corrupt.

        Every access that may write passes through here, so that any of them can recover from corruption.
        """
        if self._is_in_use:  # nested inside a transaction: the outermost call does any recovery
            return action(self._thread.index)
        has_recovered = False
        while True:
            generation = self.generation
            try:
                return self._attempt(action, generation)
            except INDEX_ERRORS as error:
                cause = root_cause(error)
                if result_code(cause) == sqlite3.SQLITE_BUSY or generation < self.generation:
                    continue
                if has_recovered or not is_corruption(cause, generations.folder_of(self.folder, generation)):
                    raise cause from None
            log.warning("The database in %s was damaged (%s), and an empty one replaces it.", self.folder, cause)
            generations.retire(self.folder, generation)
            has_recovered = True

    def _attempt(self, action: Callable[[Index], T], generation: int) -> T:
        index = self._thread.index = self._index(generation)
        try:
            return action(index)
        except (sqlite3.Error, diskcache.Timeout):
            index.close()  # a commit that failed may have left its transaction open
            raise
        finally:
            self._thread.index = None

    def atomically(self, change: Callable[[], T]) -> T:
        """Run `change` in one transaction and return its result. It is run again if the database proves corrupt."""

        def in_transaction(index: Index) -> T:
            with index.transact():
                return change()

        return self._use(in_transaction)

    def _read(self, through_index: Callable[[Index], T], read_only: Callable[[Path], T]) -> T | None:
        """Read through the open index, or else straight from SQLite in read-only mode. Return None if both fail."""
        if self._is_in_use:
            return self._use(through_index)
        if self._opened:
            with suppress(*DISK_ERRORS):
                return self._use(through_index)
        with self._opening, suppress(*INDEX_ERRORS):  # closing a file would drop the locks of a thread that opens it
            return read_only(generations.folder_of(self.folder, self.generation))
        return None

    def _stored(self, key: str) -> bytes | None:
        """Return an entry's bytes with the checksum still in front, or None."""

        def read_only(folder: Path) -> bytes | None:
            statement = "SELECT mode, filename, value FROM Cache WHERE key = ? AND IFNULL(expire_time > ?, TRUE)"
            rows = select(folder, statement, key, time.time())
            return read_value(folder, *rows[0]) if rows else None

        try:
            return self._read(lambda index: index.get(key), read_only)
        except ValueFileMissing:  # once its writer has finished, the entry names the new file
            return self._read(lambda index: self.atomically(lambda: index.get(key)), read_only)

    def get(self, key: str) -> memoryview | None:
        """Return the value of a key, or None if it is missing, has expired or fails its checksum."""
        stored = None
        with suppress(ValueFileMissing):
            stored = self._stored(key)
        if stored is None:
            return None
        content = memoryview(stored)[8:]
        return content if stored[:8] == _checksum(key, content) else None

    def put(self, key: str, content: bytes, ttl_seconds: float | None = None) -> None:
        """Store a value under a key. With `ttl_seconds` it expires after that time."""
        value = _checksum(key, content) + content
        self._use(lambda index: index.set(key, value, expire=ttl_seconds))

    def get_json(self, key: str) -> Any:
        content = self.get(key)
        return None if content is None else json.loads(bytes(content))

    def put_json(self, key: str, value: Any, ttl_seconds: float | None = None) -> None:
        self.put(key, json.dumps(value, allow_nan=False).encode(), ttl_seconds)

    def trim(self) -> None:
        """Evict expired entries, then the oldest until the cache fits its limit. Once a day, delete orphaned files."""
        self._use(self._trim)

    def _trim(self, index: Index) -> None:
        index.cull()
        if self.get("swept") is None:
            folder = Path(index.directory)
            rows = select(folder, "SELECT filename FROM Cache WHERE typeof(filename) = 'text'")
            generations.remove_orphans(folder, {folder / name for (name,) in rows})
            self.put_json("swept", time.time(), SWEEP_SECONDS)

    def keys(self, prefix: str) -> list[str]:
        """Return the keys that start with a prefix."""

        def read_only(folder: Path) -> list[Any]:
            return [key for (key,) in select(folder, "SELECT key FROM Cache")]

        found = self._read(lambda index: list(iter(index)), read_only)
        return [key for key in found or [] if isinstance(key, str) and key.startswith(prefix)]
