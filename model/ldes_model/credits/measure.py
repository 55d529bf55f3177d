"""The credits stage: every marginal unit's credit, and how far it can be trusted."""

from collections.abc import Sequence

import numpy as np

from ldes_model.analysis.scarcity import events
from ldes_model.analysis.welfare import at_or_above
from ldes_model.arrays import Floats
from ldes_model.credits import unserved_cuts
from ldes_model.credits.capped_dispatch import LEAST_MARGIN, Capped
from ldes_model.credits.units import Unit, all_units, by_technology
from ldes_model.credits.unserved_cuts import part_of
from ldes_model.engines.solve import Tick
from ldes_model.inputs.scenario import Scenario
from ldes_model.market.capacity_demand import net_cone
from ldes_model.study.stages import Summary

LEAST_CUT_HOURS = 1e-3  # a smaller cut in unserved energy, per MW of the reference, is rounding
NOT_UNIQUE = (
    "With no flexible demand, prices are not unique. Credits therefore come from Algorithm 1, and net CONE and the "
    "missing money depend on which prices the engine picks."
)
RESAMPLES = 2000
BAND_PERCENTILES = (5, 95)


def yearly_cuts(scenario: Scenario, capped: Capped, units: Sequence[Unit], literal: bool, tick: Tick) -> Floats | None:
    """A row for the reference, then one for each unit. None if the reference cuts nothing."""
    reference = scenario.reference_generator
    if capped.margin(reference) <= LEAST_MARGIN or not at_or_above(capped.solution, scenario.price_cap).any():
        return None
    distinct = list(dict.fromkeys([Unit(reference), *units]))
    if literal or not scenario.flexible_mw:
        cuts = unserved_cuts.cuts_by_adding(capped, distinct, scenario.credit_step_mw, scenario.engine, tick)
    else:
        step = min(unserved_cuts.CAP_STEP, capped.margin(reference) / 2)
        cuts = unserved_cuts.cuts_from_rents(capped, distinct, step, scenario.engine, tick)
    return cuts[[0, *map(distinct.index, units)]] if cuts[0].mean() > LEAST_CUT_HOURS else None


def credits_of(cuts: Floats) -> Floats:
    return np.asarray(cuts[1:].sum(axis=1) / cuts[0].sum())


def _band(cuts: Floats) -> Floats:
    """Draw the years again with replacement, the mix staying as it is. A draw with no shortage has no credits."""
    years = cuts.shape[1]
    totals = cuts @ np.random.RandomState(0).multinomial(years, np.full(years, 1 / years), RESAMPLES).T
    totals = totals[:, totals[0] > LEAST_CUT_HOURS * years]
    return np.asarray(np.percentile(totals[1:] / totals[0], BAND_PERCENTILES, axis=1))


def measure_credits(scenario: Scenario, capped: Capped, tick: Tick) -> Summary:
    reference, units = scenario.reference_generator, all_units(capped.problem)
    summary: Summary = {"points": None, "evidence": None, "net_cone": net_cone(capped.rents, scenario)}
    cuts = yearly_cuts(scenario, capped, units, scenario.credit_method == "literal", part_of(tick, 0, 0.8))
    if cuts is None:
        never_runs = capped.margin(reference) <= LEAST_MARGIN
        cause = (
            "The reference generator costs more to run than the cap"
            if never_runs
            else "The best mix leaves no energy unserved"
        )
        return summary | {"notes": [f"{cause}, so credits are undefined."]}
    scarce = events(capped.problem.intervals.hours, at_or_above(capped.solution, scenario.price_cap))
    low, high = _band(cuts)
    evidence = {
        "low": by_technology(units, low),
        "high": by_technology(units, high),
        "events": len(scarce),
        "years_with_events": len({year for year, _, _ in scarce}),
        "reference_cut_mwh_per_mw": unserved_cuts.charging_diagnostic(
            capped, reference, scenario.credit_step_mw, scenario.engine, part_of(tick, 0.8, 1)
        ),
    }
    notes = [] if scenario.flexible_mw else [NOT_UNIQUE]
    return summary | {"points": by_technology(units, credits_of(cuts)), "evidence": evidence, "notes": notes}


def check_credit(scenario: Scenario, capped: Capped, name: str, hours: float, tick: Tick) -> Summary:
    """One credit by both methods. The fast one needs flexible demand."""
    unit = Unit(next(technology for technology in scenario.technologies if technology.name == name), hours)
    check: Summary = {"technology": name, "hours": hours or None, "fast": None, "literal": None}
    for method, share in (("fast", part_of(tick, 0, 0.3)), ("literal", part_of(tick, 0.3, 1))):
        if method == "literal" or scenario.flexible_mw:
            cuts = yearly_cuts(scenario, capped, [unit], method == "literal", share)
            check[method] = None if cuts is None else float(credits_of(cuts)[0])
    return check
