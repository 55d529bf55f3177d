"""The page for a link whose weather data is not on this server. It shows no figures, only the ways to go on."""

from contextlib import suppress
from urllib.parse import parse_qsl, urlencode

from ldes_dash.cards.markup import render
from ldes_dash.jobs.service import Service
from ldes_dash.pages.alternatives import MAX_OTHER_DATA, Alternative
from ldes_dash.pages.screen import Content, Screen, Shown, StatusBar
from ldes_dash.pages.view import read_view
from ldes_model.errors import InputError
from ldes_model.importers.pecd import archive
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.synthetic import SYNTHETIC


def country_of(data_name: str) -> str | None:
    """Return the code of the country whose fetched weather gets this name, or None."""
    return next((code for code in archive.COUNTRIES if archive.data_name(code) == data_name), None)


def _way_to_get(name: str, fields: dict[str, str]) -> Alternative:
    link = f"/data?{urlencode(fields)}"
    if country := country_of(name):
        detail = f"{archive.COUNTRIES[country]}, from the Pan-European Climatic Database. The link's settings are kept."
        return Alternative(f"Fetch {name}", detail, link)
    detail = "Ask the sender for its hourly files, and add them under this name. The link's settings are kept."
    return Alternative("Add the data", detail, link)


def _on_other_weather(service: Service, path: str, fields: dict[str, str], data: DataInfo) -> Alternative | None:
    """Return the link's settings on other weather, with all its years if it lacks the link's; None if they do not fit."""
    with_years = {**fields, "data": data.name}
    without_years = {name: value for name, value in with_years.items() if name != "years"}
    label = "Use the synthetic weather" if data.synthetic else f"Use {data.name}"
    for changed, weather in ((with_years, "other weather"), (without_years, "other weather and years")):
        with suppress(InputError):
            view = read_view(service, urlencode(changed))
            if service.workspace.datasets.has_series(data) or not view.missing([]):
                detail = f"The link's settings on {weather}, so the figures will differ from its sender's."
                return Alternative(label, detail, f"{path}?{urlencode(changed)}")
    return None


def missing_weather_screen(service: Service, path: str, query: str, shown: Shown) -> Screen | None:
    """Return the screen for a link that names weather data which this server lacks, or None if the data is known."""
    fields = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    name = fields.get("data", service.default_data)
    datasets = service.workspace.datasets
    try:
        datasets.named(name)
    except InputError as error:
        bar = StatusBar("failed", f"This link's weather data, {quoted(name)}, is not on this server.", str(error))
    else:
        return None
    ways = [] if service.read_only else [_way_to_get(name, fields)]
    candidates = [SYNTHETIC, *(data for data in datasets.available() if not data.synthetic)]
    others = (_on_other_weather(service, path, fields, data) for data in candidates)
    ways += list(filter(None, others))[: 1 + MAX_OTHER_DATA]
    return Screen(bar, Content(render("alternatives", alternatives=ways) if ways else ""), shown.elsewhere())
