"""The credits stage: every marginal unit's credit, and the curves fitted to them."""

from collections.abc import Mapping
from typing import Any

from ldes_model.engines.problem import Mix
from ldes_model.engines.solve import Tick
from ldes_model.inputs.scenario import Scenario
from ldes_model.market import accreditation
from ldes_model.market.capacity_demand import net_cone
from ldes_model.market.capped import LEAST_MARGIN, Capped
from ldes_model.market.credit_fit import describe_fit, fit_curve
from ldes_model.market.marginal import Unit, all_units, by_technology
from ldes_model.market.stages import Summary

LEAST_CUT_HOURS = 1e-3  # a smaller cut in unserved energy, per MW of the reference, is rounding


def measure_credits(scenario: Scenario, capped: Capped, tick: Tick) -> Summary:
    reference, units = scenario.reference_generator, all_units(capped.problem)
    summary: Summary = {"points": None, "net_cone": net_cone(capped.rents, scenario), "notes": []}
    if capped.margin(reference) <= LEAST_MARGIN:
        note = "The reference generator costs more to run than the price cap, so credits are undefined."
        return summary | {"notes": [note]}
    if scenario.flexible_mw:
        step = min(accreditation.CAP_STEP, capped.margin(reference) / 2)
        cuts = accreditation.cuts_from_rents(capped, units, step, scenario.engine, tick)
    else:
        summary["notes"].append("With no flexible demand, prices are not unique, so credits come from Algorithm 1.")
        cuts = accreditation.cuts_by_adding(capped, units, scenario.peak_mw, scenario.engine, tick)
    reference_cut = cuts[units.index(Unit(reference))].mean()
    if reference_cut < LEAST_CUT_HOURS:
        return summary | {"notes": ["The best mix leaves no energy unserved under this cap, so credits are undefined."]}
    return summary | {"points": by_technology(units, cuts.mean(axis=1) / reference_cut)}


def fit_curves(scenario: Scenario, points: Mapping[str, Any], mix: Mix) -> Summary:
    stores = {}
    for store in scenario.stores:
        hours, credit, duration = points[store.name]["hours"], points[store.name]["credit"], mix.duration_hours(store)
        stores[store.name] = describe_fit(
            fit_curve(hours, credit, scenario.segments, duration), hours, credit, duration
        )
    return {"generators": {g.name: max(points[g.name], 0.0) for g in scenario.generators}, "stores": stores}
