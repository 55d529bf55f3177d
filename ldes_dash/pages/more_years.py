"""Sets what 400 synthetic years give beside the opening credit, which rests on the few shortages of 40."""

from dataclasses import replace

from ldes_dash.cards.card import Card, Offer
from ldes_dash.charts.credits import credit_on_more_years
from ldes_dash.pages.view import View
from ldes_dash.persistence.record import is_outdated
from ldes_model.inputs.synthetic import SYNTHETIC

LONG_DATA = "synthetic-400"  # its first years are those of the built-in weather


def with_more_years(card: Card, view: View) -> Card:
    """Add to the card of credits what the same scenario gives on 400 years, and a link, if that is stored.

    Nothing is solved for it, since that would take ten times as long as the page's own scenario.
    """
    if view.request.data.name != SYNTHETIC.name or view.request.scenario.years or is_outdated(view.result()):
        return card
    longer = replace(view.request, data=view.service.workspace.datasets.named(LONG_DATA))
    record = view.reader.current(longer)
    result = record and record.result()
    if not result or not (sentence := credit_on_more_years(result, view.display)):
        return card
    offer = Offer(f"See this scenario on {len(result['years'])} years", {"data": LONG_DATA}, "/")
    return replace(card, caption=f"{sentence} {card.caption}", offers=[*card.offers, offer])
