"""Store users' weather data sets until they remove them.

Each has a JSON description, filed under a hash of its name, and its hourly series in Parquet, filed under a hash of
the weather's fingerprint. Data sets with the same content therefore share one Parquet file.
"""

import hashlib
import json
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ldes_dash.persistence.files import DamagedFile, files_in, read_file, remove_file, write_atomically
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo, describe
from ldes_model.inputs.settings import quoted, require_name
from ldes_model.inputs.synthetic import SYNTHETIC, parse_synthetic_name, synthetic_info, synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.process_limits import raise_if_out_of_memory
from ldes_model.study.keys import content_key

DATA_FORMAT = 1
READER_VERSION = 3  # raise it whenever the importer would read the same file differently
MAX_NAME_LENGTH = 60


def name_from_file(file_name: str) -> str:
    """Derive a data set's default name from a file name, leaving room for a suffix."""
    stem = "".join(filter(str.isprintable, file_name.split(".")[0])).strip()
    return stem[: MAX_NAME_LENGTH - 8] or "data"


def _recover_name(description: Path) -> str:
    """Recover the data set's name from a damaged description file, or failing that return the file's name."""
    with suppress(OSError, ValueError):
        if found := re.search(rb'"name": ("(?:[^"\\]|\\.)+")', read_file(description)):
            name: str = json.loads(found[1])
            if name.isprintable():
                return name
    return description.name


