"""The fleet table: capacity kept, retired and newly built, and the rent or support at a capacity bound."""

from typing import Literal

from typing_extensions import TypedDict

from ldes_model.results.inputs import TechnologyValues
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName

Bound = Literal["fixed", "upper", "lower"]
MIN_SHARE = 1e-6  # of total cost: a smaller profit or loss is rounding


class FleetRow(TypedDict):
    """What becomes of one technology's capacity in one run."""

    run: RunName
    technology: str
    existing_mw: float
    kept_mw: float
    retired_mw: float
    new_mw: float
    at_bound: Bound | None
    rent: float  # its profit after all costs at its maximum capacity, $ a year
    support: float  # its loss at its minimum capacity, $ a year
    rent_per_mw: float
    support_per_mw: float


def technology_values(result: Result) -> list[TechnologyValues]:
    """Return the settings of every technology in the result, generators first."""
    return [*result["settings"]["generators"], *result["settings"]["stores"]]


def existing_mw(technology: TechnologyValues) -> float:
    """Return a technology's existing capacity: its maximum capacity if it has one and no capex, and otherwise zero."""
    if technology["capex_per_kw"] or technology["max_mw"] is None:
        return 0.0
    return technology["max_mw"]


def _bound(technology: TechnologyValues, power: float) -> Bound | None:
    if power == 0:
        return None
    if technology["min_mw"] == technology["max_mw"]:
        return "fixed"
    if power == technology["max_mw"]:
        return "upper"
    return "lower" if power == technology["min_mw"] else None


def _profit(run: Run, name: str) -> float:
    account = run["revenues"][name]
    profit = account["energy_margin"] + account["capacity_payment"] - account["fixed_cost"]
    return profit if abs(profit) > MIN_SHARE * run["total_cost"] else 0.0


def fleet(result: Result) -> list[FleetRow]:
    """Tabulate each technology's capacity kept, retired and new, and its rent or the support it needs at a bound.

    The run that holds the optimal mix under the cap is left out: nobody invests in it, and a loss is missing money.
    """
    rows = []
    for name, run in result["runs"].items():
        if name == "eom_pc_opt_mix":
            continue
        for technology in technology_values(result):
            power = run["capacity_mw"][technology["name"]]
            existing = existing_mw(technology)
            bound = _bound(technology, power)
            profit = _profit(run, technology["name"]) if bound else 0.0
            kept = min(power, existing)
            row: FleetRow = {
                "run": name,
                "technology": technology["name"],
                "existing_mw": existing,
                "kept_mw": kept,
                "retired_mw": existing - kept,
                "new_mw": power - kept,
                "at_bound": bound,
                "rent": max(0.0, profit),
                "support": max(0.0, -profit),
                "rent_per_mw": max(0.0, profit / power) if bound else 0.0,
                "support_per_mw": max(0.0, -profit / power) if bound else 0.0,
            }
            rows.append(row)
    return rows
