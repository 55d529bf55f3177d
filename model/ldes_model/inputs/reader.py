"""Files in, weather out."""

from pathlib import Path
from typing import Any

from ldes_model.inputs.files.choices import Choices
from ldes_model.inputs.files.importer import Importer
from ldes_model.inputs.files.unpack import files_at
from ldes_model.inputs.weather import Weather


def read_weather(*paths: str | Path, **choices: Any) -> Weather:
    """Join files or folders on time. `choices` are those of `ldes-dash data add`, with `columns` and `units` as dicts.

    Whatever was filled, dropped or assumed stands in the result's `notes`.
    """
    return Importer(files_at(paths), Choices(**choices)).weather()
