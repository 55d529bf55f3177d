"""A cap-and-floor contract on a store's revenues. It settles what the equilibrium pays, and changes no investment."""

from typing import Annotated

import numpy as np
from typing_extensions import TypedDict

from ldes_model.errors import InputError
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.settings import Choice, Number
from ldes_model.inputs.technologies import Storage
from ldes_model.results.result import Result, all_settings
from ldes_model.results.run import RunName

BASES = (("return", "Return on capital"), ("share", "Share of yearly cost"))


class Contract(Declared):
    """The defaults are an illustration, not Great Britain's terms."""

    basis: Annotated[str, Choice("Set as", "How floor and cap are given.", BASES)] = "return"
    floor_return: Annotated[float, Number("Floor", "Revenue is topped up to this.", 0, 50, "% return")] = 4.0
    cap_return: Annotated[float, Number("Cap", "Revenue above this is shared.", 0, 50, "% return")] = 10.0
    floor_share: Annotated[float, Number("Floor", "Revenue is topped up to this.", 0, 1000, "% of cost")] = 80.0
    cap_share: Annotated[float, Number("Cap", "Revenue above this is shared.", 0, 1000, "% of cost")] = 125.0
    kept: Annotated[float, Number("Kept above the cap", "The rest goes to consumers.", 0, 100, "%")] = 30.0
    settle_years: Annotated[int, Number("Settled over", "Years in each period.", 1, 500, "years", whole=True)] = 1

    def _check(self) -> None:
        floor = f"floor_{self.basis}"
        cap = f"cap_{self.basis}"
        if getattr(self, floor) > getattr(self, cap):
            raise InputError(f"The floor ({floor}) must not be above the cap ({cap}).")

    def levels(self, store: Storage, power_mw: float, energy_mwh: float) -> tuple[float, float]:
        """The floor and the cap on revenue after running costs, in $ a year. A return covers upkeep and repays capital."""

        def cost(at: Storage) -> float:
            return at.cost_per_mw * power_mw + at.cost_per_mwh * energy_mwh

        if self.basis == "share":
            return cost(store) * self.floor_share / 100, cost(store) * self.cap_share / 100
        at_floor = store.model_copy(update={"wacc": self.floor_return / 100})
        at_cap = store.model_copy(update={"wacc": self.cap_return / 100})
        return cost(at_floor), cost(at_cap)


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


def settlement(result: Result, contract: Contract) -> list[SettlementRow]:
    """For the long store, a row for each run and year. A period's payment is spread evenly over its years."""
    store = result["long_store"]
    if store is None:
        return []
    technology = Storage(**next(each for each in all_settings(result)["stores"] if each["name"] == store))
    rows = []
    for name, run in result["runs"].items():
        if name == "eom_pc_opt_mix" or store not in run["revenues"]:
            continue
        account = run["revenues"][store]
        floor, cap = contract.levels(technology, run["capacity_mw"][store], run["energy_mwh"][store])
        net = np.array(account["yearly_net_revenue"])
        period = np.arange(len(net)) // contract.settle_years
        period_mean = np.bincount(period, net) / np.bincount(period)
        earned = period_mean[period] + account["fixed_cost"]
        payment = np.maximum(floor - earned, 0) - (1 - contract.kept / 100) * np.maximum(earned - cap, 0)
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
