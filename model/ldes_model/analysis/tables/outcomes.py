"""Tables of each run's welfare, adequacy (EUE and LOLE) and prices."""

from typing_extensions import TypedDict

from ldes_model.analysis.bootstrap import BootstrapInterval, bootstrap_mean
from ldes_model.analysis.tables.rows import Row, Rows
from ldes_model.results.adequacy import SimulatedReliability
from ldes_model.results.result import Result
from ldes_model.results.run import Run, RunName, draws_of

MIN_UNSERVED_PCT = 1e-6  # of a year's demand: less is rounding
RUN_OF_FLEET = {"best_mix": "eom_voll", "e_cm": "e_cm"}  # no run builds the installed fleet


class WelfareRow(TypedDict):
    """One run's total cost, welfare loss and EUE. A loss is negative, as in the paper."""

    run: RunName
    total_cost: float
    total_cost_rationed: float
    welfare_loss_pct: float
    welfare_loss_pct_unrationed: float
    eue_mwh: float
    eue_pct: float
    hours_at_cap: float
    emission_intensity: float
    welfare_loss_pct_unused_emissions: float
    eue_pct_low: float | None
    eue_pct_high: float | None


def eue_interval(run: Run) -> BootstrapInterval | None:
    """Return the 90% bootstrap interval of EUE, in % of demand, or None if too few years have unserved energy."""
    if not run["eue_mwh"]:
        return None
    pct_per_mwh = run["eue_pct"] / run["eue_mwh"]
    return bootstrap_mean([pct_per_mwh * mwh for mwh in run["yearly_unserved_mwh"]], MIN_UNSERVED_PCT, draws_of(run))


def welfare(result: Result) -> list[WelfareRow]:
    """Tabulate each run's total cost, welfare loss, and EUE with its 90% bootstrap interval."""
    rows = []
    for name, run in result["runs"].items():
        low, high = eue_interval(run) or (None, None)
        row: WelfareRow = {
            "run": name,
            "total_cost": run["total_cost"],
            "total_cost_rationed": run["total_cost_rationed"],
            "welfare_loss_pct": run["welfare_loss_pct"],
            "welfare_loss_pct_unrationed": run["welfare_loss_pct_unrationed"],
            "eue_mwh": run["eue_mwh"],
            "eue_pct": run["eue_pct"],
            "hours_at_cap": run["hours_at_cap"],
            "emission_intensity": run["emission_intensity"],
            "welfare_loss_pct_unused_emissions": run["welfare_loss_pct_unused_emissions"],
            "eue_pct_low": low,
            "eue_pct_high": high,
        }
        rows.append(row)
    return rows


class ReliabilityRow(TypedDict):
    """One run's two counts of lost load, with their errors, and the reliability standard. All are in hours a year.

    `lost_load_hours` is the dispatch's count, with shortages spread out. Only `simulated_lole_hours`, the adequacy
    simulation's count for the run's mix, is comparable with the standard. It is None until that mix is simulated.
    """

    run: RunName
    lost_load_hours: float
    lost_load_hours_low: float | None
    lost_load_hours_high: float | None
    standard_hours: float
    eue_pct: float
    consumer_cost: float  # energy and capacity, $ per MWh consumed
    simulated_lole_hours: float | None
    simulated_lole_hours_se: float | None
    simulated_lole_hours_low: float | None
    simulated_lole_hours_high: float | None


def simulated_reliability(result: Result, run: RunName) -> SimulatedReliability | None:
    """Return the adequacy simulation's figures for the mix that a run built, or None if the result has none."""
    builder: RunName = "eom_voll" if run == "eom_pc_opt_mix" else run
    if builder in result.get("simulated_lole", {}):
        return result["simulated_lole"][builder]
    if "adequacy" in result and RUN_OF_FLEET.get(result["adequacy"]["fleet"]) == builder:
        return result["adequacy"]["as_is"]
    return None


def reliability(result: Result) -> list[ReliabilityRow]:
    """Tabulate each run's lost load, as dispatched and as simulated. Results saved without lost load give no rows."""
    rows = []
    for name, run in result["runs"].items():
        if "lost_load_hours" not in run:
            continue
        low, high = bootstrap_mean(run["yearly_lost_load_hours"], 0.0, draws_of(run)) or (None, None)
        simulated = simulated_reliability(result, name)
        row: ReliabilityRow = {
            "run": name,
            "lost_load_hours": run["lost_load_hours"],
            "lost_load_hours_low": low,
            "lost_load_hours_high": high,
            "standard_hours": result["reliability"]["standard_hours"],
            "eue_pct": run["eue_pct"],
            "consumer_cost": run["mean_price"] + run["capacity_cost"],
            "simulated_lole_hours": simulated["lole_hours"] if simulated else None,
            "simulated_lole_hours_se": simulated["lole_hours_se"] if simulated else None,
            "simulated_lole_hours_low": simulated["lole_hours_low"] if simulated else None,
            "simulated_lole_hours_high": simulated["lole_hours_high"] if simulated else None,
        }
        rows.append(row)
    return rows


def prices(result: Result) -> Rows:
    """Tabulate each run's energy, carbon and capacity prices, in the units of `Run`."""
    return [
        {
            "run": name,
            "mean_price": run["mean_price"],
            "price_cv": run["price_cv"],
            "capacity_cost": run["capacity_cost"],
            "emission_benefit": run["emission_benefit"],
            "carbon_price": run["carbon_price"],
            "capacity_price": run["capacity_price"],
        }
        for name, run in result["runs"].items()
    ]


def scarcity_hours(result: Result) -> Rows:
    """Tabulate the paper's Table II: hours priced between the cap and VOLL, and hours of charging at high prices."""
    hours = result["scarcity_hours"]
    rows: list[Row] = [{"measure": "intermediate_price", "technology": None, "hours_a_year": hours["intermediate"]}]
    for name, charging in hours["high_price_charging"].items():
        rows.append({"measure": "high_price_charging", "technology": name, "hours_a_year": charging})
    return rows
