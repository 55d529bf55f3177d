"""The catalogue of charts: each one's id and topic, what must be solved for it, and the function that draws it."""

from collections.abc import Callable, Sequence

from ldes_dash.cards.bounds import has_bounds
from ldes_dash.cards.card import Card, Chart, DisplayOptions, Draw
from ldes_dash.charts import (
    adequacy,
    any_input,
    contract,
    contract_floors,
    contract_offer,
    contract_ofgem,
    credit_evidence,
    credit_rules,
    credits,
    derating_factors,
    emission_limits,
    fleet,
    foresight,
    foresight_storage,
    imperfections,
    market,
    missing_money,
    mix,
    reaccreditation,
    recovery,
    reliability,
    revenue,
    risk,
    risk_capital,
    risk_exposure,
    risk_mix,
    shortages,
    stress,
    variants,
    voll_search,
    welfare,
)
from ldes_dash.charts.foresight_labels import FORESIGHT_STAGES, looks_ahead
from ldes_dash.charts.investor_groups import AVERSE_STAGES, CONTRACT_STAGES, is_averse, is_neutral
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS

CHANGE = "Change in capacities"
# The stages that groups of charts need.
CAPPED = ("eom_voll", "eom_pc_opt_mix")
CREDITS = (*CAPPED, "credits", "curves")
MARKET = (*CREDITS, "e_cm")
AVERSE = (*RUNS, *AVERSE_STAGES)
CONTRACTED = (*AVERSE, *CONTRACT_STAGES)


def _single_result(draw: Callable[[Result, DisplayOptions], Card]) -> Draw:
    """Adapt a function of one result to a chart's `draw`, which takes a sequence."""
    return lambda results, display: draw(results[0], display)


def _with_look_ahead(
    name: str, topic: str, draw: Callable[[Result, DisplayOptions], Card], *more_needs: str, wide: bool = False
) -> Chart:
    """Declare a foresight chart, which asks for a look-ahead if the scenario has none."""

    def once_set(results: Sequence[Result], display: DisplayOptions) -> Card:
        return draw(results[0], display) if looks_ahead(results[0]) else foresight.NO_LOOK_AHEAD

    return Chart(name, topic, (*FORESIGHT_STAGES, *more_needs), once_set, wide=wide, only_if=looks_ahead)


def _single_and_by_limit(name: str, topic: str, needs: tuple[str, ...], draw: Draw, wide: bool = False) -> list[Chart]:
    """Declare a chart twice: for the page's scenario, and as `<name>-by-limit` across emission limits."""
    alone = Chart(name, topic, needs, draw, wide=wide)
    return [alone, alone._replace(name=f"{name}-by-limit", over=variants.emission_limits)]


def _across_rules(name: str, draw: Draw) -> Chart:
    """Declare the comparison of accreditation rules, which has a name for each of its downloads."""
    return Chart(
        name,
        "Four accreditation rules, and published de-rating factors",
        MARKET,
        draw,
        over=variants.accreditation_rules,
        wide=True,
        by_duration=True,
        growing=True,
        simulates=("e_cm",),
    )


def _across_horizons(name: str, topic: str, draw: Draw) -> Chart:
    """Declare a chart of risk-averse investors that shows the usual horizons beside the scenario's own."""
    return Chart(name, topic, AVERSE, draw, over=variants.investor_horizons, only_if=is_averse, growing=True)


def _of_settlement(name: str) -> Chart:
    """Declare the chart of the contract's settlement, which has a name for each of its downloads."""
    draw = _single_result(contract.revenue_before_and_after)
    return Chart(
        name, "{storage} net revenue under the contract", CONTRACTED, draw, wide=True, only_if=contract.may_be_held
    )


def _of_adequacy(name: str, topic: str, draw: Callable[[Result, DisplayOptions], Card]) -> Chart:
    """Declare a chart of the adequacy study."""
    return Chart(name, topic, (), _single_result(draw), over=variants.adequacy_study, wide=True)


