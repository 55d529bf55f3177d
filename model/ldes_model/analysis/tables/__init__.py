"""Tidy tables from a result: a row for each observation, with units in the columns' names."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ldes_model.analysis.tables.accreditation import charging_diagnostic, credit_at, credit_fits, credits, net_cone
from ldes_model.analysis.tables.adequacy import adequacy, derating
from ldes_model.analysis.tables.bounds import fleet
from ldes_model.analysis.tables.earnings import cost_recovery, net_revenue_spread, spread, yearly_net_revenue
from ldes_model.analysis.tables.foresight import foresight_outcomes, foresight_storage
from ldes_model.analysis.tables.market import auction, reaccreditation
from ldes_model.analysis.tables.mix import capacities, distance_from_optimal_mix_mw
from ldes_model.analysis.tables.outcomes import prices, reliability, scarcity_hours, welfare
from ldes_model.analysis.tables.risk import (
    contract_offer,
    contract_take_up,
    cost_of_capital,
    risk_capacities,
    risk_outcomes,
)
from ldes_model.analysis.tables.rows import Rows, across
from ldes_model.results.result import Result

__all__ = [
    "TABLES",
    "Rows",
    "across",
    "adequacy",
    "auction",
    "capacities",
    "charging_diagnostic",
    "comparison",
    "contract_offer",
    "contract_take_up",
    "cost_of_capital",
    "cost_recovery",
    "credit_at",
    "credit_fits",
    "credits",
    "derating",
    "distance_from_optimal_mix_mw",
    "fleet",
    "foresight_outcomes",
    "foresight_storage",
    "net_cone",
    "net_revenue_spread",
    "prices",
    "reaccreditation",
    "reliability",
    "risk_capacities",
    "risk_outcomes",
    "scarcity_hours",
    "spread",
    "welfare",
    "with_tables",
    "yearly_net_revenue",
]

ADEQUACY_TABLES: Mapping[str, Callable[[Result], Rows]] = {"adequacy": adequacy, "derating": derating}
TABLES: Mapping[str, Callable[[Result], Rows]] = {
    "capacities": capacities,
    "welfare": welfare,
    "prices": prices,
    "cost_recovery": cost_recovery,
    "credits": credits,
    "credit_fits": credit_fits,
    "net_cone": net_cone,
    "charging_diagnostic": charging_diagnostic,
    "scarcity_hours": scarcity_hours,
    "auction": auction,
    "reaccreditation": reaccreditation,
    "yearly_net_revenue": yearly_net_revenue,
    "net_revenue_spread": net_revenue_spread,
    "fleet": fleet,
    "reliability": reliability,
    "risk_outcomes": risk_outcomes,
    "risk_capacities": risk_capacities,
    "cost_of_capital": cost_of_capital,
    "contract_offer": contract_offer,
    "contract_take_up": contract_take_up,
    "foresight_outcomes": foresight_outcomes,
    "foresight_stores": foresight_storage,
    **ADEQUACY_TABLES,
}


def with_tables(result: Result) -> dict[str, Any]:
    """Return the result with every tidy table added under the key `tables`. With no runs, only two can be made."""
    tables = TABLES if result["runs"] else ADEQUACY_TABLES
    return {**result, "tables": {name: table(result) for name, table in tables.items()}}


def comparison(results: Sequence[Result], setting: str) -> dict[str, Rows]:
    """Stack every tidy table over several results, with the `setting` in which they differ as the first column."""
    return {name: across(table, results, setting) for name, table in TABLES.items()}
