"""Charts of storage under limited foresight: its capacity credits, its revenue and its water values."""

from collections.abc import Sequence

import numpy as np

from ldes_dash.cards.bootstrap_text import interval_ends, share_as_percent
from ldes_dash.cards.card import Card, DisplayOptions, Table, number
from ldes_dash.cards.labels import joined, limit_colour
from ldes_dash.cards.plot import Panel, axis, line, panels
from ldes_dash.cards.units import units_of
from ldes_dash.charts.credits import OTHER_NAMES
from ldes_dash.charts.foresight_labels import foresight_names
from ldes_dash.charts.stress import month_axis, month_of
from ldes_model.analysis import tables
from ldes_model.analysis.bootstrap import MIN_YEARS, BootstrapInterval
from ldes_model.analysis.tables.foresight import StorageRow
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.foresight import WaterValueTable
from ldes_model.results.result import Result
from ldes_model.wording import counted

STATES_OF_CHARGE_PCT = (10, 30, 50, 80)  # the states of charge at which water values are drawn
HALF_FULL_PCT = 50
MIN_DRAWN_VALUE = 1.0  # $/MWh; lower values are drawn at this one, since the axis is logarithmic


def _interval(row: StorageRow) -> str:
    """Format the ends of a credit's 90% interval, or return empty text if it has none."""
    low, high = row["credit_low"], row["credit_high"]
    if low is None or high is None:
        return ""
    if share_as_percent(low) == share_as_percent(high):
        return share_as_percent(low)
    return interval_ends(BootstrapInterval(low, high), share_as_percent)


def _credit_cell(row: StorageRow) -> str:
    if row["credit"] is None:
        return "–"
    return f"{share_as_percent(row['credit'])}\n{_interval(row) or 'no interval'}"


def _credit_finding(result: Result, limited: StorageRow, perfect: StorageRow) -> str:
    """Word one storage technology's two credits, as intervals. One that has none is left to the table."""
    if not _interval(limited):
        return "Too few years have a shortage to measure capacity credits with limited foresight"
    seeing = foresight_names(result)["limited"]
    name = plain_name(limited["technology"])
    finding = f"{seeing}, {name} earns a credit of {_interval(limited)}"
    if not _interval(perfect):
        return finding
    return f"{finding}, against {_interval(perfect)} with perfect foresight"


def _revenue_cell(result: Result, row: StorageRow, display: DisplayOptions) -> str:
    revenue = units_of(result).sum_number(row["energy_margin"] + row["capacity_payment"], display)
    share = row["revenue_pct_of_cost"]
    return revenue if share is None else f"{revenue}\n{number(share)}% of fixed cost"


def _auction_credits(result: Result) -> str:
    if result["settings"]["accreditation"] == "adequacy":
        return "that is the adequacy study's, in which storage serves only shortfalls"
    if result["settings"]["accreditation"] == "table":
        return "that is set by a table"
    return (
        "that is for the optimal mix, with each year on its own. Here the years run end to end, so storage can carry "
        "energy into the next year, and need not refill by a year's end"
    )


def credits_and_revenue(result: Result, display: DisplayOptions) -> Card:
    """Tabulate each storage technology's capacity credit and revenue, with perfect and with limited foresight."""
    if not result["foresight"]["credits"]:
        return Card("The capacity market builds no storage here")
    rows = tables.foresight_storage(result)
    found = {(row["technology"], row["foresight"]): row for row in rows if row["run"] == "e_cm"}
    body = []
    for storage in result["foresight"]["credits"]:
        for sight, name in foresight_names(result).items():
            row = found[storage, sight]
            body.append([f"{plain_name(storage)}\n{name}", _credit_cell(row), _revenue_cell(result, row, display)])
    header = ["", "Capacity credit\n90% interval", f"Revenue\n{units_of(result).sum_unit(display)} a year"]
    both = result["foresight"]["runs"]["e_cm"]
    caption = (
        f"The market's mix, with its payments and water values held. The credits rest on "
        f"{counted(both['limited']['shortages'], 'shortage')}, and on {both['perfect']['shortages']} with perfect foresight. "
        f"An interval needs {MIN_YEARS} years with a shortage. "
        f"Even with perfect foresight, the Overview's credit can differ widely: {_auction_credits(result)}. "
        f"{OTHER_NAMES}"
    )
    credits = result["foresight"]["credits"]
    followed = result["long_store"] if result["long_store"] in credits else next(iter(credits))
    title = _credit_finding(result, found[followed, "limited"], found[followed, "perfect"])
    return Card(title, caption, table=Table(header, body), rows=rows)


