"""A whole study in one call."""

from ldes_model.errors import InputError
from ldes_model.inputs.data_info import describe
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.market.result import Result, assemble
from ldes_model.market.stages import RUNS


def run_study(scenario: Scenario | None = None, weather: Weather | None = None, *, run: str | None = None) -> Result:
    """What `ldes-dash solve --json` prints. With no weather, the built-in synthetic set; `run` stops after that run."""
    from ldes_model.market.study import Study

    if run is not None and run not in RUNS:
        raise InputError(f"Run (run) must be one of {', '.join(RUNS)}, not {quoted(run)}.")
    scenario, data = scenario or Scenario(), weather or synthetic_weather()
    summaries = Study(scenario, data.fingerprint, lambda: data).run(run or "study")
    return assemble(scenario, describe(data, "synthetic" if data.synthetic else "weather"), summaries)
