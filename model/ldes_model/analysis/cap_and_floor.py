"""Settlement of a cap-and-floor contract on a run's revenues."""

from collections.abc import Mapping
from typing import NotRequired

import numpy as np
from typing_extensions import TypedDict

from ldes_model.analysis.investor import contract_payments, period_means, settlement_periods
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import Storage
from ldes_model.results.result import Result, all_settings, drawn_years
from ldes_model.results.run import Run, RunName, draws_of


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
    draw: NotRequired[int]  # only with several draws of outages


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
        draws = draws_of(run)
        period = settlement_periods(len(net), contract.settle_years, draws)
        earned = period_means(net + account["fixed_cost"], contract.settle_years, draws)
        payment = contract_payments(contract, technology, *size, net + account["fixed_cost"], draws)
        for k, (year, draw) in enumerate(drawn_years(result)):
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
            if draw:
                row["draw"] = draw
            rows.append(row)
    return rows
