"""Stores that do not know the weather: their credits, their revenue, and what they would bid."""

from collections.abc import Sequence

import numpy as np

from ldes_dash.cards.card import Card, Look, Table, number
from ldes_dash.cards.labels import joined, limit_colour
from ldes_dash.cards.plot import Panel, axis, line, panels
from ldes_dash.cards.sight import names_of
from ldes_dash.cards.units import units_of
from ldes_dash.charts.stress import month_axis, month_of
from ldes_model.analysis import tables
from ldes_model.analysis.tables.foresight import StoreRow
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.foresight import Bids
from ldes_model.results.result import Result
from ldes_model.wording import counted

LEVELS_PCT = (10, 30, 50, 80)
HALF_FULL = 50
LEAST_DRAWN = 1.0  # $/MWh, on a logarithmic scale


def _share(credit: float | None) -> str:
    return "–" if credit is None else f"{number(100 * credit)}%"


def _credit_finding(result: Result) -> str:
    credits = result["foresight"]["credits"]
    store = result["long_store"] if result["long_store"] in credits else next(iter(credits))
    limited = credits[store]["limited"]
    perfect = credits[store]["perfect"]
    seeing = names_of(result)["limited"]
    name = plain_name(store)
    if limited is None or perfect is None:
        return "Too little goes unserved to compare credits with and without foresight"
    return (
        f"{seeing}, {name} earns a credit of about {_share(limited)}, against {_share(perfect)} with perfect foresight"
    )


def _revenue_cell(result: Result, row: StoreRow, look: Look) -> str:
    revenue = units_of(result).sum_number(row["energy_margin"] + row["capacity_payment"], look)
    share = row["revenue_pct_of_cost"]
    return revenue if share is None else f"{revenue}\n{number(share)}% of cost"


def credits_and_revenue(result: Result, look: Look) -> Card:
    if not result["foresight"]["credits"]:
        return Card("The capacity market builds no storage here")
    rows = tables.foresight_stores(result)
    found = {(row["technology"], row["foresight"]): row for row in rows if row["run"] == "e_cm"}
    body = []
    for store in result["foresight"]["credits"]:
        for sight, name in names_of(result).items():
            row = found[store, sight]
            body.append([f"{plain_name(store)}\n{name}", _share(row["credit"]), _revenue_cell(result, row, look)])
    header = ["", "Credit", f"Revenue\n{units_of(result).sum_unit(look)} a year"]
    both = result["foresight"]["runs"]["e_cm"]
    caption = (
        f"The market's mix, with its payments and water values held. These credits are rough: they rest on "
        f"{counted(both['limited']['shortages'], 'shortage')}, and on {both['perfect']['shortages']} with perfect foresight. "
        "The auction's own can differ widely: they are for the best mix, in finer steps, each year on its own."
    )
    return Card(_credit_finding(result), caption, table=Table(header, body), rows=rows)


def _through_the_year(bids: Bids, table: Sequence[Sequence[float]], level_pct: float) -> list[float]:
    return [float(np.interp(level_pct, bids["level_pct"], row)) for row in table]


def _bid_finding(result: Result, bids: Bids, look: Look) -> str:
    values = _through_the_year(bids, bids["usual"], HALF_FULL)
    whose = plain_name(bids["stores"][0]) if len(bids["stores"]) == 1 else "long storage"
    most, least = look.money(max(values)), look.money(min(values))
    if most == least:
        return f"Half full, {whose} would sell at {most}/MWh all year"
    dearest = month_of(result, bids["days"][int(np.argmax(values))])
    cheapest = month_of(result, bids["days"][int(np.argmin(values))])
    return f"Half full, {whose} would on average ask {most}/MWh in {dearest}, and {least} in {cheapest}"


def water_values(result: Result, look: Look) -> Card:
    both = result["foresight"]["runs"]["eom_voll"]
    bids = both["water_values"]
    built = [name for name, energy in result["runs"]["eom_voll"]["energy_mwh"].items() if energy]
    short = [plain_name(name) for name in built if not bids or name not in bids["stores"]]
    of_short = ""
    if short:
        of_short = (
            f" What is left in {joined(short)} is valued at a constant {look.money(both['short_store_value'])}/MWh."
        )
    if bids is None:
        return Card("No store in the best mix lasts a day, so none has water values", of_short.strip())
    parts: list[Panel] = []
    for heading, table in (("On average", bids["usual"]), ("Just after the tightest weather", bids["tight"])):
        traces = []
        for place, level in enumerate(LEVELS_PCT):
            values = [look.amount(max(value, LEAST_DRAWN)) for value in _through_the_year(bids, table, level)]
            colour = limit_colour(len(LEVELS_PCT) - 1 - place, len(LEVELS_PCT))
            traces.append(line(f"{level}% full", bids["days"], values, colour, hovertemplate="%{y:,.0f}"))
        yaxis = axis(f"{look.symbol}/MWh delivered (log scale)", type="log", dtick="D2", tickformat=",~g")
        parts.append(
            Panel(heading, traces, month_axis(result), yaxis | {"matches": "y", "title": None} if parts else yaxis)
        )
    rows = []
    for day, usual, tight in zip(bids["days"], bids["usual"], bids["tight"], strict=True):
        for level_pct, mean, after in zip(bids["level_pct"], usual, tight, strict=True):
            rows.append({"day": day, "level_pct": level_pct, "value_per_mwh": mean, "after_tight_weather": after})
    caption = (
        f"Water values: the price below which a store would rather keep its energy. They are learnt for "
        f"{joined([plain_name(name) for name in bids['stores']])}, in the best mix.{of_short}"
    )
    return Card(_bid_finding(result, bids, look), caption, panels(parts), rows=rows)
