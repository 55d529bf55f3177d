"""The capacity market's demand curve, set from the baseline as the GB rules set theirs."""

from collections.abc import Mapping
from typing import Any

from ldes_model.credits.units import Rents, Unit
from ldes_model.engines.problem import Accreditation, CapacityMarket, CreditCurve, Mix
from ldes_model.inputs.scenario import Scenario

LEAST_CONE_SHARE = 1e-5  # of the reference's cost: less missing money than this is rounding


def net_cone(at_cap: Rents, scenario: Scenario) -> float:
    """What the reference generator lacks, in $ per MW a year, at the capped dispatch's prices."""
    reference = scenario.reference_generator
    return reference.cost_per_mw - float(at_cap.yearly(Unit(reference)).mean())


def accreditation(curves: Mapping[str, Any], credit_scale: float) -> Accreditation:
    """Scaling multiplies the whole of each storage curve, and is not clipped at 1."""
    return Accreditation(
        generators=curves["generators"],
        stores={
            name: CreditCurve(tuple(fit["hours"]), tuple(fit["credit"])).scaled(credit_scale)
            for name, fit in curves["stores"].items()
        },
    )


def capacity_target_mw(scenario: Scenario, credits: Accreditation, baseline: Mix) -> float:
    return sum(credits.accredited_mw(technology, baseline) for technology in scenario.technologies)


def capacity_market(scenario: Scenario, credits: Accreditation, target_mw: float, cone: float) -> CapacityMarket:
    corners = (0.0, scenario.demand_low * target_mw, target_mw, scenario.demand_high * target_mw)
    return CapacityMarket(credits, corners, (scenario.demand_ceiling * cone, scenario.demand_ceiling * cone, cone, 0.0))
