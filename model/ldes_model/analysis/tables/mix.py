"""The table of what each run builds, against the optimal mix."""

from typing_extensions import TypedDict

from ldes_model.results.result import Result
from ldes_model.results.run import RunName


class CapacityRow(TypedDict):
    """One technology's capacity in one run, and its change from the optimal mix."""

    run: RunName
    technology: str
    capacity_mw: float
    share_of_peak_pct: float
    energy_mwh: float | None
    duration_hours: float | None
    change_mw: float
    change_mwh: float | None


def capacities(result: Result) -> list[CapacityRow]:
    """Tabulate each technology's power capacity, energy capacity and duration in each run."""
    optimal = result["runs"]["eom_voll"]
    rows = []
    for name, run in result["runs"].items():
        for technology, power in run["capacity_mw"].items():
            energy = run["energy_mwh"].get(technology)
            row: CapacityRow = {
                "run": name,
                "technology": technology,
                "capacity_mw": power,
                "share_of_peak_pct": 100 * power / result["settings"]["peak_mw"],
                "energy_mwh": energy,
                "duration_hours": run["duration_hours"].get(technology),
                "change_mw": power - optimal["capacity_mw"][technology],
                "change_mwh": None if energy is None else energy - optimal["energy_mwh"][technology],
            }
            rows.append(row)
    return rows


def distance_from_optimal_mix_mw(result: Result) -> float:
    """Return the sum of absolute differences in capacity between the capacity market's mix and the optimal mix."""
    return float(sum(abs(row["change_mw"]) for row in capacities(result) if row["run"] == "e_cm"))
