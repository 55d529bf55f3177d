"""The ldes-dash application. Its public interfaces are the command line, the URL, the JSON API and `dashboard_cache`."""

import logging
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ldes_dash.persistence.shared_cache import DashboardCache

logging.getLogger(__name__).addHandler(logging.NullHandler())  # as a library it is quiet, unless the caller logs


def dashboard_cache() -> "DashboardCache":
    """Return a cache through which Python shares results with the dashboard and the command line.

    It reads the built-in library, the disk cache, pins and imported bundles, and writes new results to the disk cache.
    The environment variable `LDES_DASH_HOME` chooses the data folder.

    Returns
    -------
    DashboardCache
        The value for the `cache` parameter of `run_study`, `compare_studies` and `run_dispatch`.

    Examples
    --------
    >>> from ldes_dash import dashboard_cache
    >>> from ldes_model import Scenario, run_study, synthetic_weather
    >>> scenario, weather = Scenario(steps=100), synthetic_weather(years=1)
    >>> solved = run_study(scenario, weather, run="eom_voll", cache=dashboard_cache())
    >>> looked_up = run_study(scenario, weather, run="eom_voll", cache=dashboard_cache())
    >>> looked_up["runs"] == solved["runs"]
    True
    """
    from ldes_dash.persistence.shared_cache import DashboardCache
    from ldes_dash.persistence.workspace import Workspace

    return DashboardCache(Workspace())