class DataSets:
    """The weather data sets that can be chosen by name: synthetic, stored, or known only from a bundle.

    Parameters
    ----------
    folder
        Where descriptions and series are stored.
    in_bundles
        Lists the data sets that bundles hold results for. Their hourly series may not be on this machine.
    """

    def __init__(self, folder: Path, in_bundles: Callable[[], list[DataInfo]] = list) -> None:
        self.folder = folder
        self.in_bundles = in_bundles

    def _description_path(self, name: str) -> Path:
        """Return the path of a data set's description. The name is hashed, so that it cannot point to another path."""
        return self.folder / f"{content_key(name)}.json"

    def _series_path(self, info: DataInfo) -> Path:
        return self.folder / f"{content_key(info.fingerprint)}.parquet"

    def _read(self, path: Path) -> DataInfo | None:
        try:
            description = json.loads(read_file(path))
            return DataInfo(**description["data"]) if description["format"] == DATA_FORMAT else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def _valid_description(self, path: Path) -> DataInfo | None:
        """Read a description, or return None if it is damaged or its name no longer matches its file's hash."""
        info = self._read(path)
        return info if info and info.years and self._description_path(info.name) == path else None

    def stored(self) -> list[DataInfo]:
        """Return the data sets that the user has added, sorted by name."""
        found = filter(None, map(self._valid_description, files_in(self.folder, ".json")))
        return sorted(found, key=lambda info: info.name.casefold())

    def damaged(self) -> list[DamagedFile]:
        """Return the description files that cannot be read."""
        cause = "Its description cannot be read: it is cut short, garbled or from a later release."
        paths = [path for path in files_in(self.folder, ".json") if self._valid_description(path) is None]
        return [DamagedFile(path.stem, _recover_name(path), cause) for path in paths]

    def available(self) -> list[DataInfo]:
        """Return every data set on offer: the default synthetic one, those stored, and those named in bundles."""
        names = dict.fromkeys(info.name for info in (SYNTHETIC, *self.stored(), *self.in_bundles()))
        return [self.named(name) for name in names]

    def find(self, name: str) -> DataInfo | None:
        """Return the data set with this name, or None."""
        choice = parse_synthetic_name(name)
        if choice:
            return synthetic_info(name, *choice)
        if stored := self._valid_description(self._description_path(name)):
            return stored
        return next((info for info in self.in_bundles() if info.name == name), None)

    def has_series(self, info: DataInfo) -> bool:
        """Return whether the hourly series are here or can be generated, so that new scenarios can be solved."""
        return parse_synthetic_name(info.name) is not None or self._series_path(info) in files_in(
            self.folder, ".parquet"
        )

    def require_series(self, info: DataInfo) -> None:
        """Raise `InputError`, with the ways to go on, if only stored results of this data set are here."""
        if not self.has_series(info):
            raise InputError(
                f"Only stored results of {quoted(info.name)} are here, and this needs a new solve. Import its hourly demand, "
                f"{' and '.join(info.series)} for {info.years[0]}–{info.years[-1]} under Setup (or with `ldes-dash data add`), "
                "pick settings that are stored, switch to the synthetic weather, or get other real weather with "
                "`ldes-dash data fetch UK`."
            )

    def named(self, name: str) -> DataInfo:
        """Return the data set with this name, or raise an `InputError` that lists the names on offer."""
        if info := self.find(name):
            return info
        if self._description_path(name) in files_in(self.folder, ".json"):
            raise InputError(f"The stored description of {quoted(name)} is damaged. Add the data again.")
        known = ", ".join(info.name for info in self.available())
        raise InputError(f"Weather data (data) must be one of {known}, not {quoted(name)}.")

    def add(self, weather: Weather, name: str, rename: bool = False) -> DataInfo:
        """Store weather as a named data set. It never replaces different data.

        Parameters
        ----------
        weather
            The hourly demand and availability series.
        name
            What users will call it.
        rename
            If different data has that name, add a suffix from the fingerprint in place of raising `InputError`.

        Returns
        -------
        DataInfo
            Its description, with the name that it was stored under.
        """
        import pyarrow as pa
        import pyarrow.parquet as pq

        name = name.strip()
        require_name(name, "A data set", MAX_NAME_LENGTH)
        taken = self.find(name)
        if taken and taken.fingerprint != weather.fingerprint:
            if not rename:
                raise InputError(
                    f"Other data is already called {quoted(name)}. Pick another name, or remove that first."
                )
            name = f"{name} {weather.fingerprint[:6]}" if taken.synthetic else f"{name}-{weather.fingerprint[:6]}"
        info = describe(weather, name)
        head = json.dumps({"format": DATA_FORMAT, "hours": weather.hours})
        table = pa.table({"demand": weather.demand_mw, **weather.availability}, metadata={"ldes-dash": head})
        sink = pa.BufferOutputStream()
        pq.write_table(table, sink)
        write_atomically(self._series_path(info), sink.getvalue().to_pybytes())
        description = {"format": DATA_FORMAT, "data": info.model_dump(mode="json")}
        write_atomically(self._description_path(name), json.dumps(description).encode())
        return info

    def add_file(self, path: Path) -> DataInfo:
        """Read weather from a file or a folder, and store it under that file's or folder's name.

        A file that this version of the reader has added before is recognised by its checksum, and is not parsed again.
        """
        if path.is_dir():
            return self._read_and_add(path)
        with path.open("rb") as file:
            seen = self.folder / f"{hashlib.file_digest(file, 'sha256').hexdigest()}-{READER_VERSION}.seen"
        known = self._read(seen)
        if known and self.find(known.name) == known and self._series_path(known).exists():
            return known
        info = self._read_and_add(path)
        write_atomically(seen, read_file(self._description_path(info.name)))
        return info

    def _read_and_add(self, path: Path) -> DataInfo:
        from ldes_model.importers.reader import read_weather

        return self.add(
            read_weather(path), name_from_file(path.resolve().name if path.is_dir() else path.name), rename=True
        )

    def remove(self, name: str) -> None:
        """Delete a stored data set. Its results stay in the cache, and are found again if the same data is added."""
        if self._description_path(name) not in files_in(self.folder, ".json"):
            raise InputError(
                f"{quoted(self.named(name).name)} is built in or came with results, and cannot be removed."
            )
        self._remove(self._description_path(name))

    def remove_damaged(self, label: str) -> None:
        """Delete a damaged description, given its label from `damaged`."""
        if any(damaged.label == label for damaged in self.damaged()):
            self._remove(self.folder / f"{label}.json")

    def _remove(self, description: Path) -> None:
        """Delete a description, and its series unless another data set shares them."""
        info = self._valid_description(description)
        remove_file(description)
        candidates = []
        if info:
            candidates = [self._series_path(info)]
        elif not self.damaged():  # any series that no other description refers to must have been its own
            candidates = files_in(self.folder, ".parquet")
        for series in set(candidates) - {self._series_path(other) for other in self.stored()}:
            remove_file(series)

    def load(self, info: DataInfo) -> Weather:
        """Load or generate a data set's hourly series. Stored series are checked against their fingerprint."""
        if choice := parse_synthetic_name(info.name):
            return synthetic_weather(*choice)
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            table = pq.ParquetFile(pa.BufferReader(read_file(self._series_path(info)))).read()
            hours = tuple(json.loads(table.schema.metadata[b"ldes-dash"])["hours"])
            series = {name: table[name].to_numpy() for name in table.column_names}
            weather = Weather(info.years, hours, series.pop("demand"), series, info.first_month, info.synthetic)
            if weather.fingerprint == info.fingerprint:
                return weather
        except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
            raise_if_out_of_memory(error)
        for seen in self.folder.glob("*.seen"):  # so that adding the same file again parses it, and repairs the series
            with suppress(OSError):
                remove_file(seen)
        raise InputError(f"The stored series of {quoted(info.name)} are missing or damaged. Add the data again.")
