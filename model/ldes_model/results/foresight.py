"""A built mix run with a limited look-ahead, beside the same with perfect foresight."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from ldes_model.results.run import Account, CertifiedErrors, RunName

FORESIGHT_RUNS: tuple[RunName, ...] = ("eom_voll", "e_cm")
Sight = Literal["limited", "perfect"]
SIGHTS: tuple[Sight, ...] = ("limited", "perfect")


class Outcome(TypedDict):
    """Of the years end to end, in three-hour steps. Set it beside its twin, and not beside the paper's runs."""

    total_cost: Annotated[float, "Cost plus benefit lost, with the next two, $ a year."]
    carbon_cost: Annotated[float, "Emissions over the limit, at the carbon price that is held; negative if under."]
    stock_cost: Annotated[float, "The worth of what the stores hold at the record's start, less at its end, a year."]
    eue_mwh: Annotated[float, "Unserved energy a year."]
    eue_pct: Annotated[float, "The same, over demand."]
    emission_intensity: Annotated[float, "g/kWh of demand."]
    mean_price: Annotated[float, "Weighted by consumption, $/MWh."]


class Operated(Outcome):
    """With its accounts."""

    yearly_unserved_mwh: Annotated[list[float], "Each weather year's unserved energy."]
    shortages: Annotated[int, "Spells with unserved energy, in all the years."]
    revenues: Annotated[dict[str, Account], "For each built technology. Capacity payments stay as auctioned."]
    engine: Annotated[str, "The engine that answered."]
    certificate: Annotated[CertifiedErrors, "The whole run's infeasibility, and the worst window's gap."]


class Bids(TypedDict):
    """What the long stores' energy is worth, averaged over the folds, in $ for each MWh that they could deliver."""

    stores: Annotated[list[str], "Those that get water values: all that are built and last a day or more."]
    days: Annotated[list[int], "From the year's start."]
    level_pct: Annotated[list[float], "How full they are."]
    usual: Annotated[list[list[float]], "By day and level, over all states of the weather."]
    tight: Annotated[list[list[float]], "The same, just after the tightest weather."]


class BothWays(TypedDict):
    """One mix, run with the look-ahead and with perfect foresight."""

    limited: Annotated[Operated, "With the look-ahead."]
    perfect: Annotated[Operated, "Knowing all the years."]
    extra_cost_pct: Annotated[float, "`limited`'s total cost over `perfect`'s; a loss is positive."]
    water_values: Annotated[Bids | None, "Null if no store lasts a day."]
    short_store_value: Annotated[float, "What any other store's energy is worth at a window's end, $/MWh delivered."]


class StoreCredit(TypedDict):
    """Its cut in unserved energy when it is scaled up a little, over the reference's. Null if that cuts none."""

    limited: Annotated[float | None, "With the look-ahead."]
    perfect: Annotated[float | None, "With perfect foresight."]


class Foresight(TypedDict):
    """The mixes are not rebuilt."""

    runs: Annotated[dict[RunName, BothWays], "`eom_voll`, the best mix with no cap, and `e_cm`, that market's, capped."]
    credits: NotRequired[Annotated[dict[str, StoreCredit], "For each store that is built in `e_cm`."]]


class AtLookAhead(Outcome):
    """A point on the curve."""

    look_ahead_hours: Annotated[int | None, "Null for perfect foresight, which comes last."]
    extra_cost_pct: Annotated[float, "Total cost over that with perfect foresight."]
