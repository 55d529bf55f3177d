"""Each run's welfare and prices."""

from typing_extensions import TypedDict

from ldes_model.analysis.tables.rows import Row, Rows
from ldes_model.results.result import Result
from ldes_model.results.run import RunName


class WelfareRow(TypedDict):
    run: RunName
    total_cost: float
    total_cost_rationed: float
    welfare_loss_pct: float
    welfare_loss_pct_unrationed: float
    eue_mwh: float
    eue_pct: float
    hours_at_cap: float
    emission_intensity: float


def welfare(result: Result) -> list[WelfareRow]:
    return [
        {
            "run": name,
            "total_cost": run["total_cost"],
            "total_cost_rationed": run["total_cost_rationed"],
            "welfare_loss_pct": run["welfare_loss_pct"],
            "welfare_loss_pct_unrationed": run["welfare_loss_pct_unrationed"],
            "eue_mwh": run["eue_mwh"],
            "eue_pct": run["eue_pct"],
            "hours_at_cap": run["hours_at_cap"],
            "emission_intensity": run["emission_intensity"],
        }
        for name, run in result["runs"].items()
    ]


def prices(result: Result) -> Rows:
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
    hours = result["scarcity_hours"]
    rows: list[Row] = [{"measure": "intermediate_price", "technology": None, "hours_a_year": hours["intermediate"]}]
    for name, charging in hours["high_price_charging"].items():
        rows.append({"measure": "high_price_charging", "technology": name, "hours_a_year": charging})
    return rows