def _through_the_year(bids: WaterValueTable, table: Sequence[Sequence[float]], soc_pct: float) -> list[float]:
    """Return the water value in $/MWh on each of the table's days, interpolated at one state of charge."""
    return [float(np.interp(soc_pct, bids["level_pct"], row)) for row in table]


def _bid_finding(result: Result, bids: WaterValueTable, display: DisplayOptions) -> str:
    values = _through_the_year(bids, bids["usual"], HALF_FULL_PCT)
    whose = plain_name(bids["stores"][0]) if len(bids["stores"]) == 1 else "long-duration storage"
    highest, lowest = display.money(max(values)), display.money(min(values))
    if highest == lowest:
        return f"Half full, {whose} would sell at {highest}/MWh all year"
    dearest = month_of(result, bids["days"][int(np.argmax(values))])
    cheapest = month_of(result, bids["days"][int(np.argmin(values))])
    return f"Half full, {whose} would on average ask {highest}/MWh in {dearest}, and {lowest} in {cheapest}"


def water_values(result: Result, display: DisplayOptions) -> Card:
    """Chart the value of stored energy by date and state of charge, on average and just after tight weather."""
    both = result["foresight"]["runs"]["eom_voll"]
    bids = both["water_values"]
    built = [name for name, energy in result["runs"]["eom_voll"]["energy_mwh"].items() if energy]
    short = [plain_name(name) for name in built if not bids or name not in bids["stores"]]
    of_short = ""
    if short:
        of_short = (
            f" What is left in {joined(short)} is valued at a constant {display.money(both['short_store_value'])}/MWh."
        )
    if bids is None:
        return Card("No storage in the optimal mix lasts a day, so none has water values", of_short.strip())
    parts: list[Panel] = []
    for heading, table in (("On average", bids["usual"]), ("Just after the tightest weather", bids["tight"])):
        traces = []
        for place, soc_pct in enumerate(STATES_OF_CHARGE_PCT):
            values = [display.amount(max(value, MIN_DRAWN_VALUE)) for value in _through_the_year(bids, table, soc_pct)]
            colour = limit_colour(len(STATES_OF_CHARGE_PCT) - 1 - place, len(STATES_OF_CHARGE_PCT))
            traces.append(line(f"{soc_pct}% full", bids["days"], values, colour, hovertemplate="%{y:,.0f}"))
        yaxis = axis(f"{display.symbol}/MWh delivered (log scale)", type="log", dtick="D2", tickformat=",~g")
        parts.append(
            Panel(heading, traces, month_axis(result), yaxis | {"matches": "y", "title": None} if parts else yaxis)
        )
    rows = []
    for day, usual, tight in zip(bids["days"], bids["usual"], bids["tight"], strict=True):
        for level_pct, mean, after in zip(bids["level_pct"], usual, tight, strict=True):
            rows.append({"day": day, "level_pct": level_pct, "value_per_mwh": mean, "after_tight_weather": after})
    caption = (
        f"Water values: the price below which storage would rather keep its energy, at each state of charge. "
        "They are learnt for "
        f"{joined([plain_name(name) for name in bids['stores']])}, in the optimal mix.{of_short}"
    )
    return Card(_bid_finding(result, bids, display), caption, panels(parts), rows=rows)
