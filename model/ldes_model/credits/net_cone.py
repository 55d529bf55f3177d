"""The net cost of new entry (net CONE): the reference unit's fixed cost less its rent under the price cap."""

from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.credits.rents import Rents
from ldes_model.inputs.technologies import Generator

MIN_SHARE = 1e-5  # of the reference unit's fixed cost: less missing money is rounding
MIN_CREDIT = 1e-3  # a reference unit's own credit below this is too small to divide by


def net_cone(at_cap: Rents, reference: Generator, credit: float = 1.0) -> float:
    """Return net CONE, in $ per accredited MW a year.

    It is the paper's equation (12a), divided by the reference unit's own credit::

        net CONE = (annualised capex + fixed O&M - mean energy rent under the cap) / credit

    Parameters
    ----------
    at_cap
        Rents at the prices of the capped dispatch.
    reference
        The reference unit.
    credit
        Its own capacity credit, which forced outages put below 1.
    """
    return (reference.cost_per_mw - float(at_cap.yearly(MarginalUnit(reference)).mean())) / credit


def net_cone_with_mean_outages(at_cap: Rents, reference: Generator) -> float:
    """Return net CONE, in $ per accredited MW a year, with the reference unit's forced outages averaged."""
    available = 1 - reference.outage_rate
    return reference.cost_per_mw / available - float(at_cap.yearly(MarginalUnit(reference.never_failing())).mean())


def is_rounding(missing_per_mw: float, reference: Generator) -> bool:
    """Return whether the reference unit's missing money, in $ per MW a year, is too small to tell from rounding."""
    return missing_per_mw < MIN_SHARE * reference.cost_per_mw
