"""The table in a Parquet file."""

import io
from collections.abc import Iterator

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.inputs.files import choices
from ldes_model.inputs.files.grid import Grid, as_grid
from ldes_model.inputs.files.unpack import File, too_large


def from_parquet(file: File) -> Iterator[Grid]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        source = pq.ParquetFile(io.BytesIO(file.content))
        unpacked = sum(source.metadata.row_group(k).total_byte_size for k in range(source.num_row_groups))
        if max(unpacked, 8 * source.metadata.num_rows * source.metadata.num_columns) > choices.MOST_BYTES:
            raise too_large(file.name)
        table = source.read()
        body = pd.DataFrame({k: column.cast(pa.string()).to_pandas() for k, column in enumerate(table.columns)})
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{file.name} cannot be read as Parquet: {error}") from None
    if len(body):
        yield as_grid(file.name, [[name.replace("__index_level_0__", "") for name in table.column_names]], body, "")
