"""The card of the value of lost load (VOLL) at which the optimal mix would meet the reliability standard."""

from collections.abc import Sequence
from dataclasses import replace

from ldes_dash.cards.card import Card, DisplayOptions, Offer
from ldes_dash.charts.reliability import lole_by_design, lole_text
from ldes_model.inputs.settings import plain
from ldes_model.results.result import Result

METHOD = "The search solves for the optimal mix, with no price cap, at up to eight values that the slider allows."
FIND_VOLL = Offer("Find the VOLL that would meet the standard", {"find_voll": "yes"})


def _found(result: Result, display: DisplayOptions) -> Card:
    found = result["voll_to_meet"]
    voll = found["voll"]
    too_low = found["too_low"]
    standard = f"the standard of {plain(result['reliability']['standard_hours'])} h a year"
    lost = f"The simulated LOLE is then {lole_text(found['lost_load_hours'])} h a year."
    if voll is None:
        assert too_low is not None
        title = f"Even a VOLL of {display.money(too_low)}/MWh, the slider's highest, would miss {standard}"
        return Card(title, f"{lost} {METHOD}", rows=[found])
    if too_low is None:
        title = f"Even a VOLL of {display.money(voll)}/MWh, the slider's lowest, would meet {standard}"
    else:
        title = f"With no price cap, a VOLL of {display.money(voll)}/MWh would meet {standard}"
        title += f", and {display.money(too_low)} would not"
    offer = Offer(f"Solve at a VOLL of {display.money(voll)}", {"voll": voll})
    if voll < result["settings"]["price_cap"]:
        offer = Offer(f"{offer.text}, with the cap lowered to it", {"voll": voll, "price_cap": voll})
    offers = [] if voll == result["settings"]["voll"] else [offer]
    return Card(title, f"{lost} {METHOD}", rows=[found], offers=offers)


def voll_to_meet(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Return the card that states the VOLL that meets the LOLE standard, or that offers to search for it.

    `results` holds the page's own result and then, once it is solved, that of the search.
    """
    if "voll_to_meet" in results[-1]:
        return _found(results[-1], display)
    if display.finds_voll:
        return Card("The VOLL that would meet the standard is not found yet", METHOD)
    return Card("What VOLL would meet the standard?", METHOD, offers=[FIND_VOLL])


def lole_and_voll(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Return the card of LOLE against the standard, which offers the search for a VOLL, and then leads with its answer.

    `results` is as for `voll_to_meet`.
    """
    card = lole_by_design(results[0], display)
    if len(results) == 1:
        return card if display.finds_voll else replace(card, offers=[FIND_VOLL])
    found = _found(results[-1], display)
    caption = f"{found.caption} The rest of this card is at the present VOLL. {card.title}. {card.caption}"
    return replace(card, title=found.title, caption=caption, offers=found.offers)
