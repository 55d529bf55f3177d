"""The ldes-dash application. Its public interfaces are the command line, the URL, the JSON API and `dashboard_cache`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ldes_dash.store.shared_cache import DashboardCache


def dashboard_cache() -> "DashboardCache":
    """For the `cache` of `ldes_model`'s functions: they then share results with the dashboard and the command line."""
    from ldes_dash.store.shared_cache import DashboardCache
    from ldes_dash.store.store import Store

    return DashboardCache(Store())
