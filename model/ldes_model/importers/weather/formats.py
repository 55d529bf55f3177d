"""Chooses the reader for a file (workbook, Parquet or text) by its first bytes."""

from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.grid import HEAD_LINES, Grid, from_text
from ldes_model.importers.weather.parquet import from_parquet
from ldes_model.importers.weather.per_file import effective_choice
from ldes_model.importers.weather.unpack import File
from ldes_model.importers.weather.workbook import from_workbook
from ldes_model.inputs.settings import quoted


def _header_row(name: str, choices: Choices) -> int | None:
    """Return the header row that the user gave for this file, from 1, with 0 for no header; None if none was given."""
    said = effective_choice(name, choices.header_row)
    if not said:
        return None
    if not said.isdecimal() or len(said) > 3 or int(said) >= HEAD_LINES:
        raise InputError(
            f"Header row (header_row) must be from 1 to {HEAD_LINES - 1}, or 0 for no header, not {quoted(said)}."
        )
    return int(said)


def read_grids(file: File, choices: Choices) -> list[Grid]:
    """Return the tables in a file: one for text or Parquet, and one for each sheet of a workbook that holds values."""
    if file.content.startswith(b"PK\x03\x04"):
        return list(from_workbook(file, _header_row(file.name, choices)))
    if file.content.startswith(b"PAR1"):
        return list(from_parquet(file))
    return list(from_text(file, _header_row(file.name, choices)))
