"""Opens folders, gzip and zip archives, without ever holding more than the limit on unpacked size."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
from xml.parsers.expat import ExpatError

from ldes_model.errors import InputError
from ldes_model.importers.weather import choices
from ldes_model.importers.weather.unpacked_size import parquet_bytes, workbook_bytes
from ldes_model.process_limits import raise_if_out_of_memory

DATA_ENDINGS = (".csv", ".tsv", ".txt", ".gz", ".xlsx", ".parquet", ".zip")
# A PyPSA or GenX folder holds many tables, of which only these are series.
MODEL_FILES = {
    "snapshots.csv",
    "loads-p_set.csv",
    "generators-p_max_pu.csv",
    "demand_data.csv",
    "load_data.csv",
    "generators_variability.csv",
}
MAX_ARCHIVE_DEPTH = 3
UNPACKING_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    LookupError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    ExpatError,
)


class File(NamedTuple):
    """An unpacked file, held in memory."""

    name: str
    content: bytes


def too_large_error(name: str) -> InputError:
    """Return the error for a file that takes the import over the limit on unpacked size."""
    return InputError(f"With {name}, the data is over the limit of {choices.MAX_BYTES / 1e6:.0f} MB unpacked.")


def _series_files(paths: Iterable[str]) -> list[str]:
    """Return the paths in a folder or archive that may hold time series, sorted, without hidden and lock files."""
    found = sorted(
        path for path in paths if path.lower().endswith(DATA_ENDINGS) and PurePosixPath(path).name[0] not in ".~"
    )
    found = [path for path in found if PurePosixPath(path).name.lower() in MODEL_FILES] or found
    if len(found) > choices.MAX_FILES:
        raise InputError(f"There are {len(found):,} files, over the limit of {choices.MAX_FILES}.")
    return found


def _parquet_size(file: File, room: int) -> int:
    import pyarrow as pa

    try:
        return parquet_bytes(file.content, room)
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise_if_out_of_memory(error)
        raise InputError(f"{file.name} cannot be read as Parquet: {error}") from None


class Unpacker:
    """Unpacks the files of one import, which share one limit on size. `room` is what is left of it, in bytes."""

    def __init__(self) -> None:
        self.room = choices.MAX_BYTES

    def _read(self, name: str, stream: IO[bytes] | gzip.GzipFile) -> File:
        content = stream.read(self.room + 1)
        if len(content) > self.room:
            raise too_large_error(name)
        return File(name, content)

    def _counted(self, file: File, size: int) -> File:
        """Return the file, after charging `size` bytes against the limit."""
        if size > self.room:
            raise too_large_error(file.name)
        self.room -= size
        return file

    def opened(self, name: str, stream: IO[bytes] | gzip.GzipFile, depth: int = 0) -> Iterator[File]:
        """Yield the data files in a stream, unpacking gzip and zip. The first bytes tell the format, not the name."""
        try:
            file = self._read(name, stream)
            if depth > MAX_ARCHIVE_DEPTH:
                raise InputError(f"{name} is packed more than {MAX_ARCHIVE_DEPTH} times over.")
            if file.content.startswith(b"\x1f\x8b"):
                yield from self.opened(
                    name.removesuffix(".gz"), gzip.GzipFile(fileobj=io.BytesIO(file.content)), depth + 1
                )
            elif file.content.startswith(b"PK\x03\x04"):
                yield from self._unzipped(file, depth)
            elif file.content.startswith(b"PAR1"):
                yield self._counted(file, _parquet_size(file, self.room))
            else:
                yield self._counted(file, len(file.content))
        except InputError:
            raise
        except UNPACKING_ERRORS as error:
            raise InputError(f"{name} cannot be unpacked: it is damaged, cut short or locked ({error}).") from None

    def _unzipped(self, file: File, depth: int) -> Iterator[File]:
        archive = zipfile.ZipFile(io.BytesIO(file.content))
        is_workbook = "xl/workbook.xml" in archive.namelist()
        members = archive.namelist() if is_workbook else _series_files(archive.namelist())
        size = sum(archive.getinfo(member).file_size for member in members)
        if size > self.room:
            raise too_large_error(file.name)
        if is_workbook:
            yield self._counted(file, workbook_bytes(file.name, archive))
            return
        for member in members:
            yield from self.opened(PurePosixPath(member).name, archive.open(member), depth + 1)

    def from_path(self, path: Path) -> Iterator[File]:
        """Yield the data files at a path, which is a file, an archive or a folder."""
        paths = [path]
        if path.is_dir():
            inside = (each.as_posix() for each in path.rglob("*"))
            paths = [Path(each) for each in _series_files(inside)]
        for each in paths:
            try:
                with each.open("rb") as stream:
                    yield from self.opened(each.name, stream)
            except OSError as error:
                raise InputError(f"{each} cannot be opened: {error.strerror}.") from None
