"""Settles a cap-and-floor contract on a run's revenues."""

from collections.abc import Mapping

import numpy as np
from typing_extensions import TypedDict

from ldes_model.analysis.investor import contract_payments, period_means
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import Storage
from ldes_model.results.result import Result, all_settings
from ldes_model.results.run import Run, RunName


class SettlementRow(TypedDict):
    run: RunName
    year: int
    period: int
    capacity_mw: float
    net_revenue_before: float
    paid_by_consumers: float
    net_revenue_after: float
    below_floor: bool
    above_cap: bool


def settlement(result: Result, contract: Contract, runs: Mapping[RunName, Run] | None = None) -> list[SettlementRow]:
    """For the long store, a row for each year of each of `runs`: by default the paper's, which no contract has shaped."""
    store = result["long_store"]
    if store is None:
        return []
    technology = Storage(**next(each for each in all_settings(result)["stores"] if each["name"] == store))
    rows = []
    for name, run in (result["runs"] if runs is None else runs).items():
        if name == "eom_pc_opt_mix" or store not in run["revenues"]:
            continue
        account = run["revenues"][store]
        size = run["capacity_mw"][store], run["energy_mwh"][store]
        floor, cap = contract.levels(technology, *size)
        net = np.array(account["yearly_net_revenue"])
        period = np.arange(len(net)) // contract.settle_years
        earned = period_means(net + account["fixed_cost"], contract.settle_years)
        payment = contract_payments(contract, technology, *size, net + account["fixed_cost"])
        for k, year in enumerate(result["years"]):
            row: SettlementRow = {
                "run": name,
                "year": year,
                "period": int(period[k]) + 1,
                "capacity_mw": run["capacity_mw"][store],
                "net_revenue_before": float(net[k]),
                "paid_by_consumers": float(payment[k]),
                "net_revenue_after": float(net[k] + payment[k]),
                "below_floor": bool(earned[k] < floor),
                "above_cap": bool(earned[k] > cap),
            }
            rows.append(row)
    return rows
