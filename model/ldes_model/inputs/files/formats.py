"""Chooses a file's reader by its first bytes."""

from ldes_model.inputs.files.grid import Grid, from_text
from ldes_model.inputs.files.parquet import from_parquet
from ldes_model.inputs.files.unpack import File
from ldes_model.inputs.files.workbook import from_workbook


def grids_of(file: File) -> list[Grid]:
    """One for each sheet that holds rows of values."""
    if file.content.startswith(b"PK\x03\x04"):
        return list(from_workbook(file))
    if file.content.startswith(b"PAR1"):
        return list(from_parquet(file))
    return list(from_text(file))
