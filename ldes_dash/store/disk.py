"""A diskcache that holds only bytes, each value under a checksum. It never pickles and never unpickles."""

import json
import sqlite3
import zlib
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW

STORAGE_ERRORS = (OSError, sqlite3.Error, diskcache.Timeout)
NEVER_FULL = 2**62


def storage_message(error: BaseException) -> str:
    return f"The data folder cannot be written ({error}). Is the disk full?"


class BytesDisk(diskcache.Disk):
    """diskcache unpickles any row that is marked as a pickle (CVE-2025-69872), even under its `JSONDisk`."""

    def put(self, key: Any) -> tuple[str, bool]:
        if not isinstance(key, str):
            raise TypeError("keys are text")
        return key, True

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def store(self, value: Any, read: bool, key: Any = None) -> Any:
        if not isinstance(value, bytes):
            raise TypeError("values are bytes")
        return super().store(value, False, key)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return super().fetch(mode, filename, value, False) if mode in (MODE_RAW, MODE_BINARY) else None


def _checksum(key: str, content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(8, "little")


class Shelf:
    """A damaged entry reads as a missing one. Past `limit_bytes`, the oldest entries go."""

    def __init__(self, folder: Path, limit_bytes: int = NEVER_FULL) -> None:
        self.folder = folder
        self.limit_bytes = limit_bytes
        self._file_id: int | None = None
        try:
            self._open()
        except sqlite3.DatabaseError as error:
            self._start_afresh(error)

    def _open(self) -> None:
        self.cache = diskcache.Cache(str(self.folder), disk=BytesDisk, size_limit=self.limit_bytes, cull_limit=0)
        self._file_id = (self.folder / "cache.db").stat().st_ino

    def _start_afresh(self, error: sqlite3.DatabaseError) -> None:
        """Set a damaged index aside, unless another process has done so already."""
        if isinstance(error, sqlite3.OperationalError):  # locked, full or read-only: the file itself is sound
            raise error
        if self._file_id in (None, (self.folder / "cache.db").stat().st_ino):
            for file in self.folder.glob("cache.db*"):
                file.replace(file.with_name(f"damaged-{file.name}"))
        self._open()

    def get(self, key: str) -> memoryview | None:
        try:
            stored = self.cache.get(key, retry=True)
        except sqlite3.DatabaseError as error:
            self._start_afresh(error)
            return None
        if not isinstance(stored, bytes):
            return None
        content = memoryview(stored)[8:]
        return content if stored[:8] == _checksum(key, content) else None

    def put(self, key: str, content: bytes, keep_seconds: float | None = None) -> None:
        self.cache.set(key, _checksum(key, content) + content, expire=keep_seconds, retry=True)

    def get_json(self, key: str) -> Any:
        content = self.get(key)
        return None if content is None else json.loads(bytes(content))

    def put_json(self, key: str, value: Any, keep_seconds: float | None = None) -> None:
        self.put(key, json.dumps(value, allow_nan=False).encode(), keep_seconds)

    def trim(self) -> None:
        self.cache.cull(retry=True)

    def keys(self, prefix: str) -> list[str]:
        return [key for key in self.cache if isinstance(key, str) and key.startswith(prefix)]
