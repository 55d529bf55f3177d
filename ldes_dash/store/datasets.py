"""Users' weather data, kept until they remove it: a JSON description by name, and Parquet series by fingerprint."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path

from ldes_dash.store.files import write_atomically
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo, describe
from ldes_model.inputs.settings import quoted, require_name
from ldes_model.inputs.synthetic import SYNTHETIC, synthetic_choice, synthetic_info, synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.study.keys import content_key

DATA_FORMAT = 1
LONGEST_NAME = 60


def name_from_file(file_name: str) -> str:
    stem = "".join(filter(str.isprintable, file_name.split(".")[0])).strip()
    return stem[: LONGEST_NAME - 8] or "data"


class DataSets:
    def __init__(self, folder: Path, in_bundles: Callable[[], list[DataInfo]] = list) -> None:
        """`in_bundles` lists data whose results are here, though its series may not be."""
        self.folder = folder
        self.in_bundles = in_bundles

    def _record_path(self, name: str) -> Path:
        """Names are hashed, so that none can name a path."""
        return self.folder / f"{content_key(name)}.json"

    def _series_path(self, info: DataInfo) -> Path:
        return self.folder / f"{content_key(info.fingerprint)}.parquet"

    def _read(self, path: Path) -> DataInfo | None:
        try:
            record = json.loads(path.read_bytes())
            return DataInfo(**record["data"]) if record["format"] == DATA_FORMAT else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def stored(self) -> list[DataInfo]:
        return sorted(filter(None, map(self._read, self.folder.glob("*.json"))), key=lambda info: info.name.casefold())

    def available(self) -> list[DataInfo]:
        names = dict.fromkeys(info.name for info in (SYNTHETIC, *self.stored(), *self.in_bundles()))
        return [self.named(name) for name in names]

    def find(self, name: str) -> DataInfo | None:
        choice = synthetic_choice(name)
        if choice:
            return synthetic_info(name, *choice)
        if stored := self._read(self._record_path(name)):
            return stored
        return next((info for info in self.in_bundles() if info.name == name), None)

    def has_series(self, info: DataInfo) -> bool:
        return synthetic_choice(info.name) is not None or self._series_path(info).exists()

    def require_series(self, info: DataInfo) -> None:
        if not self.has_series(info):
            raise InputError(
                f"Only stored results of {quoted(info.name)} are here, and this needs a new solve. Import its hourly demand, "
                f"{' and '.join(info.series)} for {info.years[0]}–{info.years[-1]} under Setup (or with `ldes-dash data add`), "
                "pick settings that are stored, or switch to the synthetic weather."
            )

    def named(self, name: str) -> DataInfo:
        if info := self.find(name):
            return info
        known = ", ".join(info.name for info in self.available())
        raise InputError(f"Weather data (data) must be one of {known}, not {quoted(name)}.")

    def add(self, weather: Weather, name: str, rename: bool = False) -> DataInfo:
        """Never replaces other data: a name that is taken is refused or, with `rename`, gets a suffix."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        name = name.strip()
        require_name(name, "A data set", LONGEST_NAME)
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
        record = {"format": DATA_FORMAT, "data": info.model_dump(mode="json")}
        write_atomically(self._record_path(name), json.dumps(record).encode())
        return info

    def add_file(self, path: Path) -> DataInfo:
        """A file that has been added before is not read again."""
        with path.open("rb") as file:
            seen = self.folder / f"{hashlib.file_digest(file, 'sha256').hexdigest()}.seen"
        known = self._read(seen)
        if known and self.find(known.name) == known and self._series_path(known).exists():
            return known
        from ldes_model.inputs.reader import read_weather

        info = self.add(read_weather(path), name_from_file(path.name), rename=True)
        write_atomically(seen, self._record_path(info.name).read_bytes())
        return info

    def remove(self, name: str) -> None:
        """Results solved on it stay in the cache, and are found again if the same data is added."""
        info = self._read(self._record_path(name))
        if info is None:
            raise InputError(
                f"{quoted(self.named(name).name)} is built in or came with results, and cannot be removed."
            )
        self._record_path(name).unlink()
        if all(other.fingerprint != info.fingerprint for other in self.stored()):
            self._series_path(info).unlink(missing_ok=True)

    def load(self, info: DataInfo) -> Weather:
        if choice := synthetic_choice(info.name):
            return synthetic_weather(*choice)
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            table = pq.ParquetFile(self._series_path(info)).read()
            hours = tuple(json.loads(table.schema.metadata[b"ldes-dash"])["hours"])
            series = {name: table[name].to_numpy() for name in table.column_names}
            weather = Weather(info.years, hours, series.pop("demand"), series, info.first_month)
            if weather.fingerprint == info.fingerprint:
                return weather
        except (OSError, ValueError, KeyError, TypeError, pa.ArrowException):
            pass
        for seen in self.folder.glob("*.seen"):  # so that the same file is read again, and mends them
            seen.unlink(missing_ok=True)
        raise InputError(f"The stored series of {quoted(info.name)} are missing or damaged. Add the data again.")
