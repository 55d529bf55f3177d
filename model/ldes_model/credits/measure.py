"""Marginal capacity credits, also known as de-rating factors, and the evidence for them."""

from collections.abc import Sequence

import numpy as np

from ldes_model.analysis.scarcity import events
from ldes_model.analysis.welfare import at_or_above
from ldes_model.arrays import Floats
from ldes_model.credits import cautions, eue_reduction
from ldes_model.credits.capped_dispatch import MIN_MARGIN, CappedDispatch
from ldes_model.credits.marginal_units import MarginalUnit, all_units, by_technology, credit_intervals
from ldes_model.credits.net_cone import MIN_CREDIT, net_cone, net_cone_with_mean_outages
from ldes_model.inputs.scenario import Scenario
from ldes_model.progress import Tick, progress_between
from ldes_model.results.credits import CreditCheck, CreditEvidence, generator_credit
from ldes_model.results.notes import Note, NoteCode, note_fields
from ldes_model.results.result import CreditsSummary

MIN_EUE_REDUCTION = 1e-3  # MWh per MW of the reference unit: a smaller EUE reduction is rounding
WHY_ABOVE_ONE = "a unit can beat the reference unit by also running before a shortage, which leaves storage fuller"


def yearly_eue_reductions(
    scenario: Scenario, capped: CappedDispatch, units: Sequence[MarginalUnit], literal: bool, tick: Tick
) -> Floats | None:
    """Measure each marginal unit's EUE reduction, in MWh per MW for each weather year.

    Parameters
    ----------
    scenario, capped
        The settings, and the mix's dispatch under the price cap.
    units
        The marginal units to measure.
    literal
        Whether to use the paper's Algorithm 1 in place of the fast method.
    tick
        The progress callback.

    Returns
    -------
    array or None
        A column for each year. The first row is for a MW of the reference unit that never fails, and then there is one
        for each of `units`. None if that MW reduces no unserved energy, so that credits are undefined.
    """
    reference = capped.reference_unit(scenario.reference_generator).never_failing()
    if capped.margin(reference) <= MIN_MARGIN or not at_or_above(capped.solution, scenario.price_cap).any():
        return None
    distinct = list(dict.fromkeys([MarginalUnit(reference), *units]))
    step = min(eue_reduction.CAP_STEP, capped.margin(reference) / 2)
    added_mw = scenario.credit_step_mw
    if literal:
        reductions = eue_reduction.reductions_by_adding(capped, distinct, added_mw, scenario.engine, tick)
    elif scenario.flexible_mw:
        reductions = eue_reduction.reductions_from_rents(capped, distinct, step, scenario.engine, tick)
    else:
        reductions = eue_reduction.reductions_without_flexible_demand(
            capped, distinct, step, added_mw, scenario.engine, tick
        )
    if reductions[0].mean() <= MIN_EUE_REDUCTION:
        return None
    return reductions[[0, *map(distinct.index, units)]]


def capacity_credits(reductions: Floats) -> Floats:
    """Return each unit's capacity credit, from the rows that `yearly_eue_reductions` gives.

    As in the paper's Algorithm 1::

        credit = (EUE - EUE with the unit) / (EUE - EUE with as much of the reference unit)

    This is the de-rating factor: the marginal equivalent firm capacity (EFC) of one MW, or its marginal effective load
    carrying capability (ELCC), with EUE as the measure of adequacy.
    """
    return np.asarray(reductions[1:].sum(axis=1) / reductions[0].sum())


def _evidence(
    scenario: Scenario, capped: CappedDispatch, units: Sequence[MarginalUnit], reductions: Floats, tick: Tick
) -> CreditEvidence:
    reference = capped.reference_unit(scenario.reference_generator).never_failing()
    intervals = capped.problem.intervals
    scarce = events(intervals.hours, at_or_above(capped.solution, scenario.price_cap))
    return {
        **credit_intervals(units, reductions[1:], reductions[0], MIN_EUE_REDUCTION, intervals.draws),
        "events": len(scarce),
        "years_with_events": len({intervals.years[spell.row] for spell in scarce}),
        "reference_cut_mwh_per_mw": eue_reduction.charging_diagnostic(
            capped, reference, scenario.credit_step_mw, scenario.engine, tick
        ),
    }


def _why_undefined(scenario: Scenario, capped: CappedDispatch) -> str:
    if capped.margin(capped.reference_unit(scenario.reference_generator)) <= MIN_MARGIN:
        return "The reference unit's variable cost reaches the price cap, so marginal capacity credits are undefined."
    return "The optimal mix leaves no energy unserved, so marginal capacity credits are undefined."


def measure_credits(scenario: Scenario, capped: CappedDispatch, tick: Tick) -> CreditsSummary:
    """Measure every technology's marginal capacity credit (de-rating factor, EFC, marginal ELCC), and net CONE.

    Parameters
    ----------
    scenario
        The settings, which name the reference generator and the method.
    capped
        The optimal mix's dispatch under the price cap.
    tick
        The progress callback.

    Returns
    -------
    CreditsSummary
        Credits in firm MW per MW, their 90% bootstrap intervals, net CONE in $ per accredited MW a year, and notes.
        The credits are None, and a note says why, if the reference unit reduces no unserved energy.
    """
    reference_unit = capped.reference_unit(scenario.reference_generator)
    units = all_units(capped.problem, reference_unit)
    notes = cautions.on_the_reference(scenario.reference_generator, capped)
    reductions = yearly_eue_reductions(
        scenario, capped, units, scenario.credit_method == "literal", progress_between(tick, 0, 0.8)
    )
    if reductions is None:
        notes.append(Note(NoteCode.CREDITS_UNDEFINED, _why_undefined(scenario, capped)))
        cone = net_cone(capped.rents, reference_unit, credit=1 - reference_unit.outage_rate)
        return {"credits": None, "credit_evidence": None, "net_cone": cone, **note_fields(notes)}
    credits = by_technology(units, capacity_credits(reductions))
    own_credit = generator_credit(credits, reference_unit.name)
    if own_credit < MIN_CREDIT:
        cone = net_cone_with_mean_outages(capped.rents, reference_unit)
        notes.append(
            Note(
                NoteCode.REFERENCE_ALWAYS_OUT,
                "Sampled forced outages leave the reference unit out in every shortage, so net CONE uses its average "
                "forced outage rate. Give it more units, or use more years.",
            )
        )
    else:
        cone = net_cone(capped.rents, reference_unit, own_credit)
    evidence = _evidence(scenario, capped, units, reductions, progress_between(tick, 0.8, 1))
    notes += cautions.on_credits_above_one(credits, "marginal", WHY_ABOVE_ONE)
    return {"credits": credits, "credit_evidence": evidence, "net_cone": cone, **note_fields(notes)}


def check_credit(scenario: Scenario, capped: CappedDispatch, name: str, hours: float, tick: Tick) -> CreditCheck:
    """Measure one capacity credit by both the fast method and Algorithm 1.

    `hours` is the duration for storage, and 0 for a generator.
    """
    technology = next(technology for technology in scenario.technologies if technology.name == name)
    if name == scenario.reference:
        technology = capped.reference_unit(scenario.reference_generator)

    def credit(literal: bool, tick: Tick) -> float | None:
        reductions = yearly_eue_reductions(scenario, capped, [MarginalUnit(technology, hours)], literal, tick)
        return None if reductions is None else float(capacity_credits(reductions)[0])

    return {
        "technology": name,
        "hours": hours or None,
        "fast": credit(literal=False, tick=progress_between(tick, 0, 0.3)),
        "literal": credit(literal=True, tick=progress_between(tick, 0.3, 1)),
    }
