"""One diskcache database: how it is opened, how it is read where nothing can be written, and how damage is told."""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, DEFAULT_SETTINGS, MODE_BINARY, MODE_RAW

from ldes_model.errors import InputError

# What diskcache raises, for a fault of the disk or on meeting nonsense in its tables.
FAILURES = (OSError, sqlite3.Error, diskcache.Timeout, ValueError, TypeError, KeyError, AttributeError)
DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
UNWRITABLE = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY)
OUT_OF_REACH = (*UNWRITABLE, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PERM, sqlite3.SQLITE_PROTOCOL)
COLUMNS = ("key", "raw", "store_time", "expire_time", "access_time", "access_count", "tag", "size", "mode", "filename")
WITHOUT_LOCKS = "win32-none" if os.name == "nt" else "unix-none"


class ValueGone(Exception):
    """An entry's file cannot be read. A writer may have replaced it just now."""


def read_value(folder: Path, mode: int, filename: Any, value: Any) -> bytes | None:
    if mode == MODE_RAW and isinstance(value, bytes):
        return value
    if mode == MODE_BINARY and isinstance(filename, str):
        try:
            return (folder / filename).read_bytes()
        except (OSError, ValueError):
            raise ValueGone from None
    return None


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

    def _write(self, full_path: str, *content: Any) -> Any:
        try:
            return super()._write(full_path, *content)
        except OSError:
            self.remove(full_path)  # or its first part would keep the disk full
            raise

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return read_value(Path(self._directory), mode, filename, value)


class Index(diskcache.Cache):
    def __init__(self, folder: Path, limit_bytes: int, file_from_bytes: int) -> None:
        if os.path.expandvars(folder) != str(folder):  # diskcache would store elsewhere
            raise InputError(f"The data folder's path must not hold the name of a variable, as {folder} does.")
        folder.mkdir(parents=True, exist_ok=True)
        settings = DEFAULT_SETTINGS | {  # all of them, so that none is taken from a damaged file
            "size_limit": limit_bytes,
            "cull_limit": 0,
            "disk_min_file_size": file_from_bytes,
            "sqlite_mmap_size": 0,  # a fault in a mapped file ends the process, where a read raises an error
        }
        try:
            super().__init__(str(folder), disk=BytesDisk, **settings)
        except FAILURES:
            self.close()
            raise


def result_code(error: BaseException) -> int:
    """SQLite's primary code, or 0."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def first_cause(error: BaseException) -> BaseException:
    """diskcache calls any failure to begin a timeout, and rolls back what SQLite has rolled back already."""
    while isinstance(error, diskcache.Timeout) or "cannot rollback" in str(error):
        if error.__context__ is None:
            break
        error = error.__context__
    return error


def _select(folder: Path, options: str, statement: str, values: tuple[Any, ...]) -> list[Any]:
    address = f"{(folder / DBNAME).absolute().as_uri()}?mode=ro&{options}"
    with closing(sqlite3.connect(address, uri=True)) as database:
        if WITHOUT_LOCKS in options:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")  # keeps the log's index in memory
        return database.execute(statement, values).fetchall()


def select(folder: Path, statement: str, *values: Any) -> list[Any]:
    """Needs no right to write, and no room on the disk."""
    try:
        return _select(folder, "", statement, values)
    except sqlite3.OperationalError as error:
        if result_code(error) not in UNWRITABLE:
            raise
    # The files that readers share with writers cannot be made, so there is no writer.
    log = folder / f"{DBNAME}-wal"
    if log.exists() and log.stat().st_size:
        return _select(folder, f"vfs={WITHOUT_LOCKS}", statement, values)
    return _select(folder, "immutable=1", statement, values)


def _header_forbids_writing(folder: Path) -> bool:
    """Byte 18 is the version that a writer must know. SQLite has only 1 and 2."""
    with suppress(OSError), (folder / DBNAME).open("rb") as file:
        return file.read(19)[18:] > b"\x02"
    return False


def is_damage(error: BaseException, folder: Path) -> bool:
    """Damage can show as any error. Where SQLite does not name it, the file is checked."""
    if result_code(error) in DAMAGED:
        return True
    if result_code(error) == sqlite3.SQLITE_READONLY:
        return _header_forbids_writing(folder)
    if isinstance(error, OSError) or result_code(error) in OUT_OF_REACH:
        return False
    with suppress(OSError):
        try:
            select(folder, "SELECT key, value FROM Settings")
            select(folder, "SELECT * FROM Cache LIMIT 0")
            select(folder, f"SELECT {', '.join(COLUMNS)}, length(value) FROM Cache")
            return select(folder, "PRAGMA integrity_check(1)") != [("ok",)]
        except (sqlite3.Error, ValueError) as found:
            return result_code(found) not in OUT_OF_REACH
    return False
