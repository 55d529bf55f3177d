"""The worst shortages, and the series that show how a system gets through its years."""

from typing import Annotated

from typing_extensions import TypedDict


class Window(TypedDict):
    """One run's series around a shortage, a value for each interval."""

    supply_mw: Annotated[dict[str, list[float]], "Each built technology's output; charging is negative."]
    level_mwh: Annotated[dict[str, list[float]], "Each built store's level."]
    unserved_mw: Annotated[list[float], "Demand that is not met."]
    price: Annotated[list[float], "$/MWh."]


class Event(TypedDict):
    """A spell at the cap."""

    year: Annotated[int, "Its weather year."]
    first_hour: Annotated[float, "Where it begins, from the year's start."]
    span_hours: Annotated[float, "From its first hour to its last."]
    hours_at_cap: Annotated[float, "Those of them with the price at the cap."]
    unserved_mwh: Annotated[dict[str, float], "In each run."]
    edges_hour: Annotated[list[float], "The edges of the intervals around it."]
    demand_mw: Annotated[list[float], "Demand in those intervals."]
    runs: Annotated[dict[str, Window], "Each run's series in them."]


class PriceDuration(TypedDict):
    """A price duration curve."""

    hours: Annotated[list[float], "Hours a year."]
    price: Annotated[list[float], "The price that is reached for so long, $/MWh."]


class Stress(TypedDict):
    """The best mix, with and without the cap."""

    events: Annotated[list[Event], "The worst shortages, the worst first."]
    event_count: Annotated[int, "All shortages."]
    unserved_mwh: Annotated[float, "In all of them."]
    price_duration: Annotated[dict[str, PriceDuration], "For each run."]
    daily_level_pct: Annotated[list[list[float]], "For each year, how full the long store is at each day's start."]
