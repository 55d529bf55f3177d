"""The net cost of new entry: what the cap leaves the reference generator short of."""

from ldes_model.credits.rents import Rents
from ldes_model.credits.units import Unit
from ldes_model.inputs.technologies import Generator

LEAST_SHARE = 1e-5  # of the reference's cost
LEAST_CREDIT = 1e-3


def net_cone(at_cap: Rents, reference: Generator, credit: float = 1.0) -> float:
    """$ per accredited MW a year, at the capped dispatch's prices. `credit` is the reference's own."""
    return (reference.cost_per_mw - float(at_cap.yearly(Unit(reference)).mean())) / credit


def net_cone_on_average(at_cap: Rents, reference: Generator) -> float:
    """The same, were the reference's outages spread evenly over all hours."""
    available = 1 - reference.outage_rate
    return reference.cost_per_mw / available - float(at_cap.yearly(Unit(reference.never_failing())).mean())


def is_rounding(missing_per_mw: float, reference: Generator) -> bool:
    """Whether the reference lacks too little to count as missing money."""
    return missing_per_mw < LEAST_SHARE * reference.cost_per_mw
