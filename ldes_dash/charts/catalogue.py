"""Every chart, by name."""

from collections.abc import Callable, Sequence

from ldes_dash.cards.bounds import has_bounds
from ldes_dash.cards.card import Card, Chart, Draw, Look
from ldes_dash.cards.investors import AVERSE_STAGES, CONTRACT_STAGES, has_risk, is_averse, is_neutral
from ldes_dash.cards.sight import FORESIGHT_STAGES, looks_ahead
from ldes_dash.charts import (
    any_input,
    contract,
    credit_evidence,
    credit_rules,
    credits,
    fleet,
    foresight,
    foresight_stores,
    imperfections,
    limits,
    market,
    missing_money,
    mix,
    published,
    recovery,
    reliability,
    revenue,
    risk,
    risk_capital,
    risk_exposure,
    risk_floors,
    risk_offer,
    shortages,
    stress,
    variants,
    voll_search,
    welfare,
)
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS

CHANGE = "Change in capacities"
CAPPED = ("eom_voll", "eom_pc_opt_mix")
CREDITS = (*CAPPED, "credits", "curves")
MARKET = (*CREDITS, "e_cm")
AVERSE = (*RUNS, *AVERSE_STAGES)
SETTLED = (*AVERSE, *CONTRACT_STAGES)


def _of_one(draw: Callable[[Result, Look], Card]) -> Draw:
    return lambda results, look: draw(results[0], look)


def _with_look_ahead(
    name: str, topic: str, draw: Callable[[Result, Look], Card], *more_needs: str, wide: bool = False
) -> Chart:
    def once_set(results: Sequence[Result], look: Look) -> Card:
        return draw(results[0], look) if looks_ahead(results[0]) else foresight.NO_LOOK_AHEAD

    return Chart(name, topic, (*FORESIGHT_STAGES, *more_needs), once_set, wide=wide, only_if=looks_ahead)


def _alone_and_across(name: str, topic: str, needs: tuple[str, ...], draw: Draw, wide: bool = False) -> list[Chart]:
    alone = Chart(name, topic, needs, draw, wide=wide)
    return [alone, alone._replace(name=f"{name}-by-limit", over=variants.emission_limits)]


