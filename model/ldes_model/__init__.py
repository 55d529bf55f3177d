"""A stochastic equilibrium model of capacity markets with long-duration energy storage.

The names exported here are the public API. Everything in the subpackages may change between releases.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ldes_model import process_limits

if TYPE_CHECKING:
    from ldes_model.errors import InputError, SolveError
    from ldes_model.importers.reader import read_weather
    from ldes_model.inputs.scenario import Scenario
    from ldes_model.inputs.synthetic import synthetic_weather
    from ldes_model.inputs.technologies import Generator, Storage
    from ldes_model.inputs.weather import Weather
    from ldes_model.study.api import compare_studies, run_adequacy, run_dispatch, run_study

__all__ = [
    "Generator",
    "InputError",
    "Scenario",
    "SolveError",
    "Storage",
    "Weather",
    "compare_studies",
    "read_weather",
    "run_adequacy",
    "run_dispatch",
    "run_study",
    "synthetic_weather",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())  # as a library it is quiet, unless the caller logs
process_limits.reserve_sparingly()  # here, since it must come before any library is loaded

# Loaded on first use, so that the dashboard starts without pandas or numba.
_MODULE_BY_NAME = {
    "Generator": "inputs.technologies",
    "InputError": "errors",
    "Scenario": "inputs.scenario",
    "SolveError": "errors",
    "Storage": "inputs.technologies",
    "Weather": "inputs.weather",
    "compare_studies": "study.api",
    "read_weather": "importers.reader",
    "run_adequacy": "study.api",
    "run_dispatch": "study.api",
    "run_study": "study.api",
    "synthetic_weather": "inputs.synthetic",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_BY_NAME:
        raise AttributeError(f"module 'ldes_model' has no attribute '{name}'")
    return getattr(import_module(f"ldes_model.{_MODULE_BY_NAME[name]}"), name)


def __dir__() -> list[str]:
    """List the public names too, so that `help()` and tab completion find them before they are loaded."""
    return sorted({*globals(), *__all__})
