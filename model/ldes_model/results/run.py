"""The result's fields on one market design's outcome."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

RunName = Literal["eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc"]
RUNS: tuple[RunName, ...] = ("eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc")


class Account(TypedDict):
    """What a built technology earns."""

    fixed_cost: Annotated[float, "Annualised capex plus fixed O&M, $ a year."]
    energy_margin: Annotated[float, "Energy revenue less variable cost, carbon and charging, $ a year."]
    margin_below_cap: Annotated[float, "The part earned below the price cap."]
    margin_at_cap: Annotated[float, "The part earned at or above the cap."]
    contracted_mw: Annotated[float, "Accredited capacity sold."]
    capacity_payment: Annotated[float, "From the capacity market, $ a year."]
    yearly_net_revenue: Annotated[list[float], "All revenue less all cost in each weather year, $."]


class CertifiedErrors(TypedDict):
    """The solution's independently checked errors."""

    infeasibility: Annotated[float, "The worst constraint violation, over peak demand."]
    duality_gap: Annotated[float, "Cost less the bound that the prices prove, over cost."]
    break_even: Annotated[float, "The worst profit or loss of a technology, over its cost."]


class MeasuredRun(TypedDict):
    """A run as its stage stores it, before it is compared with the optimal mix."""

    capacity_mw: Annotated[dict[str, float], "Each technology's power capacity."]
    energy_mwh: Annotated[dict[str, float], "Storage energy capacity."]
    duration_hours: Annotated[dict[str, float | None], "Deliverable energy over power; null if not built."]
    total_cost: Annotated[float, "Cost plus benefit lost, as dispatched, $ a year."]
    total_cost_rationed: Annotated[float, "The same, after the rationing re-dispatch."]
    eue_mwh: Annotated[
        float, "Expected unserved energy (EUE) a year: unmet demand, flexible too, that would pay the cap."
    ]
    eue_pct: Annotated[float, "EUE over demand."]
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
    iterations: Annotated[int, "Solver iterations."]
    certificate: Annotated[CertifiedErrors, "How exact the answer is."]
    lost_load_hours: NotRequired[
        Annotated[
            float,
            "Hours a year with fixed demand cut, each shortage spread out. Not for use against a standard.",
        ]
    ]
    outage_draws: NotRequired[
        Annotated[int, "Only if above 1. Each `yearly_` list then runs through `years` once for each draw of outages."]
    ]
    yearly_lost_load_hours: NotRequired[Annotated[list[float], "Each year's hours of lost load."]]


class Run(MeasuredRun):
    """One market design's outcome."""

    welfare_loss_pct: Annotated[float, "`total_cost_rationed` against the optimal mix's; a loss is negative."]
    welfare_loss_pct_unrationed: Annotated[float, "The same for `total_cost`."]
    welfare_loss_pct_unused_emissions: Annotated[
        float, "The part of either that is unused emissions, at the optimal mix's carbon price."
    ]


class ScarcityHours(TypedDict):
    """The paper's Table II, in hours a year with no price cap."""

    intermediate: Annotated[float, "With the price between the cap and VOLL."]
    high_price_charging: Annotated[
        dict[str, float | None], "With storage charging at a price that the cap would not repay."
    ]


class Reliability(TypedDict):
    """The reliability standard."""

    standard_hours: Annotated[float, "The highest LOLE allowed, hours a year."]


class VollToMeet(TypedDict):
    """The VOLL, within its allowed range, at which the optimal mix meets the standard."""

    voll: Annotated[float | None, "$/MWh; null if even the highest does not."]
    too_low: Annotated[float | None, "One that does not, at most 3% lower; null if even the lowest does."]
    lost_load_hours: Annotated[float, "The adequacy simulation's LOLE at `voll`, or else at the highest."]


def draws_of(run: MeasuredRun) -> int:
    """Return how many times a run takes each weather year, each time with new forced outages."""
    return run.get("outage_draws", 1)
