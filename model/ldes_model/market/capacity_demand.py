"""The capacity market's demand curve, set from the best mix as the GB rules set theirs."""

from ldes_model.engines.problem import Accreditation, CapacityMarket, CreditCurve, Mix
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.credits import CreditCurves


def accreditation(curves: CreditCurves, credit_scale: float) -> Accreditation:
    """Scaling multiplies the whole of each storage curve, and is not clipped at 1."""
    return Accreditation(
        generators=curves["generators"],
        stores={
            name: CreditCurve(tuple(fit["hours"]), tuple(fit["credit"])).scaled(credit_scale)
            for name, fit in curves["stores"].items()
        },
    )


def capacity_target_mw(scenario: Scenario, credits: Accreditation, baseline: Mix) -> float:
    return scenario.target_scale * sum(credits.accredited_mw(each, baseline) for each in scenario.technologies)


def capacity_market(scenario: Scenario, credits: Accreditation, target_mw: float, cone: float) -> CapacityMarket:
    corners = (0.0, scenario.demand_low * target_mw, target_mw, scenario.demand_high * target_mw)
    return CapacityMarket(credits, corners, (scenario.demand_ceiling * cone, scenario.demand_ceiling * cone, cone, 0.0))
