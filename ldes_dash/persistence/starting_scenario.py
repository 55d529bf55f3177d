"""The scenario to offer with a data set that lacks some of the weather series that generators need."""

import json
from collections.abc import Sequence
from pathlib import Path

from ldes_dash.persistence.files import write_atomically
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.known_technologies import non_default_fields
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.scenario_file import SCENARIO_FORMAT


def generators_without_weather(scenario: Scenario, data: DataInfo) -> list[str]:
    """Return the names of the scenario's generators whose weather series the data set lacks."""
    return [each.name for each in scenario.generators if each.series and each.series not in data.series]


def generators_field(scenario: Scenario, left_out: Sequence[str]) -> str:
    """Return the `generators` field of a URL that has all of the scenario's but those named."""
    kept = [non_default_fields(each, scenario.preset) for each in scenario.generators if each.name not in left_out]
    return json.dumps(kept, separators=(",", ":"))


def scenario_file_without(home: Path, left_out: Sequence[str]) -> Path:
    """Return the path of a scenario file that removes these of the paper's generators.

    It is written only if it is missing, since the user may have added settings to it.
    """
    path = home / "scenarios" / f"without-{'-'.join(left_out)}.toml"
    if not path.exists():
        lines = [f"format = {SCENARIO_FORMAT}", "", "[generators]", *(f"{name} = false" for name in left_out), ""]
        write_atomically(path, "\n".join(lines).encode())
    return path
