"""The capacity market's target and demand curve, set from the optimal mix as the GB rules set theirs."""

from ldes_model.engines.problem import Accreditation, CapacityMarket, CreditCurve, Mix
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.credits import CreditCurves


def accreditation(curves: CreditCurves, credit_scale: float) -> Accreditation:
    """Return the credits in the form that engines take, with each storage curve multiplied by `credit_scale`.

    Scaled credits are not clipped at 1.
    """
    return Accreditation(
        generators=curves["generators"],
        stores={
            name: CreditCurve(tuple(fit["hours"]), tuple(fit["credit"])).scaled(credit_scale)
            for name, fit in curves["stores"].items()
        },
    )


def capacity_target_mw(scenario: Scenario, curves: CreditCurves, baseline: Mix) -> float:
    """Return the auction's target in accredited MW, times the scenario's `target_scale`.

    It is the optimal mix's accredited capacity, the paper's equation (11), or else the adequacy study's requirement.
    Either way, storage counts in it at its scaled credits.
    """
    if "requirement" in curves:
        requirement = curves["requirement"]
        target_mw = requirement["derated_mw"] + (scenario.credit_scale - 1) * requirement["storage_mw"]
        return scenario.target_scale * max(target_mw, 0.0)
    credits = accreditation(curves, scenario.credit_scale)
    return scenario.target_scale * sum(credits.accredited_mw(each, baseline) for each in scenario.technologies)


def capacity_market(scenario: Scenario, credits: Accreditation, target_mw: float, cone: float) -> CapacityMarket:
    """Return a capacity market whose demand curve pays net CONE (`cone`, $ per accredited MW a year) at the target.

    It pays `demand_ceiling` times that up to `demand_low` times the target, and nothing from `demand_high` times it.
    """
    corners = (0.0, scenario.demand_low * target_mw, target_mw, scenario.demand_high * target_mw)
    return CapacityMarket(credits, corners, (scenario.demand_ceiling * cone, scenario.demand_ceiling * cone, cone, 0.0))
