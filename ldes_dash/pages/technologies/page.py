"""Draws the form."""

from collections.abc import Mapping

from ldes_dash.cards.markup import render
from ldes_dash.cards.technology_fields import column_fields, folded_fields
from ldes_dash.jobs.service import Service
from ldes_dash.pages.screen import Content
from ldes_dash.pages.technologies.draft import Draft
from ldes_dash.pages.technologies.offers import Offers
from ldes_dash.pages.view import scenario_fields
from ldes_model.inputs.files.choices import DECIMALS
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import KINDS
from ldes_model.inputs.technology_sheet.columns import unit_of


def _drawn(template: str, draft: Draft, offers: Offers, form: Mapping[str, str]) -> Content:
    html = render(
        template,
        draft=draft,
        form=form,
        series=offers.series,
        preset=PRESETS[offers.preset],
        offered=offers.besides(row.name for row in draft.rows),
        kinds=KINDS,
        column_fields=column_fields,
        folded_fields=folded_fields,
        unit_of=unit_of,
        settings=Scenario.settings(),
        decimals=DECIMALS,
    )
    return Content(html)


def technologies_page(service: Service, query: str) -> Content:
    """It opens even where the data lacks a series that a generator needs, since this is where that is mended."""
    fields = {name: value for name, value in scenario_fields(query).items() if name != "data"}
    return _drawn("technologies", Draft.of(Scenario(**fields)), Offers.at(service, query), {})


def redrawn(draft: Draft, offers: Offers, form: Mapping[str, str]) -> Content:
    """The part of the form that its buttons change."""
    return _drawn("technology_tables", draft, offers, form)
