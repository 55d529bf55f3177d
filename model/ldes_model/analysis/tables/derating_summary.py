"""The few de-rating factors that a summary of the adequacy study has room for."""

from typing import NamedTuple

from ldes_model.analysis.tables.accreditation import credit_at
from ldes_model.results.adequacy import Adequacy

SUMMARY_HOURS = (1, 2, 4, 8, 12, 24, 48, 100)


class Factor(NamedTuple):
    """A de-rating factor, with its standard error and its 90% interval where it has them."""

    technology: str
    hours: float | None  # None for a generator
    value: float
    standard_error: float | None
    low: float | None
    high: float | None


def _factor(study: Adequacy, technology: str, hours: float | None) -> Factor:
    evidence = study["credit_evidence"]
    tables = (evidence["standard_error"], evidence["low"], evidence["high"])
    error, low, high = (credit_at(table[technology], hours) if table else None for table in tables)
    return Factor(technology, hours, credit_at(study["credits"][technology], hours), error, low, high)


def fleet_factors(study: Adequacy) -> list[Factor]:
    """Return the factor of each generator, and of the fleet's storage at its own duration.

    Storage that the fleet lacks has no duration, and is left out.
    """
    durations = study["duration_hours"]
    return [_factor(study, name, durations.get(name)) for name in study["credits"] if durations.get(name, True)]


def factors_by_duration(study: Adequacy) -> list[Factor]:
    """Return storage's factors at `SUMMARY_HOURS`, for each technology whose duration is not fixed and may be those."""
    factors = []
    for name, points in study["credits"].items():
        if isinstance(points, dict) and len(points["hours"]) > 1:
            factors += [_factor(study, name, hours) for hours in points["hours"] if hours in SUMMARY_HOURS]
    return factors
