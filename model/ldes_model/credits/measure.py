"""Every marginal unit's credit, and how far it can be trusted."""

from collections.abc import Sequence

import numpy as np

from ldes_model.analysis.scarcity import events
from ldes_model.analysis.welfare import at_or_above
from ldes_model.arrays import Floats
from ldes_model.credits import cautions, unserved_cuts
from ldes_model.credits.capped_dispatch import LEAST_MARGIN, Capped
from ldes_model.credits.net_cone import LEAST_CREDIT, net_cone, net_cone_on_average
from ldes_model.credits.units import Unit, all_units, band_of, by_technology
from ldes_model.inputs.scenario import Scenario
from ldes_model.progress import Tick, part_of
from ldes_model.results.credits import CreditCheck, CreditEvidence, generator_credit
from ldes_model.results.result import CreditsSummary

LEAST_CUT_HOURS = 1e-3  # a smaller cut in unserved energy, per MW of the reference, is rounding
WHY_ABOVE_ONE = "a unit can beat the reference by also running before a shortage, which leaves the stores fuller"


def yearly_cuts(scenario: Scenario, capped: Capped, units: Sequence[Unit], literal: bool, tick: Tick) -> Floats | None:
    """A row for a MW of the reference that never fails, then one for each unit. None if that MW cuts nothing."""
    reference = capped.yardstick(scenario.reference_generator).never_failing()
    if capped.margin(reference) <= LEAST_MARGIN or not at_or_above(capped.solution, scenario.price_cap).any():
        return None
    distinct = list(dict.fromkeys([Unit(reference), *units]))
    if literal or not scenario.flexible_mw:
        cuts = unserved_cuts.cuts_by_adding(capped, distinct, scenario.credit_step_mw, scenario.engine, tick)
    else:
        step = min(unserved_cuts.CAP_STEP, capped.margin(reference) / 2)
        cuts = unserved_cuts.cuts_from_rents(capped, distinct, step, scenario.engine, tick)
    if cuts[0].mean() <= LEAST_CUT_HOURS:
        return None
    return cuts[[0, *map(distinct.index, units)]]


def credits_of(cuts: Floats) -> Floats:
    return np.asarray(cuts[1:].sum(axis=1) / cuts[0].sum())


def _evidence(scenario: Scenario, capped: Capped, units: Sequence[Unit], cuts: Floats, tick: Tick) -> CreditEvidence:
    reference = capped.yardstick(scenario.reference_generator).never_failing()
    scarce = events(capped.problem.intervals.hours, at_or_above(capped.solution, scenario.price_cap))
    return {
        **band_of(units, cuts[1:], cuts[0], LEAST_CUT_HOURS),
        "events": len(scarce),
        "years_with_events": len({spell.row for spell in scarce}),
        "reference_cut_mwh_per_mw": unserved_cuts.charging_diagnostic(
            capped, reference, scenario.credit_step_mw, scenario.engine, tick
        ),
    }


def _why_undefined(scenario: Scenario, capped: Capped) -> str:
    if capped.margin(capped.yardstick(scenario.reference_generator)) <= LEAST_MARGIN:
        return "The reference generator costs more to run than the cap, so credits are undefined."
    return "The best mix leaves no energy unserved, so credits are undefined."


def measure_credits(scenario: Scenario, capped: Capped, tick: Tick) -> CreditsSummary:
    yardstick = capped.yardstick(scenario.reference_generator)
    units = all_units(capped.problem, yardstick)
    notes = cautions.on_the_reference(scenario.reference_generator, capped)
    cuts = yearly_cuts(scenario, capped, units, scenario.credit_method == "literal", part_of(tick, 0, 0.8))
    if cuts is None:
        notes.append(_why_undefined(scenario, capped))
        cone = net_cone(capped.rents, yardstick, credit=1 - yardstick.outage_rate)
        return {"credits": None, "credit_evidence": None, "net_cone": cone, "notes": notes}
    credits = by_technology(units, credits_of(cuts))
    own_credit = generator_credit(credits, yardstick.name)
    if own_credit < LEAST_CREDIT:
        cone = net_cone_on_average(capped.rents, yardstick)
        notes.append(
            "The reference generator happens to be out in every shortage, so net CONE takes its outages at their average. "
            "Give it more units, or use more years."
        )
    else:
        cone = net_cone(capped.rents, yardstick, own_credit)
    evidence = _evidence(scenario, capped, units, cuts, part_of(tick, 0.8, 1))
    notes += cautions.on_few_events(evidence)
    notes += cautions.on_credits_above_one(credits, "marginal", WHY_ABOVE_ONE)
    return {"credits": credits, "credit_evidence": evidence, "net_cone": cone, "notes": notes}


def check_credit(scenario: Scenario, capped: Capped, name: str, hours: float, tick: Tick) -> CreditCheck:
    """One credit by both methods. The fast one needs flexible demand."""
    technology = next(technology for technology in scenario.technologies if technology.name == name)
    if name == scenario.reference:
        technology = capped.yardstick(scenario.reference_generator)

    def credit(literal: bool, tick: Tick) -> float | None:
        cuts = yearly_cuts(scenario, capped, [Unit(technology, hours)], literal, tick)
        return None if cuts is None else float(credits_of(cuts)[0])

    return {
        "technology": name,
        "hours": hours or None,
        "fast": credit(literal=False, tick=part_of(tick, 0, 0.3)) if scenario.flexible_mw else None,
        "literal": credit(literal=True, tick=part_of(tick, 0.3, 1)),
    }
