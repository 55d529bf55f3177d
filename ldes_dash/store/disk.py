"""A diskcache that holds only bytes, each value under a checksum. It never pickles and never unpickles."""

import json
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

from ldes_dash.store import generations
from ldes_dash.store.index import FAILURES, Index, ValueGone, first_cause, is_damage, read_value, result_code, select

STORAGE_ERRORS = (OSError, sqlite3.Error, diskcache.Timeout)
NEVER_FULL = 2**62
FILE_FROM_BYTES = 32_768
SWEEP_SECONDS = 86_400

T = TypeVar("T")


def storage_message(error: BaseException) -> str:
    return f"The data folder cannot be written ({error}). Is the disk full?"


def _checksum(key: str, content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(8, "little")


def _file_id(folder: Path) -> int | None:
    with suppress(OSError):
        return (folder / DBNAME).stat().st_ino
    return None


class Opened(NamedTuple):
    index: Index
    folder: Path
    file_id: int | None


class Shelf:
    """A damaged entry reads as a missing one, and a damaged database gives way to an empty one.

    Past `limit_bytes`, the oldest entries go. Where nothing can be written, what is there can still be read.
    """

    def __init__(self, folder: Path, limit_bytes: int = NEVER_FULL, file_from_bytes: int = FILE_FROM_BYTES) -> None:
        self.folder = folder
        self.limit_bytes = limit_bytes
        self.file_from_bytes = file_from_bytes
        self._opened: Opened | None = None
        self._opening = threading.Lock()
        self._thread = threading.local()
        with suppress(*STORAGE_ERRORS):
            self.require_writable()

    def require_writable(self) -> None:
        self._use(lambda _: None)

    @property
    def generation(self) -> int:
        """How often it has started afresh."""
        return generations.newest(self.folder)

    @property
    def cache(self) -> Index:
        return self._index(self.generation)

    def _index(self, generation: int) -> Index:
        """Opened anew if another process has started afresh, or the file was deleted."""
        folder = generations.folder_of(self.folder, generation)
        with self._opening:
            if self._opened and self._opened.folder == folder and self._opened.file_id == _file_id(folder):
                return self._opened.index
            if self._opened:
                self._opened.index.close()
                self._opened = None
            generations.remove_before(self.folder, generation)
            index = Index(folder, self.limit_bytes, self.file_from_bytes)
            self._opened = Opened(index, folder, _file_id(folder))
            return index

    @property
    def _is_in_use(self) -> bool:
        """By this thread."""
        return getattr(self._thread, "index", None) is not None

    def _use(self, action: Callable[[Index], T]) -> T:
        """Every use of the database passes here, so that any of them recovers from damage and is then repeated."""
        if self._is_in_use:  # the outermost use recovers
            return action(self._thread.index)
        has_recovered = False
        while True:
            generation = self.generation
            try:
                return self._attempt(action, generation)
            except FAILURES as error:
                cause = first_cause(error)
                if result_code(cause) == sqlite3.SQLITE_BUSY or generation < self.generation:
                    continue
                if has_recovered or not is_damage(cause, generations.folder_of(self.folder, generation)):
                    raise cause from None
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
        """Others see all of the change or none. It is run again if it meets damage."""

        def in_transaction(index: Index) -> T:
            with index.transact():
                return change()

        return self._use(in_transaction)

    def _read(self, usual: Callable[[Index], T], without_writing: Callable[[Path], T]) -> T | None:
        if self._is_in_use:
            return self._use(usual)
        if self._opened:
            with suppress(*STORAGE_ERRORS):
                return self._use(usual)
        with self._opening, suppress(*FAILURES):  # closing a file would drop the locks of a thread that opens it
            return without_writing(generations.folder_of(self.folder, self.generation))
        return None

    def _stored(self, key: str) -> bytes | None:
        def without_writing(folder: Path) -> bytes | None:
            statement = "SELECT mode, filename, value FROM Cache WHERE key = ? AND IFNULL(expire_time > ?, TRUE)"
            rows = select(folder, statement, key, time.time())
            return read_value(folder, *rows[0]) if rows else None

        try:
            return self._read(lambda index: index.get(key), without_writing)
        except ValueGone:  # once its writer has finished, the entry names the new file
            return self._read(lambda index: self.atomically(lambda: index.get(key)), without_writing)

    def get(self, key: str) -> memoryview | None:
        stored = None
        with suppress(ValueGone):
            stored = self._stored(key)
        if stored is None:
            return None
        content = memoryview(stored)[8:]
        return content if stored[:8] == _checksum(key, content) else None

    def put(self, key: str, content: bytes, keep_seconds: float | None = None) -> None:
        value = _checksum(key, content) + content
        self._use(lambda index: index.set(key, value, expire=keep_seconds))

    def get_json(self, key: str) -> Any:
        content = self.get(key)
        return None if content is None else json.loads(bytes(content))

    def put_json(self, key: str, value: Any, keep_seconds: float | None = None) -> None:
        self.put(key, json.dumps(value, allow_nan=False).encode(), keep_seconds)

    def trim(self) -> None:
        self._use(self._trim)

    def _trim(self, index: Index) -> None:
        index.cull()
        if self.get("swept") is None:
            folder = Path(index.directory)
            rows = select(folder, "SELECT filename FROM Cache WHERE typeof(filename) = 'text'")
            generations.remove_stranded(folder, {folder / name for (name,) in rows})
            self.put_json("swept", time.time(), SWEEP_SECONDS)

    def keys(self, prefix: str) -> list[str]:
        def without_writing(folder: Path) -> list[Any]:
            return [key for (key,) in select(folder, "SELECT key FROM Cache")]

        found = self._read(lambda index: list(iter(index)), without_writing)
        return [key for key in found or [] if isinstance(key, str) and key.startswith(prefix)]
