"""Reference results on the synthetic weather, solved by the cvxpy statement of the model and not by the chain engine.

`python -m tests.synthetic_reference [CASE ...]` solves the cases again and rewrites their files. A case of the paper's
size takes about a quarter of an hour. Do it only after a correction to the model, and say in the commit which numbers moved.
"""

import json
import sys
from pathlib import Path
from unittest.mock import patch

from ldes_model import Scenario, SolveError, run_study

FOLDER = Path(__file__).with_name("reference")
RUN_FIELDS = ("total_cost", "capacity_mw", "energy_mwh", "mean_price", "carbon_price", "eue_pct", "engine")
FLEET = {
    "years": "1-10",
    "steps": 1200,
    "ei": 6,
    "price_cap": 4000,
    "peak_mw": 60_000,
    "flexible_mw": 1200,
    "generators": [
        {"name": "ccgt", "outage_rate": 0.08},
        {"name": "wind", "max_mw": 140_000},
        {"name": "solar", "min_mw": 30_000},
        {"name": "old gas", "max_mw": 20_000, "fom_per_kw": 45, "variable_cost": 75, "emission_g_per_kwh": 380},
    ],
    "stores": [
        {"name": "battery", "min_mw": 2000, "min_hours": 1, "max_hours": 2},
        {"name": "ldes", "charge_ratio": 0.5, "outage_rate": 0.05},
    ],
}
CASES = {
    "fleet": FLEET,
    "risk": {"years": "1-20", "steps": 300, "ei": 5, "price_cap": 3000, "risk_aversion": 0.5},
    "paper": {"ei": 5},
}


def stored(case):
    return json.loads((FOLDER / f"{case}.json").read_text(encoding="utf-8"))


def _main_figures(runs):
    return {name: {field: run[field] for field in RUN_FIELDS} for name, run in runs.items()}


def solve_with_cvxpy(case):
    # With chain out of the way, each solve goes to PIQP or Clarabel, and to the other if the first does not converge.
    with patch("ldes_model.engines.solve.solve_chain", side_effect=SolveError("not used")):
        result = run_study(Scenario(**CASES[case], engine="auto"))
    figures = {field: result[field] for field in ("credits", "net_cone", "capacity_target_mw")}
    figures["runs"] = _main_figures(result["runs"])
    if "risk" in result:
        figures["averse"] = _main_figures(result["risk"]["runs"])
    return figures


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        (FOLDER / f"{name}.json").write_text(json.dumps(solve_with_cvxpy(name), indent=1) + "\n", encoding="utf-8")
