"""Open a disk cache's SQLite index, read it where nothing can be written, and detect its corruption."""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, DEFAULT_SETTINGS, MODE_BINARY, MODE_RAW

from ldes_model.errors import InputError

# What diskcache raises, on a disk fault or on finding corrupt values in its tables.
INDEX_ERRORS = (OSError, sqlite3.Error, diskcache.Timeout, ValueError, TypeError, KeyError, AttributeError)
CORRUPT_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
UNWRITABLE_CODES = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY)
UNAVAILABLE_CODES = (
    *UNWRITABLE_CODES,
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_PROTOCOL,
)
COLUMNS = ("key", "raw", "store_time", "expire_time", "access_time", "access_count", "tag", "size", "mode", "filename")
LOCKLESS_VFS = "win32-none" if os.name == "nt" else "unix-none"


class ValueFileMissing(Exception):
    """An entry's value file cannot be read. A writer may have just replaced it."""


def read_value(folder: Path, mode: int, filename: Any, value: Any) -> bytes | None:
    """Return an index row's bytes, from the row or its value file, or None for any other kind, such as a pickle."""
    if mode == MODE_RAW and isinstance(value, bytes):
        return value
    if mode == MODE_BINARY and isinstance(filename, str):
        try:
            return (folder / filename).read_bytes()
        except (OSError, ValueError):
            raise ValueFileMissing from None
    return None


class BytesDisk(diskcache.Disk):
    """A diskcache serialiser that accepts only text keys and byte values, and never unpickles.

    diskcache's own unpickles any row that is marked as a pickle (CVE-2025-69872), even under its `JSONDisk`.
    """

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
            self.remove(full_path)  # otherwise the partial file would keep the disk full
            raise

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return read_value(Path(self._directory), mode, filename, value)


class Index(diskcache.Cache):
    """One diskcache database, opened with `BytesDisk` and with no automatic eviction."""

    def __init__(self, folder: Path, limit_bytes: int, min_file_bytes: int) -> None:
        if os.path.expandvars(folder) != str(folder):  # diskcache would store elsewhere
            raise InputError(f"The data folder's path must not hold the name of a variable, as {folder} does.")
        folder.mkdir(parents=True, exist_ok=True)
        settings = DEFAULT_SETTINGS | {  # all of them, so that none is taken from a damaged file
            "size_limit": limit_bytes,
            "cull_limit": 0,
            "disk_min_file_size": min_file_bytes,
            "sqlite_mmap_size": 0,  # a fault in a mapped file ends the process, where a read raises an error
        }
        try:
            super().__init__(str(folder), disk=BytesDisk, **settings)
        except INDEX_ERRORS:
            self.close()
            raise


def result_code(error: BaseException) -> int:
    """Return an error's primary SQLite result code, or 0 if it has none."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def root_cause(error: BaseException) -> BaseException:
    """Return the original error behind those that diskcache raises on top of it.

    diskcache reports any failure to begin a transaction as a timeout, and tries to roll back what SQLite has already
    rolled back.
    """
    while isinstance(error, diskcache.Timeout) or "cannot rollback" in str(error):
        if error.__context__ is None:
            break
        error = error.__context__
    return error


def _select(folder: Path, options: str, statement: str, values: tuple[Any, ...]) -> list[Any]:
    address = f"{(folder / DBNAME).absolute().as_uri()}?mode=ro&{options}"
    with closing(sqlite3.connect(address, uri=True)) as database:
        if LOCKLESS_VFS in options:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")  # keeps the write-ahead log's index in memory
        return database.execute(statement, values).fetchall()


def select(folder: Path, statement: str, *values: Any) -> list[Any]:
    """Run a query on the index in read-only mode, which needs neither write permission nor free disk space."""
    try:
        return _select(folder, "", statement, values)
    except sqlite3.OperationalError as error:
        if result_code(error) not in UNWRITABLE_CODES:
            raise
    # SQLite's shared-memory file cannot be created, so there can be no writer, and reading without locks is safe.
    log = folder / f"{DBNAME}-wal"
    if log.exists() and log.stat().st_size:
        return _select(folder, f"vfs={LOCKLESS_VFS}", statement, values)
    return _select(folder, "immutable=1", statement, values)


def _header_forbids_writing(folder: Path) -> bool:
    """Return whether the database's header is corrupt at byte 18, the write version, which in SQLite is only 1 or 2."""
    with suppress(OSError), (folder / DBNAME).open("rb") as file:
        return file.read(19)[18:] > b"\x02"
    return False


def is_corruption(error: BaseException, folder: Path) -> bool:
    """Return whether an error means that the database in `folder` is corrupt.

    Corruption can show as any error, so where SQLite's code does not decide the matter, the file is checked.
    """
    if result_code(error) in CORRUPT_CODES:
        return True
    if result_code(error) == sqlite3.SQLITE_READONLY:
        return _header_forbids_writing(folder)
    if isinstance(error, OSError) or result_code(error) in UNAVAILABLE_CODES:
        return False
    with suppress(OSError):
        try:
            select(folder, "SELECT key, value FROM Settings")
            select(folder, "SELECT * FROM Cache LIMIT 0")
            select(folder, f"SELECT {', '.join(COLUMNS)}, length(value) FROM Cache")
            return select(folder, "PRAGMA integrity_check(1)") != [("ok",)]
        except (sqlite3.Error, ValueError) as found:
            return result_code(found) not in UNAVAILABLE_CODES
    return False
