"""The result's fields on the worst shortages, price duration curves and state of charge."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict


class Window(TypedDict):
    """One run's series around a shortage, a value for each interval."""

    supply_mw: Annotated[dict[str, list[float]], "Each built technology's output; charging is negative."]
    level_mwh: Annotated[dict[str, list[float]], "State of charge of built storage."]
    unserved_mw: Annotated[list[float], "Demand that is not met."]
    price: Annotated[list[float], "$/MWh."]


class Event(TypedDict):
    """A scarcity event."""

    year: Annotated[int, "Its weather year."]
    draw: NotRequired[Annotated[int, "Its draw of outages, from 1. Only with several `outage_draws`."]]
    first_hour: Annotated[float, "Its start, in hours into the year."]
    year_hours: NotRequired[Annotated[float, "The length of that year. One of 8,760 hours has no 29 February."]]
    span_hours: Annotated[float, "From its first hour to its last."]
    hours_at_cap: Annotated[float, "Hours with the price at the cap."]
    unserved_mwh: Annotated[dict[str, float], "In each run."]
    edges_hour: Annotated[list[float], "The edges of the intervals around it."]
    demand_mw: Annotated[list[float], "Demand in those intervals."]
    runs: Annotated[dict[str, Window], "Each run's series in them."]


class PriceDuration(TypedDict):
    """A price duration curve."""

    hours: Annotated[list[float], "Hours a year."]
    price: Annotated[list[float], "The price reached for that long, $/MWh."]


class Stress(TypedDict):
    """The optimal mix, with and without the price cap."""

    events: Annotated[list[Event], "The worst shortages, the worst first."]
    event_count: Annotated[int, "The number of shortages."]
    unserved_mwh: Annotated[float, "In all of them."]
    price_duration: Annotated[dict[str, PriceDuration], "For each run."]
    daily_level_pct: Annotated[
        list[list[float]], "The selected storage's state of charge, by year and day, for each draw in turn."
    ]
