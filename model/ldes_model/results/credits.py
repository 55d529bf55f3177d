"""The result's fields on capacity credits, the evidence for them, and the curves that a market uses."""

from collections.abc import Mapping
from typing import Annotated, NotRequired

from typing_extensions import TypedDict


class Points(TypedDict):
    """Capacity credit against storage duration."""

    hours: Annotated[list[float], "Durations, rising."]
    credit: Annotated[list[float], "Firm MW per MW at each."]


Credits = dict[str, float | Points]  # a number for each generator, and points for each storage technology


class CreditIntervals(TypedDict):
    """90% bootstrap intervals of capacity credits."""

    low: Annotated[Credits | None, "5th percentile; null if too few years have a shortage."]
    high: Annotated[Credits | None, "95th percentile."]


class CreditEvidence(CreditIntervals):
    """The credits' 90% bootstrap intervals, and what they rest on."""

    events: Annotated[int, "The number of scarcity events."]
    years_with_events: Annotated[int, "The number of weather years with one, in any draw of outages."]
    reference_cut_mwh_per_mw: Annotated[
        dict[str, float], "The reference unit's EUE reduction, with charging `free` and `fixed`."
    ]


class Fit(Points):
    """A storage credit curve: straight between knots, flat beyond the last."""

    points: Annotated[Points, "What it was fitted to."]
    r_squared: Annotated[float | None, "Null if the points are all equal."]
    baseline_hours: Annotated[float | None, "Duration in the optimal mix; null if not built."]
    baseline_credit: Annotated[float | None, "The curve there."]
    baseline_error: Annotated[float | None, "The curve less the points there."]


class Requirement(TypedDict):
    """What the adequacy study tells the auction to buy."""

    derated_mw: Annotated[float, "The capacity requirement."]
    storage_mw: Annotated[float, "The part that is de-rated storage, which credit scaling multiplies."]
    net_cone: Annotated[float, "Net CONE at the reference unit's de-rating factor, $ per de-rated MW a year."]


class CreditCurves(TypedDict):
    """The credits that the market uses, before scaling."""

    generators: Annotated[dict[str, float], "Firm MW per MW."]
    stores: Annotated[dict[str, Fit], "Each storage technology's curve."]
    band: NotRequired[Annotated[CreditIntervals, "Only for missing-money credits and the adequacy study's."]]
    requirement: NotRequired[Annotated[Requirement, "Only for the adequacy study's."]]


class CreditCheck(TypedDict):
    """One capacity credit by both methods."""

    technology: Annotated[str, "Its name."]
    hours: Annotated[float | None, "Storage duration."]
    fast: Annotated[float | None, "From two dispatches; null if undefined."]
    literal: Annotated[float | None, "From Algorithm 1; null if undefined."]


def storage_points(credits: Mapping[str, float | Points], storage: str) -> Points:
    """Return a storage technology's capacity credits against duration."""
    points = credits[storage]
    assert isinstance(points, dict), f"{storage} is a generator"
    return points


def generator_credit(credits: Mapping[str, float | Points], generator: str) -> float:
    """Return a generator's capacity credit."""
    credit = credits[generator]
    assert not isinstance(credit, dict), f"{generator} is a storage technology"
    return credit
