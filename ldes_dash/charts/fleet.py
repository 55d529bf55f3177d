"""The table of what is kept, retired and newly built, and of the rents and support that capacity limits cause."""

from collections.abc import Sequence

from ldes_dash.cards.bounds import has_bounds, values_of
from ldes_dash.cards.card import Card, DisplayOptions, Table
from ldes_dash.cards.labels import DESIGNS, joined, technologies
from ldes_dash.cards.units import units_of
from ldes_model.analysis import tables
from ldes_model.analysis.tables.bounds import FleetRow, existing_mw
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

INVESTING: tuple[RunName, ...] = ("eom_voll", "eom_pc", "e_cm")


def _bounds_cell(result: Result, name: str) -> str:
    """Describe a technology's minimum and maximum capacity in a few words."""
    units = units_of(result)
    values = values_of(result, name)
    min_mw = values["min_mw"]
    max_mw = values["max_mw"]
    if max_mw is None:
        return f"at least {units.number(min_mw, 1)}" if min_mw else "none"
    if min_mw == max_mw:
        return f"fixed at {units.number(max_mw, 1)}"
    if min_mw:
        return f"{units.number(min_mw, 1)} to {units.number(max_mw, 1)}"
    if existing_mw(values):
        return f"{units.number(max_mw, 1)} existing"
    return f"at most {units.number(max_mw, 1)}"


def per_kw(per_mw: float, display: DisplayOptions) -> str:
    """Format $ per MW as money per kW, with decimals where a real gain or loss would otherwise round to zero."""
    digits = 2 if abs(display.amount(per_mw)) < 1000 else 0
    return f"{display.money(per_mw / 1000, digits)}/kW"


def _outcome_cell(result: Result, row: FleetRow, display: DisplayOptions) -> str:
    units = units_of(result)
    parts = {"kept": row["kept_mw"], "retired": row["retired_mw"], "new": row["new_mw"]}
    text = ", ".join(f"{units.number(mw, 1)} {word}" for word, mw in parts.items() if mw > 0) or "–"
    if row["rent"]:
        return f"{text}\nrent {per_kw(row['rent_per_mw'], display)}"
    if row["support"]:
        return f"{text}\nneeds {per_kw(row['support_per_mw'], display)}"
    return text


def _finding(result: Result, rows: Sequence[FleetRow]) -> str:
    units = units_of(result)
    new = sum(row["new_mw"] for row in rows)
    existing = sum(row["existing_mw"] for row in rows)
    retired = sum(row["retired_mw"] for row in rows)
    built = f"{units.power_text(new)} is new" if new else "nothing is new"
    if not existing:
        held = [plain_name(row["technology"]) for row in rows if row["at_bound"]]
        return f"With a capacity market, {built}, and capacity limits hold {joined(held) or 'none of it'}"
    if not retired:
        return f"With a capacity market, all {units.power_text(existing)} of existing plant is kept, and {built}"
    retiring = f"{units.number(retired, 1)} of {units.power_text(existing)}"
    return f"With a capacity market, {retiring} of existing plant retires, and {built}"


def transfers(result: Result, display: DisplayOptions) -> str:
    """Return two sentences on which technologies earn a rent, and which need support, with a capacity market."""
    units = units_of(result)
    rows = [row for row in tables.fleet(result) if row["run"] == "e_cm"]
    earning = [plain_name(row["technology"]) for row in rows if row["rent"]]
    lacking = [plain_name(row["technology"]) for row in rows if row["support"]]
    rents = "Nothing earns a rent."
    if earning:
        rents = f"Rents of {units.sum_text(sum(row['rent'] for row in rows), display)} a year go to {joined(earning)}."
    support = "Nothing needs support."
    if lacking:
        total = units.sum_text(sum(row["support"] for row in rows), display)
        support = f"Support of {total} a year is needed by {joined(lacking)}."
    return f"{rents} {support}"


def kept_retired_and_new(result: Result, display: DisplayOptions) -> Card:
    """Tabulate each technology's kept, retired and new capacity under each market design in which investors build."""
    if not has_bounds(result):
        return Card("Nothing here exists already, or has a minimum or maximum capacity")
    rows = tables.fleet(result)
    found = {(row["run"], row["technology"]): row for row in rows}
    body = []
    for name in technologies(result):
        outcomes = [_outcome_cell(result, found[run, name], display) for run in INVESTING]
        body.append([plain_name(name), _bounds_cell(result, name), *outcomes])
    header = [f"Capacity, {units_of(result).power}", "Limits", *(DESIGNS[run].name for run in INVESTING)]
    caption = (
        f"{transfers(result, display)} A rent is the yearly profit of a technology held at its maximum capacity; support "
        "is the yearly loss of one held at its minimum. Neither counts capital that is already sunk."
    )
    title = _finding(result, [row for row in rows if row["run"] == "e_cm"])
    return Card(title, caption, table=Table(header, body), rows=rows)
