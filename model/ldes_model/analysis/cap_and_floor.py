"""Settlement of a cap-and-floor contract on a run's revenues."""

from collections.abc import Mapping

import numpy as np
from typing_extensions import TypedDict

from ldes_model.analysis.investor import contract_payments, period_means
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import Storage
from ldes_model.results.result import Result, all_settings
from ldes_model.results.run import Run, RunName


class SettlementRow(TypedDict):
    """One weather year of one run under the contract. Sums of money are in $."""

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
    """Settle a cap-and-floor contract on the selected storage's revenues, leaving investment and prices as they are.

    Parameters
    ----------
    result
        The study, which names the selected storage and the weather years.
    contract
        The floor, the cap and the settlement period.
    runs
        The runs to settle. The default is the paper's, which no contract has shaped.

    Returns
    -------
    list of SettlementRow
        A row for each year of each run that chooses its own mix and builds the selected storage.
    """
    storage = result["long_store"]
    if storage is None:
        return []
    technology = Storage(**next(each for each in all_settings(result)["stores"] if each["name"] == storage))
    rows = []
    for name, run in (result["runs"] if runs is None else runs).items():
        if name == "eom_pc_opt_mix" or storage not in run["revenues"]:
            continue
        account = run["revenues"][storage]
        size = run["capacity_mw"][storage], run["energy_mwh"][storage]
        floor, cap = contract.floor_and_cap(technology, *size)
        net = np.array(account["yearly_net_revenue"])
        period = np.arange(len(net)) // contract.settle_years
        earned = period_means(net + account["fixed_cost"], contract.settle_years)
        payment = contract_payments(contract, technology, *size, net + account["fixed_cost"])
        for k, year in enumerate(result["years"]):
            row: SettlementRow = {
                "run": name,
                "year": year,
                "period": int(period[k]) + 1,
                "capacity_mw": run["capacity_mw"][storage],
                "net_revenue_before": float(net[k]),
                "paid_by_consumers": float(payment[k]),
                "net_revenue_after": float(net[k] + payment[k]),
                "below_floor": bool(earned[k] < floor),
                "above_cap": bool(earned[k] > cap),
            }
            rows.append(row)
    return rows
