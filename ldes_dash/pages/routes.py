"""Which page a path shows."""

from collections.abc import Callable, Mapping

from ldes_dash.jobs.service import Service
from ldes_dash.pages import inputs
from ldes_dash.pages.explore import explore
from ldes_dash.pages.jobs import jobs_screen
from ldes_dash.pages.manual import PREFIX, manual_page
from ldes_dash.pages.screen import Bar, Content, Screen, Shown
from ldes_dash.pages.tabs import TABS
from ldes_model.errors import InputError

PAGES: Mapping[str, Callable[[Service, str], Content]] = {
    "/data": inputs.data_page,
    "/technologies": inputs.technologies_page,
}


def screen_at(service: Service, path: str, query: str, action: str, watcher: str, shown: Shown) -> Screen:
    if path.startswith(PREFIX):
        return Screen(None, manual_page(path), shown.elsewhere())
    if path == "/jobs":
        return jobs_screen(service, shown)
    if path not in PAGES:
        return explore(service, TABS.get(path, TABS["/"]), query, action, watcher, shown)
    try:
        return Screen(None, PAGES[path](service, query), shown.elsewhere())
    except InputError as error:
        return Screen(Bar("failed", str(error), "Mend it under Explore."), Content(""), shown.elsewhere())
