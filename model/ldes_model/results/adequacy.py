"""The result's fields on the adequacy study: a fleet's simulated reliability, and de-rating at the standard.

A field that ends in `_se` is a standard error: the effect of sampling outages, on this weather. Those that end in `_low`
and `_high` bound a 90% bootstrap interval over the weather years, and are null if too few years have a shortage.
"""

from typing import Annotated

from typing_extensions import TypedDict

from ldes_model.results.credits import CreditEvidence, Credits


class SimulatedReliability(TypedDict):
    """A fleet's reliability when storage serves only shortfalls, and discharges until it is empty."""

    lole_hours: Annotated[float, "Loss-of-load expectation (LOLE): hours a year with fixed demand cut."]
    lole_hours_se: Annotated[float | None, "Its standard error from sampling outages; null with a single draw."]
    lole_hours_low: Annotated[float | None, "5th percentile over weather years; null if too few have a shortage."]
    lole_hours_high: Annotated[float | None, "95th percentile."]
    eue_mwh: Annotated[float, "Expected unserved energy (EUE) a year, of fixed demand."]
    eue_mwh_se: Annotated[float | None, "Its standard error."]
    eue_mwh_low: Annotated[float | None, "5th percentile over weather years."]
    eue_mwh_high: Annotated[float | None, "95th percentile."]
    events_per_year: Annotated[float, "Shortages a year. Lost hours less than a day apart are one shortage."]
    events_per_year_se: Annotated[float | None, "Its standard error."]
    events_per_year_low: Annotated[float | None, "5th percentile over weather years."]
    events_per_year_high: Annotated[float | None, "95th percentile."]


class DeratingEvidence(CreditEvidence):
    """The de-rating factors' errors, and what they rest on."""

    standard_error: Annotated[Credits | None, "From sampling outages; null with a single draw."]


class LoleCurve(TypedDict):
    """LOLE against perfectly firm capacity added to the fleet."""

    firm_mw: Annotated[list[float], "Rising; negative where it is taken away."]
    lole_hours: Annotated[list[float], "LOLE at each."]


class ShortagePattern(TypedDict):
    """When shortages fall and how long they last, at the standard."""

    lole_by_month_and_hour: Annotated[
        list[list[float]], "Hours a year: 12 months from January, by 24 hours of the day."
    ]
    event_hours: Annotated[list[int], "Each number of lost hours that some shortage has, rising."]
    events_per_year: Annotated[list[float], "Shortages a year with that many."]


class Adequacy(TypedDict):
    """An hourly Monte Carlo simulation of one fleet, calibrated to the reliability standard."""

    fleet: Annotated[str, "`installed`, `best_mix` or `e_cm`."]
    capacity_mw: Annotated[dict[str, float], "Each technology's capacity in it."]
    duration_hours: Annotated[dict[str, float | None], "Each storage technology's duration; null if there is none."]
    derated_mw: Annotated[dict[str, float], "Each technology's capacity times its de-rating factor."]
    samples: Annotated[int, "Sample years. With no sampled outages, each weather year is run once."]
    draws: Annotated[int, "Passes through the weather, each with new outages."]
    standard_hours: Annotated[float, "The reliability standard, as LOLE."]
    as_is: Annotated[SimulatedReliability, "The fleet as it stands."]
    at_standard: Annotated[SimulatedReliability, "The fleet with `firm_mw_to_standard` added."]
    firm_mw_to_standard: Annotated[float, "The least perfectly firm capacity that meets it; negative for a surplus."]
    firm_mw_to_standard_se: Annotated[float | None, "Its standard error."]
    firm_mw_to_standard_low: Annotated[float | None, "5th percentile over weather years."]
    firm_mw_to_standard_high: Annotated[float | None, "95th percentile."]
    requirement_mw: Annotated[float, "The capacity requirement: all of `derated_mw`, plus `firm_mw_to_standard`."]
    requirement_mw_se: Annotated[float | None, "Its standard error."]
    requirement_mw_low: Annotated[float | None, "5th percentile over weather years."]
    requirement_mw_high: Annotated[float | None, "95th percentile."]
    credits: Annotated[Credits, "De-rating factors (marginal EFC) at the standard, shaped like the result's `credits`."]
    credit_evidence: Annotated[DeratingEvidence, "Their errors, and the shortages behind them."]
    lole_curve: Annotated[LoleCurve, "LOLE on either side of the standard."]
    shortages: Annotated[ShortagePattern, "When they fall, and how long they last."]
