"""Reads the table in a Parquet file. `unpacked_size.py` has already checked that it fits in memory."""

import io
from collections.abc import Iterator

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.weather.grid import Grid, as_grid
from ldes_model.importers.weather.unpack import File
from ldes_model.process_limits import raise_if_out_of_memory


def from_parquet(file: File) -> Iterator[Grid]:
    """Yield the file's table as text cells, or nothing if it has no rows."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        table = pq.ParquetFile(io.BytesIO(file.content)).read()
        body = pd.DataFrame({k: column.cast(pa.string()).to_pandas() for k, column in enumerate(table.columns)})
    except (pa.ArrowException, OSError, ValueError) as error:
        raise_if_out_of_memory(error)
        raise InputError(f"{file.name} cannot be read as Parquet: {error}") from None
    if len(body):
        yield as_grid(file.name, [[name.replace("__index_level_0__", "") for name in table.column_names]], body, "")
