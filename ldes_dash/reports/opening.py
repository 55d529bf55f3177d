"""The five sentences with which a report opens, for a reader who will read no further."""

from ldes_dash.cards.card import Look, small_percent, welfare_loss
from ldes_dash.cards.labels import data_label, followed_name
from ldes_dash.cards.ranges import percent, span
from ldes_dash.cards.units import units_of
from ldes_dash.charts.credits import hours_text
from ldes_dash.charts.market import consumer_cost
from ldes_dash.charts.welfare import LEAST_SHOWN_PCT
from ldes_model.analysis.tables.earnings import missing_money_pct, missing_money_range
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.wording import counted


def _store(result: Result) -> str:
    name = followed_name(result)
    return "long-duration storage (LDES)" if name == "LDES" else name


def _system(result: Result, look: Look) -> str:
    units = units_of(result)
    best = result["runs"]["eom_voll"]
    store = result["long_store"]
    hours = best["duration_hours"][store] if store else None
    if store is None:
        holds = "has no storage"
    elif hours is None:
        holds = f"has no {_store(result)}"
    else:
        holds = f"has {units.power_text(best['capacity_mw'][store])} of {_store(result)} that lasts {hours_text(hours)}"
    limit = f"{plain(result['settings']['ei'])} g of CO₂ per kWh"
    cost = units.sum_text(best["total_cost"], look, 1)
    return f"The cheapest system that emits at most {limit} costs {cost} a year, and {holds}."


def _missing_money(result: Result, look: Look) -> str:
    cap = f"Capping prices at {look.money(result['settings']['price_cap'])}/MWh"
    shares = {name: missing_money_pct(result, name) for name in result["runs"]["eom_voll"]["revenues"]}
    losing = {name: share for name, share in shares.items() if share is not None and round(share) > 0}
    if not losing:
        return f"{cap} takes next to nothing from the plant in that system."
    store = result["long_store"]
    name = store if store and store in losing else max(losing, key=lambda each: losing[each])
    found = missing_money_range(result, name)
    doubt = f" ({span(found, percent)} with other draws of the weather)" if found else ""
    return f"{cap} takes revenue from {plain_name(name)} worth {percent(losing[name])} of its fixed cost{doubt}."


def _cap_alone(result: Result) -> str:
    loss = welfare_loss(result["runs"]["eom_pc"])
    if loss < LEAST_SHOWN_PCT:
        return "With that cap and nothing else, the system costs society no more."
    return f"With that cap and nothing else, the system costs society {small_percent(loss)} more, power cuts included."


def _market(result: Result, look: Look) -> str:
    if result["auction"] is None:
        return "A capacity market would buy nothing here, and so would change nothing."
    market = result["runs"]["e_cm"]
    return (
        f"With a capacity market, which pays {look.money(market['capacity_price'] / 1000)} a year for each dependable kW, "
        f"the extra cost is {small_percent(welfare_loss(market))}, and consumers pay "
        f"{look.money(consumer_cost(result, 'e_cm'))}/MWh against {look.money(consumer_cost(result, 'eom_voll'))} with no cap."
    )


def _caution(result: Result) -> str:
    evidence = result["credit_evidence"]
    basis = data_label(result)
    if evidence:
        basis = f"{counted(evidence['events'], 'spell')} of scarcity in {basis}"
    return (
        f"These figures rest on {basis}, and on investors who ignore risk and operators who know each year's weather."
    )


def opening_sentences(result: Result, look: Look) -> list[str]:
    return [
        _system(result, look),
        _missing_money(result, look),
        _cap_alone(result),
        _market(result, look),
        _caution(result),
    ]
