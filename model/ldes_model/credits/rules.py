"""The capacity credits that the market uses under each accreditation rule: EUE, missing money, a table or adequacy."""

from collections.abc import Callable

import numpy as np

from ldes_model.credits import cautions
from ldes_model.credits.capped_dispatch import CappedDispatch
from ldes_model.credits.concave_fit import concave_envelope, describe_fit, fit_curve
from ldes_model.credits.marginal_units import MarginalUnit, all_units, by_technology, credit_intervals, durations_of
from ldes_model.credits.missing_money import marginal_missing_money
from ldes_model.credits.net_cone import MIN_CREDIT, MIN_SHARE, is_rounding, net_cone, net_cone_with_mean_outages
from ldes_model.credits.rents import Rents
from ldes_model.engines.problem import Mix
from ldes_model.engines.solution import Solution
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage, plain_name
from ldes_model.progress import Tick
from ldes_model.results.adequacy import Adequacy
from ldes_model.results.credits import CreditCurves, Credits, Points, generator_credit, storage_points
from ldes_model.results.notes import Note, NoteCode, note_fields
from ldes_model.results.result import CurvesSummary

NOTICEABLE = 0.005
PEAK_SHARE = 0.01  # of all hours: those of highest net demand stand in for shortages where there are none
FROM_AVAILABILITY = (
    "With no marginal credits, the capacity market credits storage by the de-rating table, dispatchable plant by its "
    f"availability, and weather-driven plant by its mean availability in the {PEAK_SHARE:.0%} of hours of highest net demand."
)


def _generators(scenario: Scenario, credits: Credits) -> dict[str, float]:
    return {each.name: max(generator_credit(credits, each.name), 0.0) for each in scenario.generators}


def fitted_curves(scenario: Scenario, credits: Credits, mix: Mix) -> CreditCurves:
    """Fit a concave curve to each storage technology's credits, closest at its duration in `mix`.

    Generators keep their credits, floored at zero.
    """
    fits = {}
    for storage in scenario.stores:
        points = storage_points(credits, storage.name)
        duration = mix.duration_hours(storage)
        curve = fit_curve(points["hours"], points["credit"], scenario.segments, duration)
        fits[storage.name] = describe_fit(curve, points, duration)
    return {"generators": _generators(scenario, credits), "stores": fits}


def _on_an_unbuilt_reference(reference: Generator, lost: float, cone: float) -> list[Note]:
    if abs(cone - lost) < NOTICEABLE * lost:
        return []
    return [
        Note(
            NoteCode.REFERENCE_NOT_MARGINAL,
            f"The reference unit, {plain_name(reference.name)}, does not just break even with no cap, so its missing money "
            f"({lost / 1000:,.1f} $/kW a year) differs from its whole shortfall under the cap ({cone / 1000:,.1f}). The "
            "market's missing-money credits are shares of the first, and those of the built mix are shares of the second.",
        )
    ]


def _by_missing_money(scenario: Scenario, baseline: Solution, capped: CappedDispatch, tick: Tick) -> CurvesSummary:
    """Accredit each unit by its missing money over the reference unit's, after the paper's equation (13)."""
    reference = capped.reference_unit(scenario.reference_generator)
    units = all_units(capped.problem, reference)
    uncapped = Rents(capped.problem.intervals, baseline.price, max(baseline.carbon_price, 0.0))
    all_lost = marginal_missing_money(
        uncapped, capped.rents, [MarginalUnit(reference.never_failing()), *units], baseline.mix, tick
    )
    reference_lost = all_lost[0]
    lost = all_lost[1:]
    if is_rounding(reference_lost.mean(), reference):
        note = Note(
            NoteCode.CREDITS_UNDEFINED,
            "The cap takes nothing from the reference unit, so missing-money credits are undefined.",
        )
        return {"credit_curves": None, **note_fields([note])}
    credits = by_technology(units, lost.mean(axis=1) / reference_lost.mean())
    curves = fitted_curves(scenario, credits, baseline.mix)
    rounding = MIN_SHARE * reference.cost_per_mw
    curves["band"] = credit_intervals(units, lost, reference_lost, rounding, capped.problem.intervals.draws)
    own_lost = lost[units.index(MarginalUnit(reference))].mean()
    notes = _on_an_unbuilt_reference(reference, own_lost, net_cone(capped.rents, reference))
    notes += cautions.on_credits_above_one(
        credits, "missing-money", "the cap takes more from it than from the reference unit"
    )
    return {"credit_curves": curves, **note_fields(notes + cautions.on_poor_fits(curves))}


def _table_within_bounds(table: Points, storage: Storage) -> Points:
    """Return the table's entries within the technology's bounds on duration, and its values at those bounds."""
    hours = durations_of(storage, table["hours"])
    return {"hours": hours, "credit": np.interp(hours, [0, *table["hours"]], [0, *table["credit"]]).tolist()}


