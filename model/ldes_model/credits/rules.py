"""The curves stage: the credits that the capacity market uses, under each choice of accreditation."""

from collections.abc import Mapping
from typing import Any

from ldes_model.credits.capped_dispatch import Capped
from ldes_model.credits.concave_fit import concave_envelope, describe_fit, fit_curve
from ldes_model.credits.units import Rents, Unit, all_units, by_technology
from ldes_model.credits.unserved_cuts import missing_money
from ldes_model.engines.problem import Mix
from ldes_model.engines.solve import Tick
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.capacity_demand import LEAST_CONE_SHARE
from ldes_model.study.stages import Summary

NOTICEABLE = 0.005


def _generators(scenario: Scenario, points: Mapping[str, Any]) -> dict[str, float]:
    return {generator.name: max(points[generator.name], 0.0) for generator in scenario.generators}


def fitted_curves(scenario: Scenario, points: Mapping[str, Any], mix: Mix) -> Summary:
    stores = {}
    for store in scenario.stores:
        hours, credit, duration = points[store.name]["hours"], points[store.name]["credit"], mix.duration_hours(store)
        stores[store.name] = describe_fit(
            fit_curve(hours, credit, scenario.segments, duration), hours, credit, duration
        )
    return {"curves": {"generators": _generators(scenario, points), "stores": stores}}


def missing_money_curves(scenario: Scenario, capped: Capped, uncapped: Rents, mix: Mix, tick: Tick) -> Summary:
    units, reference = all_units(capped.problem), scenario.reference_generator
    lost = missing_money(capped, uncapped, units, tick)
    reference_lost = lost[units.index(Unit(reference))]
    if reference_lost < LEAST_CONE_SHARE * reference.cost_per_mw:
        return {
            "curves": None,
            "notes": ["The cap takes nothing from the reference, so missing-money credits are undefined."],
        }
    return fitted_curves(scenario, by_technology(units, lost / reference_lost), mix)


def table_curves(scenario: Scenario, points: Mapping[str, Any], mix: Mix) -> Summary:
    """One table for every store; generators keep their marginal credits."""
    hours, credit = (list(column) for column in zip(*scenario.derating, strict=True))
    curve = concave_envelope(hours, credit)
    raised = max(curve.at(duration) - value for duration, value in scenario.derating)
    note = (
        f"The de-rating table is not concave. An investor can mix two durations to get any credit on the line between "
        f"them, so the market uses those lines, which lie up to {raised:.2f} above the table."
    )
    stores = {store.name: describe_fit(curve, hours, credit, mix.duration_hours(store)) for store in scenario.stores}
    return {
        "curves": {"generators": _generators(scenario, points), "stores": stores},
        "notes": [note] * (raised > NOTICEABLE),
    }
