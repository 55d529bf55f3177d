"""The pages where users bring their own weather and technologies."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl, urlencode

from ldes_dash.cards.markup import render
from ldes_dash.charts import weather as weather_cards
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content
from ldes_dash.pages.view import scenario_fields
from ldes_dash.store.datasets import name_from_file
from ldes_model.errors import InputError
from ldes_model.inputs.files.choices import MOST_BYTES, MOST_YEARS, Choices, Question
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import KINDS, KNOWN

if TYPE_CHECKING:
    from ldes_model.inputs.files.importer import Importer


def data_page(service: Service, query: str) -> Content:
    fields = dict(parse_qsl(query.removeprefix("?")))
    listed = [
        (info, weather_cards.years_text(info.years), urlencode({**fields, "years": "", "data": info.name}))
        for info in service.store.datasets.available()
    ]
    stored = {info.name for info in service.store.datasets.stored()}
    results_only = {info.name for info, _, _ in listed if not service.store.datasets.has_series(info)}
    limits = {"most_bytes": MOST_BYTES, "most_years": MOST_YEARS}
    return Content(
        render(
            "data",
            listed=listed,
            stored=stored,
            results_only=results_only,
            chosen=fields.get("data", service.default_data),
            **limits,
        )
    )


def import_preview(
    make_importer: "Callable[[], Importer]", form: Mapping[str, str], file_names: Sequence[str]
) -> Content:
    """As much as was understood, with the choices that change it. A problem leaves those choices in reach."""
    importer, cards, problem = None, {}, None
    notes: Sequence[str] = ()
    try:
        importer = make_importer()
        weather = importer.weather()
        cards["understood"] = weather_cards.understood(weather, importer.picked, importer.units)
        cards |= {"seasons": weather_cards.seasons(weather), "droughts": weather_cards.droughts(weather)}
        notes = weather.notes
    except InputError as error:
        problem = error
    picked = {**dict.fromkeys(("demand", "wind", "solar"), "none"), **importer.picked} if importer else {}
    picked |= (
        {name: "none" for name, column in importer.choices.columns.items() if column == "none"} if importer else {}
    )
    question = problem if isinstance(problem, Question) else None
    html = render(
        "import_preview",
        cards=cards,
        notes=notes,
        problem=question.question if question else problem,
        asked=question
        and (f"{question.choice.removesuffix('s')}:{question.series}" if question.series else question.choice),
        picked=picked,
        options={name: list(dict.fromkeys([*importer.candidates(name), *importer.columns])) for name in picked}
        if importer
        else {},
        settings=Choices.settings(),
        usual=Choices(),
        form=form,
        name=form.get("name") or name_from_file(next(iter(file_names), "")),
    )
    return Content(html, {name: card.figure for name, card in cards.items() if card.figure})


def technologies_page(service: Service, query: str) -> Content:
    """It opens even where the data lacks a series that a generator needs, since this is where that is mended."""
    fields = scenario_fields(query)
    series: Sequence[str] = ()
    with suppress(InputError):
        series = service.store.datasets.named(fields.pop("data", service.default_data)).series
    return Content(
        render("technologies", scenario=Scenario(**fields), kinds=KINDS, known=KNOWN, series=series, query=query)
    )