def _availabilities(capped: CappedDispatch) -> dict[str, float]:
    """Return each generator's mean availability in the hours of highest net demand, with its outages averaged."""
    intervals = capped.problem.intervals
    weather = {each.name: intervals.available(each.never_failing()) for each in capped.problem.generators}
    net_demand = intervals.demand_mw.copy()
    for generator in capped.problem.generators:
        if generator.series:
            net_demand -= capped.solution.mix.capacity_mw[generator.name] * weather[generator.name]
    threshold = np.quantile(net_demand, 1 - PEAK_SHARE, weights=intervals.hours, method="inverted_cdf")
    peak_hours = intervals.hours * (net_demand >= threshold)
    return {
        each.name: (1 - each.outage_rate) * float(np.average(weather[each.name], weights=peak_hours))
        for each in capped.problem.generators
    }


def _by_table(
    scenario: Scenario, marginal: Credits | None, mix: Mix, capped: Callable[[], CappedDispatch]
) -> CurvesSummary:
    """Accredit all storage by the concave envelope of one de-rating table.

    Generators keep their marginal credits or, where those are undefined, are credited with their availability.
    """
    table: Points = {
        "hours": [hours for hours, _ in scenario.derating],
        "credit": [each for _, each in scenario.derating],
    }
    fits = {}
    raised = 0.0
    for storage in scenario.stores:
        points = _table_within_bounds(table, storage)
        curve = concave_envelope(points["hours"], points["credit"], from_origin=storage.hours_range[0] == 0)
        fits[storage.name] = describe_fit(curve, points, mix.duration_hours(storage))
        above = np.interp(points["hours"], curve.hours, curve.credit) - points["credit"]
        raised = max(raised, float(above.max()))
    notes = []
    if raised > NOTICEABLE:
        notes.append(
            Note(
                NoteCode.TABLE_NOT_CONCAVE,
                "The de-rating table is not concave. An investor can mix two durations to get any credit on the line "
                f"between them, so the market uses those lines, which lie up to {raised:.2f} above the table.",
            )
        )
    if marginal is None:
        generators = _availabilities(capped())
        notes.append(Note(NoteCode.CREDITS_FROM_AVAILABILITY, FROM_AVAILABILITY))
    else:
        generators = _generators(scenario, marginal)
    return {"credit_curves": {"generators": generators, "stores": fits}, **note_fields(notes)}


def by_adequacy(scenario: Scenario, adequacy: Adequacy, mix: Mix, capped: CappedDispatch) -> CurvesSummary:
    """Accredit by the adequacy study's de-rating factors, and have the auction buy its capacity requirement.

    Storage curves are fitted most closely at their durations in `mix`, the optimal one.
    """
    curves = fitted_curves(scenario, adequacy["credits"], mix)
    curves["band"] = {"low": adequacy["credit_evidence"]["low"], "high": adequacy["credit_evidence"]["high"]}
    reference = capped.reference_unit(scenario.reference_generator)
    own_credit = curves["generators"][reference.name]
    if own_credit < MIN_CREDIT:
        cone = net_cone_with_mean_outages(capped.rents, reference)
    else:
        cone = net_cone(capped.rents, reference, own_credit)
    curves["requirement"] = {
        "derated_mw": adequacy["requirement_mw"],
        "storage_mw": sum(adequacy["derated_mw"][storage.name] for storage in scenario.stores),
        "net_cone": cone,
    }
    return {"credit_curves": curves, **note_fields(cautions.on_poor_fits(curves))}


def market_curves(
    scenario: Scenario, marginal: Credits | None, baseline: Solution, capped: Callable[[], CappedDispatch], tick: Tick
) -> CurvesSummary:
    """Return the capacity credits that the market uses under any rule but the adequacy study's, before scaling.

    Parameters
    ----------
    scenario
        The settings, of which `accreditation` picks the rule.
    marginal
        The marginal credits by EUE, or None if they are undefined.
    baseline
        The optimal mix's solution with no price cap.
    capped
        Gives that mix's dispatch under the cap. It is called only by a rule that needs it.
    tick
        The progress callback.

    Returns
    -------
    CurvesSummary
        A credit for each generator and a curve for each storage technology, or None if undefined; and notes.
    """
    if scenario.accreditation == "missing_money":
        return _by_missing_money(scenario, baseline, capped(), tick)
    if scenario.accreditation == "table":
        return _by_table(scenario, marginal, baseline.mix, capped)
    if marginal is None:
        return {"credit_curves": None, "notes": []}
    curves = fitted_curves(scenario, marginal, baseline.mix)
    return {"credit_curves": curves, **note_fields(cautions.on_poor_fits(curves))}
