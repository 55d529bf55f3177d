"""One market design's outcome."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

RunName = Literal["eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc"]
RUNS: tuple[RunName, ...] = ("eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc")


class Account(TypedDict):
    """What a built technology earns."""

    fixed_cost: Annotated[float, "Capital and upkeep, $ a year."]
    energy_margin: Annotated[float, "Energy revenue after running costs, carbon and charging, $ a year."]
    margin_below_cap: Annotated[float, "The part of it earned at prices below the cap."]
    margin_at_cap: Annotated[float, "The part earned at or above the cap."]
    contracted_mw: Annotated[float, "Accredited capacity sold in the auction."]
    capacity_payment: Annotated[float, "From the capacity market, $ a year."]
    yearly_net_revenue: Annotated[list[float], "All revenue less all cost in each weather year, $."]


class CertifiedErrors(TypedDict):
    """The errors that the check outside the solver found."""

    infeasibility: Annotated[float, "The worst broken constraint, over peak demand."]
    duality_gap: Annotated[float, "Cost less the bound that the prices prove, over cost."]
    break_even: Annotated[float, "The worst profit or loss of a technology, over its cost."]


class MeasuredRun(TypedDict):
    """A run on its own, as its stage stores it."""

    capacity_mw: Annotated[dict[str, float], "Each technology's power."]
    energy_mwh: Annotated[dict[str, float], "Each store's energy."]
    duration_hours: Annotated[dict[str, float | None], "Deliverable energy over power; null if not built."]
    total_cost: Annotated[float, "Cost plus benefit lost, as dispatched, $ a year."]
    total_cost_rationed: Annotated[float, "The same, once shortages are shared out best."]
    eue_mwh: Annotated[float, "Unserved energy a year."]
    eue_pct: Annotated[float, "The same, over demand."]
    hours_at_cap: Annotated[float, "Hours a year with the price at or above the cap."]
    mean_price: Annotated[float, "Weighted by consumption, $/MWh."]
    price_cv: Annotated[float, "Standard deviation of `yearly_mean_price`, over its mean."]
    carbon_price: Annotated[float | None, "$/t; null under a limit of zero."]
    capacity_price: Annotated[float, "$ per accredited MW a year."]
    capacity_cost: Annotated[float, "Capacity payments, $ per MWh consumed."]
    emission_benefit: Annotated[float, "The value of the carbon permits, $ per MWh consumed."]
    emission_intensity: Annotated[float, "g/kWh of demand."]
    consumption_mwh: Annotated[float, "Demand met a year."]
    yearly_mean_price: Annotated[list[float], "Each weather year's plain average over hours, $/MWh."]
    yearly_unserved_mwh: Annotated[list[float], "Each weather year's unserved energy."]
    revenues: Annotated[dict[str, Account], "For each built technology."]
    engine: Annotated[str, "The engine that answered."]
    iterations: Annotated[int, "How many it took."]
    certificate: Annotated[CertifiedErrors, "How exact the answer is."]
    lost_load_hours: NotRequired[
        Annotated[float, "Hours a year with fixed demand cut, once shortages are shared out best."]
    ]
    yearly_lost_load_hours: NotRequired[Annotated[list[float], "Those of each weather year."]]


class Run(MeasuredRun):
    """A market design's outcome, beside the best mix's."""

    welfare_loss_pct: Annotated[float, "`total_cost_rationed` against the best mix's; a loss is negative."]
    welfare_loss_pct_unrationed: Annotated[float, "The same for `total_cost`."]
    welfare_loss_pct_unused_emissions: Annotated[
        float, "The part of either that is emissions allowed and not used, at the best mix's carbon price."
    ]


class ScarcityHours(TypedDict):
    """The paper's Table II, in hours a year with no price cap."""

    intermediate: Annotated[float, "With the price between the cap and VOLL."]
    high_price_charging: Annotated[
        dict[str, float | None], "In which a store charges at a price that the cap would not repay."
    ]


class Reliability(TypedDict):
    """What each run's `lost_load_hours` is set beside."""

    standard_hours: Annotated[float, "The user's standard, in hours of lost load a year."]


class VollToMeet(TypedDict):
    """The VOLL, within its slider's range, at which the best mix meets the standard."""

    voll: Annotated[float | None, "$/MWh; null if even the highest does not."]
    too_low: Annotated[float | None, "One that does not, at most 3% lower; null if even the lowest does."]
    lost_load_hours: Annotated[float, "At `voll`, or else at the highest."]
