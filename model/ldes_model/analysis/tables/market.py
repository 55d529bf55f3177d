"""Tables of the capacity auction and its rounds of re-accreditation."""

from ldes_model.analysis.tables.rows import Row, Rows
from ldes_model.results.result import Result


def auction(result: Result) -> Rows:
    """Tabulate the corners of the capacity demand curve, and the accredited MW that each technology sells."""
    curve = result.get("auction")
    if not curve:
        return []
    rows: list[Row] = []
    for power, price in zip(curve["demand_mw"], curve["demand_price"], strict=True):
        rows.append({"side": "demand_curve", "technology": None, "firm_mw": power, "price": price})
    run = result["runs"]["e_cm"]
    for name, account in run["revenues"].items():
        sold = account["contracted_mw"]
        rows.append({"side": "cleared", "technology": name, "firm_mw": sold, "price": run["capacity_price"]})
    return rows


def reaccreditation(result: Result) -> Rows:
    """Tabulate each technology's capacity in each round of re-accreditation."""
    rounds = result.get("reaccreditation")
    if not rounds:
        return []
    return [
        {**step, "technology": name, "capacity_mw": power}
        for step in rounds["trace"]
        for name, power in step["capacity_mw"].items()
    ]