CHARTS = {
    chart.name: chart
    for chart in (
        Chart("mix", "Capacity mix", RUNS, _of_one(mix.capacity_mix), early=True),
        Chart(
            "fleet", "Kept, retired and new", RUNS, _of_one(fleet.kept_retired_and_new), wide=True, only_if=has_bounds
        ),
        Chart("credits", "Capacity credits", CREDITS, _of_one(credits.credit_curves), by_duration=True),
        Chart("welfare", "Welfare and unserved energy", RUNS, _of_one(welfare.welfare_table), early=True),
        Chart("revenue", "{store} net revenue by year", RUNS, _of_one(revenue.revenue_distribution)),
        *_alone_and_across("recovery", "Cost recovery", CAPPED, recovery.cost_recovery, wide=True),
        *_alone_and_across("net-cone", "Net CONE and credits", CREDITS, missing_money.net_cone, wide=True),
        *_alone_and_across(
            "charging", "Is storage short of charge?", CREDITS, missing_money.charging_and_high_prices, wide=True
        ),
        Chart(
            "bands",
            "How sure the credits are",
            CREDITS,
            credit_evidence.credit_bands,
            over=variants.checked_credit,
            wide=True,
            by_duration=True,
            growing=True,
        ),
        Chart(
            "published",
            "Beside published de-rating tables",
            CREDITS,
            _of_one(published.beside_published_tables),
            wide=True,
            by_duration=True,
        ),
        Chart(
            "rules",
            "Three rules for credits",
            CREDITS,
            credit_rules.rule_curves,
            over=variants.accreditation_rules,
            by_duration=True,
        ),
        Chart(
            "rule-outcomes",
            "What each rule leads to",
            MARKET,
            credit_rules.rule_outcomes,
            over=variants.accreditation_rules,
        ),
        Chart("reaccreditation", "Re-accreditation", MARKET, _of_one(credit_rules.reaccreditation), wide=True),
        Chart("auction", "The capacity auction", MARKET, _of_one(market.auction)),
        Chart("lost-load", "Lost load", RUNS, _of_one(reliability.lost_load)),
        Chart(
            "voll",
            "VOLL for the standard",
            (),
            voll_search.voll_to_meet,
            over=variants.voll_for_standard,
            wide=True,
            growing=True,
        ),
        Chart("target", "Buying more or less", MARKET, reliability.more_or_less, over=variants.capacity_targets),
        Chart("change", CHANGE, RUNS, market.capacity_change),
        Chart("change-by-limit", CHANGE, RUNS, market.capacity_change, over=variants.emission_limits, wide=True),
        Chart("losses-by-limit", "Welfare loss", RUNS, welfare.welfare_losses, over=variants.emission_limits),
        *_alone_and_across("prices", "Prices and consumer costs", RUNS, market.prices, wide=True),
        Chart(
            "sensitivity",
            "If the credits are wrong",
            MARKET,
            market.sensitivity,
            over=variants.credit_scales,
            wide=True,
        ),
        Chart(
            "event",
            "One shortage, hour by hour",
            (),
            _of_one(shortages.one_event),
            over=variants.stress_events,
            wide=True,
        ),
        Chart("shortages", "The worst shortages", (), _of_one(shortages.ranking), over=variants.stress_events),
        Chart(
            "price-duration", "Price duration curve", (), _of_one(stress.price_duration), over=variants.stress_events
        ),
        Chart(
            "levels",
            "{store} through the year",
            (),
            _of_one(stress.yearly_levels),
            over=variants.stress_events,
            wide=True,
        ),
        Chart(
            "look-aheads",
            "The cost of not knowing",
            (),
            foresight.against_look_ahead,
            over=variants.look_ahead_curve,
            wide=True,
        ),
        _with_look_ahead("foresight", "With and without foresight", foresight.outcomes),
        _with_look_ahead(
            "foresight-stores", "Credits and revenue", foresight_stores.credits_and_revenue, "foresight_credits"
        ),
        Chart(
            "foresight-shortage",
            "The worst shortage, both ways",
            (),
            foresight.worst_shortage,
            over=variants.foresight_shortage,
            wide=True,
            only_if=looks_ahead,
        ),
        _with_look_ahead("water-values", "What a store would bid", foresight_stores.water_values, wide=True),
        Chart("risk-exposure", "Bad years", RUNS, _of_one(risk_exposure.bad_years), wide=True, only_if=is_neutral),
        Chart("risk-losses", "What aversion to risk costs", AVERSE, _of_one(risk.losses), only_if=is_averse),
        Chart("risk-hedge", "The market as a hedge", AVERSE, _of_one(risk.hedge), only_if=is_averse),
        Chart("risk-mix", "What aversion does to the mix", AVERSE, _of_one(risk.mix), wide=True, only_if=is_averse),
        Chart(
            "risk-capital",
            "Implied cost of capital",
            AVERSE,
            _of_one(risk_capital.cost_of_capital),
            wide=True,
            only_if=is_averse,
        ),
        Chart(
            "contract",
            "{store} net revenue under cap and floor",
            SETTLED,
            _of_one(contract.before_and_after),
            wide=True,
        ),
        Chart("contract-cost", "What the contract costs", SETTLED, _of_one(contract.contract_cost), wide=True),
        Chart("contract-offer", "Would an investor sign?", SETTLED, _of_one(risk_offer.would_sign), only_if=has_risk),
        Chart("contract-ofgem", "Beside Ofgem's scheme", (), _of_one(risk_offer.beside_ofgem)),
        Chart(
            "contract-floors",
            "{store} built against the floor",
            (),
            risk_floors.built_by_floor,
            over=variants.contract_floors,
            wide=True,
            growing=True,
        ),
        Chart("intervals", "Every interval", (), _of_one(stress.intervals_to_download), wide=True),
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
            imperfections.side_by_side,
            over=variants.market_imperfections,
            wide=True,
            growing=True,
        ),
        Chart("mix-by-limit", "Capacity mix", ("eom_voll",), limits.share_of_peak, over=variants.emission_limits),
        Chart("duration-by-limit", "{store} duration", ("eom_voll",), limits.duration, over=variants.emission_limits),
        Chart(
            "credits-by-limit",
            "Capacity credits",
            CREDITS,
            limits.credit_curves,
            over=variants.emission_limits,
            wide=True,
            by_duration=True,
        ),
        Chart("unserved-by-limit", "Unserved energy", RUNS, welfare.unserved_energy, over=variants.emission_limits),
        Chart(
            "revenue-by-limit",
            "{store} net revenue by year",
            MARKET,
            limits.net_revenue,
            over=variants.emission_limits,
            wide=True,
        ),
    )
}
