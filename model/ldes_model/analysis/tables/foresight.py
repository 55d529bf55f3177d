"""Tables that compare a built mix on a rolling horizon with the same mix under perfect foresight."""

from typing_extensions import TypedDict

from ldes_model.analysis.tables.rows import Rows
from ldes_model.results.foresight import FORESIGHT_KINDS, ForesightKind, ForesightOutcome, StorageCredit
from ldes_model.results.result import Result
from ldes_model.results.run import RunName


class StorageRow(TypedDict):
    """A storage unit's capacity credit and accounts ($ a year), with a limited look-ahead or perfect foresight."""

    run: RunName
    technology: str
    foresight: ForesightKind
    credit: float | None
    credit_low: float | None
    credit_high: float | None
    energy_margin: float
    capacity_payment: float
    fixed_cost: float
    revenue_pct_of_cost: float | None


def foresight_outcomes(result: Result) -> Rows:
    """Tabulate each mix's cost, EUE, emissions and mean price, with a limited look-ahead and with perfect foresight."""
    if "foresight" not in result:
        return []
    rows = []
    for design, both in result["foresight"]["runs"].items():
        for kind in FORESIGHT_KINDS:
            is_limited = kind == "limited"
            row = {
                "run": design,
                "foresight": kind,
                "look_ahead_hours": result["settings"]["look_ahead_hours"] if is_limited else None,
                "extra_cost_pct": both["extra_cost_pct"] if is_limited else 0.0,
                **{name: value for name, value in both[kind].items() if name in ForesightOutcome.__annotations__},
            }
            rows.append(row)
    return rows


def _credit_and_interval(
    credit: StorageCredit | None, kind: ForesightKind
) -> tuple[float | None, float | None, float | None]:
    """Return a credit and the ends of its 90% bootstrap interval, which results of earlier releases lack."""
    if credit is None:
        return None, None, None
    if kind == "limited":
        return credit["limited"], credit.get("limited_low"), credit.get("limited_high")
    return credit["perfect"], credit.get("perfect_low"), credit.get("perfect_high")


def foresight_storage(result: Result) -> list[StorageRow]:
    """Tabulate each built storage unit's revenue and capacity credit, with a look-ahead and with perfect foresight.

    Credits are measured under the price cap, and so only for `e_cm`. Each has the ends of its 90% bootstrap interval.
    """
    if "foresight" not in result:
        return []
    credits = result["foresight"].get("credits", {})
    rows: list[StorageRow] = []
    for design, both in result["foresight"]["runs"].items():
        built = [name for name in result["runs"][design]["energy_mwh"] if name in both["perfect"]["revenues"]]
        for name in built:
            for kind in FORESIGHT_KINDS:
                account = both[kind]["revenues"][name]
                revenue = account["energy_margin"] + account["capacity_payment"]
                cost = account["fixed_cost"]
                credit, low, high = _credit_and_interval(credits.get(name) if design == "e_cm" else None, kind)
                row: StorageRow = {
                    "run": design,
                    "technology": name,
                    "foresight": kind,
                    "credit": credit,
                    "credit_low": low,
                    "credit_high": high,
                    "energy_margin": account["energy_margin"],
                    "capacity_payment": account["capacity_payment"],
                    "fixed_cost": cost,
                    "revenue_pct_of_cost": 100 * revenue / cost if cost else None,
                }
                rows.append(row)
    return rows
