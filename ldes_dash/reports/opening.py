"""The five-sentence summary that opens the HTML report."""

from ldes_dash.cards.bootstrap_text import NO_INTERVAL, interval_ends, percent
from ldes_dash.cards.card import DisplayOptions, small_percent, welfare_loss
from ldes_dash.cards.labels import data_label, selected_storage_name
from ldes_dash.cards.units import units_of
from ldes_dash.charts.credits import hours_text
from ldes_dash.charts.market import consumer_cost
from ldes_dash.charts.welfare import MIN_SHOWN_PCT
from ldes_model.analysis.tables.earnings import missing_money_interval, missing_money_pct
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.wording import counted


def _storage_name(result: Result) -> str:
    name = selected_storage_name(result)
    return "long-duration storage (LDES)" if name == "LDES" else name


def _system(result: Result, display: DisplayOptions) -> str:
    units = units_of(result)
    optimal = result["runs"]["eom_voll"]
    storage = result["long_store"]
    hours = optimal["duration_hours"][storage] if storage else None
    if storage is None:
        holds = "has no storage"
    elif hours is None:
        holds = f"has no {_storage_name(result)}"
    else:
        capacity = units.power_text(optimal["capacity_mw"][storage])
        holds = f"has {capacity} of {_storage_name(result)} that lasts {hours_text(hours)}"
    limit = f"{plain(result['settings']['ei'])} g of CO₂ per kWh"
    cost = units.sum_text(optimal["total_cost"], display, 1)
    return f"The cheapest system that emits at most {limit} costs {cost} a year, and {holds}."


def _missing_money(result: Result, display: DisplayOptions) -> str:
    """Describe the selected storage's missing money or, if it has none, that of the technology that loses most."""
    cap = f"Capping prices at {display.money(result['settings']['price_cap'])}/MWh"
    shares = {name: missing_money_pct(result, name) for name in result["runs"]["eom_voll"]["revenues"]}
    losing = {name: share for name, share in shares.items() if share is not None and round(share) > 0}
    if not losing:
        return f"{cap} takes next to nothing from the plant in that system."
    storage = result["long_store"]
    name = storage if storage and storage in losing else max(losing, key=lambda each: losing[each])
    found = missing_money_interval(result, name)
    interval = f" (90% interval: {interval_ends(found, percent)})" if found else f" ({NO_INTERVAL})"
    return (
        f"{cap} leaves {plain_name(name)} with missing money worth {percent(losing[name])} of its fixed cost{interval}."
    )


def _cap_alone(result: Result) -> str:
    loss = welfare_loss(result["runs"]["eom_pc"])
    if loss < MIN_SHOWN_PCT:
        return "With that cap and nothing else, the system costs society no more."
    return f"With that cap and nothing else, the system costs society {small_percent(loss)} more, power cuts included."


def _market(result: Result, display: DisplayOptions) -> str:
    if result["auction"] is None:
        return "A capacity market would buy nothing here, and so would change nothing."
    market = result["runs"]["e_cm"]
    return (
        f"With a capacity market, which pays {display.money(market['capacity_price'] / 1000)} a year for each dependable "
        f"(de-rated) kW, the extra cost is {small_percent(welfare_loss(market))}, and consumers pay "
        f"{display.money(consumer_cost(result, 'e_cm'))}/MWh "
        f"against {display.money(consumer_cost(result, 'eom_voll'))} with no price cap."
    )


def _caution(result: Result) -> str:
    evidence = result["credit_evidence"]
    basis = data_label(result)
    if evidence:
        basis = f"{counted(evidence['events'], 'spell')} of scarcity in {basis}"
    return (
        f"These figures rest on {basis}, and on risk-neutral investors and operators who know each year's weather "
        "(perfect foresight)."
    )


def opening_sentences(result: Result, display: DisplayOptions) -> list[str]:
    """Return a sentence each on the optimal mix, missing money, the cap alone, the capacity market and the caveats."""
    return [
        _system(result, display),
        _missing_money(result, display),
        _cap_alone(result),
        _market(result, display),
        _caution(result),
    ]
