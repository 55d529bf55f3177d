"""The credits that the capacity market uses, under each rule of accreditation."""

from collections.abc import Callable

import numpy as np

from ldes_model.credits import cautions
from ldes_model.credits.capped_dispatch import Capped
from ldes_model.credits.concave_fit import concave_envelope, describe_fit, fit_curve
from ldes_model.credits.missing_money import rents_lost
from ldes_model.credits.net_cone import LEAST_SHARE, is_rounding, net_cone
from ldes_model.credits.rents import Rents
from ldes_model.credits.units import Unit, all_units, band_of, by_technology, durations_of
from ldes_model.engines.problem import Mix
from ldes_model.engines.solution import Solution
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage, plain_name
from ldes_model.progress import Tick
from ldes_model.results.credits import CreditCurves, Credits, Points, generator_credit, store_points
from ldes_model.results.result import CurvesSummary

NOTICEABLE = 0.005


def _generators(scenario: Scenario, credits: Credits) -> dict[str, float]:
    return {each.name: max(generator_credit(credits, each.name), 0.0) for each in scenario.generators}


def fitted_curves(scenario: Scenario, credits: Credits, mix: Mix) -> CreditCurves:
    stores = {}
    for store in scenario.stores:
        points = store_points(credits, store.name)
        duration = mix.duration_hours(store)
        curve = fit_curve(points["hours"], points["credit"], scenario.segments, duration)
        stores[store.name] = describe_fit(curve, points, duration)
    return {"generators": _generators(scenario, credits), "stores": stores}


def _on_an_unbuilt_reference(reference: Generator, lost: float, cone: float) -> list[str]:
    if abs(cone - lost) < NOTICEABLE * lost:
        return []
    return [
        f"The reference, {plain_name(reference.name)}, does not just break even with no cap, so the cap takes "
        f"{lost / 1000:,.1f} $/kW a year from it while it lacks {cone / 1000:,.1f} in all. The market's missing-money "
        "credits are shares of the first, and those of the built mix are shares of the second."
    ]


def _by_missing_money(scenario: Scenario, baseline: Solution, capped: Capped, tick: Tick) -> CurvesSummary:
    reference = capped.yardstick(scenario.reference_generator)
    units = all_units(capped.problem, reference)
    uncapped = Rents(capped.problem.intervals, baseline.price, max(baseline.carbon_price, 0.0))
    all_lost = rents_lost(uncapped, capped.rents, [Unit(reference.never_failing()), *units], baseline.mix, tick)
    reference_lost = all_lost[0]
    lost = all_lost[1:]
    if is_rounding(reference_lost.mean(), reference):
        note = "The cap takes nothing from the reference, so missing-money credits are undefined."
        return {"credit_curves": None, "notes": [note]}
    credits = by_technology(units, lost.mean(axis=1) / reference_lost.mean())
    curves = fitted_curves(scenario, credits, baseline.mix)
    curves["band"] = band_of(units, lost, reference_lost, LEAST_SHARE * reference.cost_per_mw)
    own_lost = lost[units.index(Unit(reference))].mean()
    notes = _on_an_unbuilt_reference(reference, own_lost, net_cone(capped.rents, reference))
    notes += cautions.on_credits_above_one(
        credits, "missing-money", "the cap takes more from it than from the reference"
    )
    return {"credit_curves": curves, "notes": notes + cautions.on_poor_fits(curves)}


def _table_within_bounds(table: Points, store: Storage) -> Points:
    """Its entries that the store's bounds allow, and what it gives at those bounds."""
    hours = durations_of(store, table["hours"])
    return {"hours": hours, "credit": np.interp(hours, [0, *table["hours"]], [0, *table["credit"]]).tolist()}


def _by_table(scenario: Scenario, credits: Credits, mix: Mix) -> CurvesSummary:
    """One table for every store; generators keep their marginal credits."""
    table: Points = {
        "hours": [hours for hours, _ in scenario.derating],
        "credit": [each for _, each in scenario.derating],
    }
    stores = {}
    raised = 0.0
    for store in scenario.stores:
        points = _table_within_bounds(table, store)
        curve = concave_envelope(points["hours"], points["credit"], from_origin=store.hours_range[0] == 0)
        stores[store.name] = describe_fit(curve, points, mix.duration_hours(store))
        above = np.interp(points["hours"], curve.hours, curve.credit) - points["credit"]
        raised = max(raised, float(above.max()))
    notes = []
    if raised > NOTICEABLE:
        notes.append(
            "The de-rating table is not concave. An investor can mix two durations to get any credit on the line "
            f"between them, so the market uses those lines, which lie up to {raised:.2f} above the table."
        )
    return {"credit_curves": {"generators": _generators(scenario, credits), "stores": stores}, "notes": notes}


def market_curves(
    scenario: Scenario, marginal: Credits | None, baseline: Solution, capped: Callable[[], Capped], tick: Tick
) -> CurvesSummary:
    """`capped` is called only by the rule that needs the capped dispatch."""
    if scenario.accreditation == "missing_money":
        return _by_missing_money(scenario, baseline, capped(), tick)
    if marginal is None:
        return {"credit_curves": None, "notes": []}
    if scenario.accreditation == "table":
        return _by_table(scenario, marginal, baseline.mix)
    curves = fitted_curves(scenario, marginal, baseline.mix)
    return {"credit_curves": curves, "notes": cautions.on_poor_fits(curves)}