# A chart that no tab names, such as "published", "voll" or "change", is served only as a download.
CHARTS = {
    chart.name: chart
    for chart in (
        Chart("mix", "Capacity mix", RUNS, _single_result(mix.capacity_mix), early=True),
        Chart(
            "fleet",
            "Kept, retired and new",
            RUNS,
            _single_result(fleet.kept_retired_and_new),
            wide=True,
            only_if=has_bounds,
        ),
        Chart(
            "credits",
            "Capacity credits (marginal ELCC)",
            CREDITS,
            _single_result(credits.credit_curves),
            by_duration=True,
        ),
        Chart("welfare", "Welfare and unserved energy (EUE)", RUNS, _single_result(welfare.welfare_table), early=True),
        Chart("revenue", "{storage} net revenue by year", RUNS, _single_result(revenue.revenue_distribution)),
        *_single_and_by_limit("recovery", "Cost recovery", CAPPED, recovery.cost_recovery, wide=True),
        *_single_and_by_limit("net-cone", "Net CONE and capacity credits", CREDITS, missing_money.net_cone, wide=True),
        *_single_and_by_limit(
            "charging", "Is storage short of charge?", CREDITS, missing_money.charging_and_high_prices, wide=True
        ),
        Chart(
            "bands",
            "How sure the paper's credits are",
            CREDITS,
            credit_evidence.credit_bands,
            over=variants.checked_credit,
            wide=True,
            by_duration=True,
            growing=True,
        ),
        _across_rules("rules", credit_rules.rules_compared),
        _across_rules("rule-outcomes", credit_rules.with_outcome_rows),
        _across_rules("published", credit_rules.with_published_rows),
        Chart(
            "reaccreditation",
            "Re-accreditation",
            MARKET,
            _single_result(reaccreditation.convergence),
            wide=True,
            only_if=reaccreditation.is_reaccredited,
        ),
        _of_adequacy("requirement", "How much capacity to buy", adequacy.capacity_to_buy),
        _of_adequacy("derating", "De-rating factors", derating_factors.derating_factors),
        _of_adequacy("shortage-pattern", "Shortages at the standard", adequacy.shortage_pattern),
        Chart("auction", "The capacity auction", MARKET, _single_result(market.auction)),
        Chart(
            "lost-load",
            "Lost load (LOLE)",
            RUNS,
            voll_search.lole_and_voll,
            over=variants.voll_for_standard,
            growing=True,
            simulates=reliability.SIMULATED_RUNS,
        ),
        Chart(
            "voll",
            "VOLL for the reliability standard",
            (),
            voll_search.voll_to_meet,
            over=variants.voll_for_standard,
            wide=True,
            growing=True,
        ),
        Chart(
            "target",
            "Buying more or less capacity",
            MARKET,
            reliability.target_sensitivity,
            over=variants.capacity_targets,
            wide=True,
            only_if=reliability.has_scaled_target,
            simulates=("e_cm",),
        ),
        Chart("change", CHANGE, RUNS, market.capacity_change),
        Chart("change-by-limit", CHANGE, RUNS, market.capacity_change, over=variants.emission_limits, wide=True),
        Chart("losses-by-limit", "Welfare loss", RUNS, welfare.welfare_losses, over=variants.emission_limits),
        *_single_and_by_limit("prices", "Prices and consumer costs", RUNS, market.prices, wide=True),
        Chart(
            "sensitivity",
            "If the credits are wrong",
            MARKET,
            market.credit_sensitivity,
            over=variants.credit_scales,
            wide=True,
        ),
        Chart(
            "event",
            "One shortage, hour by hour",
            (),
            _single_result(shortages.one_event),
            over=variants.stress_events,
            wide=True,
        ),
        Chart("shortages", "The worst shortages", (), _single_result(shortages.ranking), over=variants.stress_events),
        Chart(
            "price-duration",
            "Price duration curve",
            (),
            _single_result(stress.price_duration),
            over=variants.stress_events,
        ),
        Chart(
            "levels",
            "{storage} state of charge through the year",
            (),
            _single_result(stress.yearly_state_of_charge),
            over=variants.stress_events,
            wide=True,
        ),
        Chart(
            "look-aheads",
            "The cost of limited foresight",
            (),
            foresight.against_look_ahead,
            over=variants.look_ahead_curve,
            wide=True,
        ),
        _with_look_ahead("foresight", "With and without foresight", foresight.outcomes),
        _with_look_ahead(
            "foresight-stores",
            "Storage credits and revenue",
            foresight_storage.credits_and_revenue,
            "foresight_credits",
        ),
        Chart(
            "foresight-shortage",
            "The worst shortage, with and without foresight",
            (),
            foresight.worst_shortage,
            over=variants.foresight_shortage,
            wide=True,
            only_if=looks_ahead,
        ),
        _with_look_ahead(
            "water-values", "What storage would bid (water values)", foresight_storage.water_values, wide=True
        ),
        Chart(
            "risk-exposure",
            "Bad years (CVaR)",
            RUNS,
            _single_result(risk_exposure.revenue_cvar),
            wide=True,
            only_if=is_neutral,
        ),
        _across_horizons("risk-losses", "What risk aversion costs", risk.losses),
        _across_horizons("risk-hedge", "What risk aversion costs", risk.losses),
        _across_horizons("risk-capital", "Implied cost of capital (WACC)", risk_capital.cost_of_capital),
        Chart(
            "risk-mix",
            "What risk aversion does to the mix",
            AVERSE,
            _single_result(risk_mix.mix),
            wide=True,
            only_if=is_averse,
        ),
        Chart(
            "contract-offer",
            "Who signs, and at what cost",
            CONTRACTED,
            _single_result(contract_offer.take_up),
            wide=True,
        ),
        _of_settlement("contract"),
        _of_settlement("contract-cost"),
        Chart("contract-ofgem", "Beside Ofgem's scheme", (), _single_result(contract_ofgem.beside_ofgem), wide=True),
        Chart(
            "contract-floors",
            "{storage} built against the floor",
            (),
            contract_floors.built_by_floor,
            over=variants.floor_values,
            wide=True,
            growing=True,
        ),
        Chart(
            "any-input",
            "What if?",
            (),
            any_input.against_the_input,
            over=variants.input_values,
            shows_errors=True,
            wide=True,
            growing=True,
        ),
        Chart(
            "imperfections",
            "What each imperfection costs",
            RUNS,
            imperfections.imperfection_costs,
            over=variants.market_imperfections,
            wide=True,
            growing=True,
        ),
        Chart(
            "mix-by-limit", "Capacity mix", ("eom_voll",), emission_limits.share_of_peak, over=variants.emission_limits
        ),
        Chart(
            "duration-by-limit",
            "{storage} duration",
            ("eom_voll",),
            emission_limits.duration,
            over=variants.emission_limits,
        ),
        Chart(
            "credits-by-limit",
            "Capacity credits (marginal ELCC)",
            CREDITS,
            emission_limits.credit_curves,
            over=variants.emission_limits,
            wide=True,
            by_duration=True,
        ),
        Chart(
            "unserved-by-limit", "Unserved energy (EUE)", RUNS, welfare.unserved_energy, over=variants.emission_limits
        ),
        Chart(
            "revenue-by-limit",
            "{storage} net revenue by year",
            MARKET,
            emission_limits.net_revenue,
            over=variants.emission_limits,
            wide=True,
        ),
    )
}
