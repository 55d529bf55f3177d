"""Files in, weather out."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ldes_model.inputs.files.choices import Choices
from ldes_model.inputs.files.importer import Importer
from ldes_model.inputs.files.unpack import files_at
from ldes_model.inputs.pecd.country import PecdImporter
from ldes_model.inputs.pecd.files import pecd_files
from ldes_model.inputs.weather import Weather


def importer_for(paths: Sequence[str | Path], choices: Choices) -> Importer | PecdImporter:
    """PECD's files are looked for first, since they are over the limit of what is unpacked."""
    if files := pecd_files(paths):
        return PecdImporter(files, choices)
    return Importer(files_at(paths), choices)


def read_weather(*paths: str | Path, **choices: Any) -> Weather:
    """Join files or folders on time. `choices` are those of `ldes-dash data add`, with `columns` and `units` as dicts.

    `timezone`, `stamps` and `swapped` take one value, or a dict by file name in which "" stands for the other files.
    Whatever was filled, dropped or assumed stands in the result's `notes`.
    """
    return importer_for(paths, Choices(**choices)).weather()
