"""Capacity credits, the evidence for them, and the curves that a market uses."""

from collections.abc import Mapping
from typing import Annotated, NotRequired

from typing_extensions import TypedDict


class Points(TypedDict):
    """Credit against duration."""

    hours: Annotated[list[float], "Durations, rising."]
    credit: Annotated[list[float], "Firm MW per MW at each."]


Credits = dict[str, float | Points]  # a number for each generator, and points for each store


class Band(TypedDict):
    """The range of credits over redrawn years."""

    low: Annotated[Credits | None, "The credits' 5th percentile; null if too few years run short."]
    high: Annotated[Credits | None, "Their 95th percentile."]


class CreditEvidence(Band):
    """How far the credits can be trusted."""

    events: Annotated[int, "The scarcity events that they rest on."]
    years_with_events: Annotated[int, "The weather years in which those fall."]
    reference_cut_mwh_per_mw: Annotated[
        dict[str, float], "The reference's cut in unserved energy, with charging `free` and `fixed`."
    ]


class Fit(Points):
    """A store's curve: straight between its knots, and flat beyond the last."""

    points: Annotated[Points, "What it was fitted to."]
    r_squared: Annotated[float | None, "Null if the points are level."]
    baseline_hours: Annotated[float | None, "The store's duration in the best mix; null if not built."]
    baseline_credit: Annotated[float | None, "The curve there."]
    baseline_error: Annotated[float | None, "The curve less the points there."]


class CreditCurves(TypedDict):
    """The credits that the market uses, before scaling."""

    generators: Annotated[dict[str, float], "Firm MW per MW."]
    stores: Annotated[dict[str, Fit], "A curve for each."]
    band: NotRequired[Annotated[Band, "Only for missing-money credits."]]


class CreditCheck(TypedDict):
    """One credit by both methods."""

    technology: Annotated[str, "Its name."]
    hours: Annotated[float | None, "A store's duration."]
    fast: Annotated[float | None, "From two dispatches; null if undefined."]
    literal: Annotated[float | None, "From Algorithm 1; null if undefined."]


def store_points(credits: Mapping[str, float | Points], store: str) -> Points:
    points = credits[store]
    assert isinstance(points, dict), f"{store} is a generator"
    return points


def generator_credit(credits: Mapping[str, float | Points], generator: str) -> float:
    credit = credits[generator]
    assert not isinstance(credit, dict), f"{generator} is a store"
    return credit
