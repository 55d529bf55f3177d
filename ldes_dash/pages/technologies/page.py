"""Renders the form of the Technologies page."""

from collections.abc import Mapping
from typing import NamedTuple

from ldes_dash.cards.labels import KIND_NAMES
from ldes_dash.cards.markup import render
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content
from ldes_dash.pages.technologies.choices import FormChoices
from ldes_dash.pages.technologies.draft import Draft
from ldes_dash.pages.technologies.field_layout import column_fields, folded_fields
from ldes_dash.pages.technologies.sheet_form import preview_tables
from ldes_dash.pages.view import scenario_fields
from ldes_model.importers.technology_sheet.columns import MAPPABLE, label_of, unit_of
from ldes_model.importers.technology_sheet.review import Review
from ldes_model.importers.technology_sheet.units import CODES
from ldes_model.importers.weather.choices import DECIMALS
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import KINDS


class Preview(NamedTuple):
    """A sheet that is being checked before it is loaded, and the name of its files."""

    source: str
    review: Review


def _rendered(
    template: str, draft: Draft, offers: FormChoices, form: Mapping[str, str], preview: Preview | None = None
) -> Content:
    html = render(
        template,
        draft=draft,
        form=form,
        series=offers.series,
        preset=PRESETS[offers.preset],
        offered=offers.besides(row.name for row in draft.rows),
        kinds=KINDS,
        kind_names=KIND_NAMES,
        column_fields=column_fields,
        folded_fields=folded_fields,
        unit_of=unit_of,
        settings=Scenario.settings(),
        decimals=DECIMALS,
        preview=preview,
        preview_tables=preview_tables,
        label_of=label_of,
        mappable=sorted(MAPPABLE, key=label_of),
        currencies=CODES.split(),
    )
    return Content(html)


def technologies_page(service: Service, query: str) -> Content:
    """Render the page. It opens even if the data lacks a generator's series, since this is where that is mended."""
    fields = {name: value for name, value in scenario_fields(query).items() if name != "data"}
    return _rendered("technologies", Draft.of(Scenario(**fields)), FormChoices.at(service, query), {})


def render_tables(draft: Draft, offers: FormChoices, form: Mapping[str, str], preview: Preview | None) -> Content:
    """Render only the tables, which are the part of the form that its buttons change."""
    return _rendered("technology_tables", draft, offers, form, preview)
