"""The adequacy study of one fleet: its reliability as it stands, and its de-rating factors at the standard."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ldes_model.adequacy.calibration import Calibration, calibrate
from ldes_model.adequacy.cautions import cautions
from ldes_model.adequacy.estimates import Estimates, crossing_mw, estimate
from ldes_model.adequacy.fleet import StorageFleet, storage_fleet
from ldes_model.adequacy.marginal import eue_reductions
from ldes_model.adequacy.operation import operate, operate_and_record
from ldes_model.adequacy.sampling import Sampler
from ldes_model.adequacy.tally import Tally, reliability, shortage_pattern, years_with_events
from ldes_model.arrays import Floats
from ldes_model.credits.marginal_units import MarginalUnit, all_units, by_technology
from ldes_model.engines.problem import Mix
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.inputs.weather import Weather
from ldes_model.progress import Tick, progress_between
from ldes_model.results.adequacy import Adequacy, DeratingEvidence, SimulatedReliability
from ldes_model.results.credits import Credits
from ldes_model.results.notes import note_fields
from ldes_model.results.result import AdequacySummary


def reliability_of(scenario: Scenario, weather: Weather, mix: Mix, tick: Tick) -> SimulatedReliability:
    """Simulate a mix as it stands, and return its LOLE, EUE and frequency of shortages, with their errors."""
    sampler = Sampler(scenario, weather, mix)
    fleet = storage_fleet(scenario, mix)

    def one_batch(chains: range) -> Tally:
        tally = Tally(sampler)
        for chain in chains:
            tally.add(operate(sampler.draw(chain).margin_mw, 0.0, fleet))
        return tally

    return reliability(sampler.by_batch(one_batch, tick))


class Batch(NamedTuple):
    """What one batch of chains gives once the fleet is calibrated."""

    as_is: Tally
    at_standard: Tally
    reductions: Floats  # of EUE, by weather year and addition


def _measure(
    sampler: Sampler, fleet: StorageFleet, firm_mw: float, units: Sequence[MarginalUnit], tick: Tick
) -> list[Batch]:
    def one_batch(chains: range) -> Batch:
        batch = Batch(Tally(sampler), Tally(sampler, keeps_hours=True), np.zeros((sampler.years, 1 + len(units))))
        for number in chains:
            chain = sampler.draw(number)
            batch.as_is.add(operate(chain.margin_mw, 0.0, fleet))
            run = operate_and_record(chain.margin_mw, firm_mw, fleet)
            batch.at_standard.add(run[0])
            batch.reductions[:] += eue_reductions(sampler, chain, firm_mw, fleet, run, units)
        return batch

    return sampler.by_batch(one_batch, tick)


def _weights(technology: Generator | Storage, mix: Mix, units: Sequence[MarginalUnit]) -> Floats:
    """Return the MW that each unit's de-rating factor counts for in one technology's de-rated capacity.

    Storage's factor is interpolated between the two durations on either side of its own, or from the origin.
    """
    is_own = np.array([unit.technology.name == technology.name for unit in units])
    weights = is_own * mix.capacity_mw[technology.name]
    if isinstance(technology, Storage):
        hours = [0.0, *(unit.hours for unit in units if unit.technology.name == technology.name)]
        duration = mix.duration_hours(technology) or 0.0
        weights[is_own] *= [np.interp(duration, hours, picked) for picked in np.eye(len(hours))[1:]]
    return np.asarray(weights, float)


def _estimates(
    sampler: Sampler, batches: list[Batch], calibration: Calibration, standard: float, weights: Floats
) -> Estimates:
    """Return the firm MW to the standard, the capacity requirement and then each unit's de-rating factor."""
    amounts = len(calibration.curve_mw)
    lole_hours = calibration.curve_lost_hours.sum(axis=(1, 2)) / sampler.samples
    # The curve is straight between its points and LOLE is not, so its crossing is moved to where the search ended.
    offset_mw = calibration.firm_mw - crossing_mw(calibration.curve_mw, lole_hours[:, None], standard)[0]

    def figures(means: Floats) -> Floats:
        firm_mw = crossing_mw(calibration.curve_mw, means[:amounts], standard) + offset_mw
        of_firm, of_units = means[amounts], means[amounts + 1 :]
        credits = np.divide(of_units, of_firm, out=np.full_like(of_units, np.nan), where=of_firm > 0)
        return np.vstack([firm_mw, firm_mw + weights @ credits, credits])

    reductions = np.stack([batch.reductions.T for batch in batches], axis=1)
    totals = np.concatenate([calibration.curve_lost_hours, reductions])
    return estimate(sampler, totals, years_with_events([batch.at_standard for batch in batches]), figures)


