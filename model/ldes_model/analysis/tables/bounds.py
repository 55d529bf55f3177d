"""What becomes of each technology's bounds: what is kept, retired and new, and who gains or loses by a bound."""

from typing import Literal

from typing_extensions import TypedDict

from ldes_model.results.inputs import TechnologyValues
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName

Bound = Literal["fixed", "upper", "lower"]
LEAST_SHARE = 1e-6  # of total cost: a smaller profit or loss is rounding


class FleetRow(TypedDict):
    run: RunName
    technology: str
    existing_mw: float
    kept_mw: float
    retired_mw: float
    new_mw: float
    at_bound: Bound | None
    rent: float  # $ a year, after all its costs, at its upper bound
    support: float  # what it lacks a year at its lower bound
    rent_per_mw: float
    support_per_mw: float


def technology_values(result: Result) -> list[TechnologyValues]:
    return [*result["settings"]["generators"], *result["settings"]["stores"]]


def existing_mw(technology: TechnologyValues) -> float:
    """Existing plant has no capex, and a most that can be kept."""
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
    return profit if abs(profit) > LEAST_SHARE * run["total_cost"] else 0.0


def fleet(result: Result) -> list[FleetRow]:
    """For the runs that invest. In the one that does not, a loss is missing money."""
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
