"""The result's fields on a built mix run on a rolling horizon, beside the same mix with perfect foresight."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from ldes_model.results.run import Account, CertifiedErrors, RunName

FORESIGHT_RUNS: tuple[RunName, ...] = ("eom_voll", "e_cm")
ForesightKind = Literal["limited", "perfect"]
FORESIGHT_KINDS: tuple[ForesightKind, ...] = ("limited", "perfect")


class ForesightOutcome(TypedDict):
    """A mix run over the years end to end, in three-hour steps. It is not comparable with the paper's runs."""

    total_cost: Annotated[float, "Cost plus benefit lost, with the next two, $ a year."]
    carbon_cost: Annotated[float, "Emissions over the limit, at the held carbon price; negative if under."]
    stock_cost: Annotated[float, "Value of stored energy at the record's start less at its end, $ a year."]
    eue_mwh: Annotated[float, "EUE a year."]
    eue_pct: Annotated[float, "EUE over demand."]
    emission_intensity: Annotated[float, "g/kWh of demand."]
    mean_price: Annotated[float, "Weighted by consumption, $/MWh."]


class ForesightRun(ForesightOutcome):
    """A mix run over the years end to end, in three-hour steps, and so unlike the paper's runs."""

    yearly_unserved_mwh: Annotated[list[float], "Each weather year's unserved energy."]
    shortages: Annotated[int, "Events with unserved energy, in all years."]
    revenues: Annotated[dict[str, Account], "For each built technology. Capacity payments stay as auctioned."]
    engine: Annotated[str, "The engine that answered."]
    certificate: Annotated[CertifiedErrors, "The whole run's infeasibility, and the worst window's gap."]


class WaterValueTable(TypedDict):
    """Water values, averaged over cross-validation folds, in $ per deliverable MWh."""

    stores: Annotated[list[str], "The built storage that lasts a day or more."]
    days: Annotated[list[int], "From the year's start."]
    level_pct: Annotated[list[float], "State of charge."]
    usual: Annotated[list[list[float]], "By day and state of charge, over all weather."]
    tight: Annotated[list[list[float]], "The same, just after the tightest weather."]


class ForesightComparison(TypedDict):
    """One mix, run with the look-ahead and with perfect foresight."""

    limited: Annotated[ForesightRun, "With the look-ahead."]
    perfect: Annotated[ForesightRun, "With perfect foresight."]
    extra_cost_pct: Annotated[float, "`limited`'s total cost over `perfect`'s; a loss is positive."]
    water_values: Annotated[WaterValueTable | None, "Null if no storage lasts a day."]
    short_store_value: Annotated[float, "Value of shorter storage's energy at a window's end, $/MWh delivered."]


class StorageCredit(TypedDict):
    """A storage unit's capacity credit; null if the reference unit reduces no EUE."""

    limited: Annotated[float | None, "With the look-ahead; also null if it would have no interval."]
    limited_low: NotRequired[Annotated[float | None, "Its 90% bootstrap interval's lower end."]]
    limited_high: NotRequired[Annotated[float | None, "The upper end."]]
    perfect: Annotated[float | None, "With perfect foresight."]
    perfect_low: NotRequired[Annotated[float | None, "Likewise; null if too few years have a shortage."]]
    perfect_high: NotRequired[Annotated[float | None, "The upper end."]]


class Foresight(TypedDict):
    """Built mixes run on a rolling horizon, with no new investment, on the first draw of outages."""

    runs: Annotated[dict[RunName, ForesightComparison], "For `eom_voll` and `e_cm`."]
    credits: NotRequired[Annotated[dict[str, StorageCredit], "For the storage built in `e_cm`."]]


class AtLookAhead(ForesightOutcome):
    """One mix's outcome at one look-ahead."""

    look_ahead_hours: Annotated[int | None, "Null for perfect foresight, which comes last."]
    extra_cost_pct: Annotated[float, "Total cost over that with perfect foresight."]
