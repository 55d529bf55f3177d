"""Recognises PECD's files by their names and columns, without reading their rows."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import ADDRESS, FILES
from ldes_model.process_limits import raise_if_out_of_memory

TIME_COLUMNS = ("year", "month", "day", "hour")
KEY_COLUMNS = {"country", *TIME_COLUMNS}
WORDS_IN_NAMES = {"offshore": "offshore", "onshore": "onshore", "solar": "solar", "pv": "solar"}


class PecdFile(NamedTuple):
    """One of the archive's files, and which part it holds: demand, onshore, offshore or solar."""

    path: Path
    part: str  # a key of FILES

    @property
    def column(self) -> str:
        """The name of the column of values: demand in MW, or a capacity factor."""
        return "dem_MW" if self.part == "demand" else "cf"


def published_part(path: Path) -> str | None:
    """Return the part whose published name this file has, or None. A browser may have added " (1)" to the name."""
    return next((part for part, name in FILES.items() if path.stem.startswith(Path(name).stem)), None)


def damaged_error(path: Path) -> InputError:
    """Return the error for a file of the archive that cannot be read."""
    return InputError(f"{path.name} is damaged or cut short. Download it again from {ADDRESS}")


def _recognised(path: Path) -> PecdFile | None:
    if not path.is_file():  # a pipe can be read only once
        return None
    part = published_part(path) if path.suffix == ".parquet" else None
    try:
        columns = set(pq.read_schema(path).names)
    except PermissionError:
        return None
    except (OSError, ValueError, pa.ArrowException) as error:
        raise_if_out_of_memory(error)
        if part:
            raise damaged_error(path) from None
        return None
    if part:
        file = PecdFile(path, part)
        if missing := {*KEY_COLUMNS, file.column} - columns:
            raise InputError(f"{path.name} is named as a PECD file, but has no column {', '.join(sorted(missing))}.")
        return file
    if columns == {*KEY_COLUMNS, "dem_MW"}:
        return PecdFile(path, "demand")
    if columns == {*KEY_COLUMNS, "cf"}:  # only the file's name says which technology
        return next((PecdFile(path, part) for word, part in WORDS_IN_NAMES.items() if word in path.name.lower()), None)
    return None


def _in_folder(folder: Path) -> list[Path]:
    """Return the archive's files if a folder has any, as among other downloads, and otherwise all that it holds."""
    inside = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    return [path for path in inside if path.name in FILES.values()] or inside


def pecd_files(paths: Sequence[str | Path]) -> list[PecdFile]:
    """Return the PECD files at these paths and folders; an empty list unless every file is in the archive's layout.

    A file with a published name that is damaged, or is given beside other files, raises an `InputError`.
    """
    given: list[Path] = []
    for path in map(Path, paths):
        try:
            given += _in_folder(path)
        except OSError:  # no folder
            given.append(path)
    found = {path: _recognised(path) for path in given}
    files = [file for file in found.values() if file]
    others = [path for path, file in found.items() if file is None]
    if not others:
        return files
    if any(published_part(file.path) for file in files):
        raise InputError(
            f"{others[0]} is missing, cannot be opened or is no PECD file. PECD's files are read on their own: "
            f"{', '.join(FILES.values())}."
        )
    return []