def _evidence(batches: list[Batch], units: Sequence[MarginalUnit], estimates: Estimates) -> DeratingEvidence:
    def table(figures: Floats) -> Credits | None:
        return None if np.isnan(figures[2:]).any() else by_technology(units, figures[2:])

    tallies = [batch.at_standard for batch in batches]
    of_firm = sum(float(batch.reductions[:, 0].sum()) for batch in batches)
    return {
        "low": table(estimates.low),
        "high": table(estimates.high),
        "standard_error": table(estimates.standard_error),
        "events": sum(tally.event_hours.total() for tally in tallies),
        "years_with_events": years_with_events(tallies),
        "reference_cut_mwh_per_mw": {"free": of_firm / tallies[0].sampler.samples},
    }


def study_adequacy(scenario: Scenario, weather: Weather, fleet_name: str, mix: Mix, tick: Tick) -> AdequacySummary:
    """Simulate a fleet, calibrate it to the reliability standard, and measure de-rating factors there.

    A de-rating factor is the marginal equivalent firm capacity (EFC) of one MW::

        factor = (fall in EUE from a small addition) / (fall in EUE from as many perfectly firm MW)

    Parameters
    ----------
    scenario, weather
        The settings and technologies, and the hourly data.
    fleet_name, mix
        What the result calls the fleet, and its capacities.
    tick
        The progress callback.
    """
    sampler = Sampler(scenario, weather, mix)
    fleet = storage_fleet(scenario, mix)
    standard = scenario.reliability_standard
    calibration = calibrate(sampler, fleet, standard, scenario.peak_mw, progress_between(tick, 0, 0.5))
    lole_curve = calibration.curve_lost_hours.sum(axis=(1, 2)) / sampler.samples
    # Where the last MW ends every shortage at once, only the side with too little has any to measure factors on.
    has_shortages = lole_curve[calibration.curve_mw == calibration.firm_mw][0] > 0
    measured_mw = calibration.firm_mw if has_shortages else calibration.short_mw

    units = all_units(scenario, scenario.generators[0])
    batches = _measure(sampler, fleet, measured_mw, units, progress_between(tick, 0.5, 1))
    weights = {technology.name: _weights(technology, mix, units) for technology in scenario.technologies}
    estimates = _estimates(sampler, batches, calibration, standard, np.sum(list(weights.values()), axis=0))
    credits = estimates.value[2:]
    fields = {
        "fleet": fleet_name,
        "capacity_mw": {name: float(mw) for name, mw in mix.capacity_mw.items()},
        "duration_hours": {storage.name: mix.duration_hours(storage) for storage in scenario.stores},
        "derated_mw": {name: float(own @ credits) for name, own in weights.items()},
        "samples": sampler.samples,
        "draws": sampler.draws,
        "standard_hours": standard,
        "as_is": reliability([batch.as_is for batch in batches]),
        "at_standard": reliability([batch.at_standard for batch in batches]),
        **estimates.fields("firm_mw_to_standard", 0),
        **estimates.fields("requirement_mw", 1),
        "credits": by_technology(units, credits),
        "credit_evidence": _evidence(batches, units, estimates),
        "lole_curve": {"firm_mw": calibration.curve_mw.tolist(), "lole_hours": lole_curve.tolist()},
        "shortages": shortage_pattern([batch.at_standard for batch in batches]),
    }
    adequacy = cast(Adequacy, fields)
    return {"adequacy": adequacy, **note_fields(cautions(adequacy, sampler.is_sampled))}
