"""Every chart, by name."""

from collections.abc import Callable, Sequence

from ldes_dash.cards.card import Card, Chart, Look
from ldes_dash.charts import (
    accreditation,
    contract,
    credits,
    limits,
    market,
    missing_money,
    mix,
    revenue,
    stress,
    welfare,
)
from ldes_model.study.assemble import Result
from ldes_model.study.stages import RUNS

CAPPED = ("eom_voll", "eom_pc_opt_mix")
CREDITS = (*CAPPED, "credits", "curves")
MARKET = (*CREDITS, "e_cm")


def _alone_and_across(name: str, topic: str, needs: tuple[str, ...], draw: Callable[[Sequence[Result], Look], Card],
                      wide: bool = False) -> tuple[Chart, Chart]:  # fmt: skip
    alone = Chart(name, topic, needs, lambda result, look: draw([result], look), wide=wide)
    return alone, alone._replace(name=f"{name}-by-limit", draw=draw, over="ei")


CHARTS = {
    chart.name: chart
    for chart in (
        Chart("mix", "Capacity mix", RUNS, mix.capacity_mix, early=True),
        Chart("credits", "Capacity credits", CREDITS, credits.credit_curves),
        Chart("welfare", "Welfare and unserved energy", RUNS, welfare.welfare_table, early=True),
        Chart("revenue", "LDES net revenue by year", RUNS, revenue.revenue_distribution),
        *_alone_and_across("recovery", "Cost recovery", CAPPED, missing_money.cost_recovery, wide=True),
        *_alone_and_across("net-cone", "Net CONE and credits", CREDITS, missing_money.net_cone, wide=True),
        *_alone_and_across("scarcity", "High prices", ("eom_voll",), missing_money.scarcity_hours),
        *_alone_and_across("charging", "Is storage short of charge?", CREDITS, missing_money.charging_diagnostic),
        Chart("bands", "How sure the credits are", CREDITS, accreditation.credit_bands),
        Chart("check", "Check a credit", (), accreditation.credit_check, over="check"),
        Chart("rules", "Three rules for credits", CREDITS, accreditation.rule_curves, over="accreditation"),
        Chart("rule-outcomes", "What each rule leads to", MARKET, accreditation.rule_outcomes, over="accreditation"),
        Chart("reaccreditation", "Re-accreditation", MARKET, accreditation.reaccreditation, wide=True),
        Chart("auction", "The capacity auction", MARKET, market.auction),
        *_alone_and_across("change", "Change in capacities", RUNS, market.capacity_change),
        *_alone_and_across("losses", "Welfare loss", RUNS, welfare.welfare_losses),
        *_alone_and_across("prices", "Prices and consumer costs", RUNS, market.prices),
        Chart("sensitivity", "If the credits are wrong", MARKET, market.sensitivity, over="credit_scale", wide=True),
        Chart("event", "One shortage, hour by hour", (), stress.one_event, over="stress", wide=True),
        Chart("shortages", "The worst shortages", (), stress.ranking, over="stress"),
        Chart("price-duration", "Price duration curve", (), stress.price_duration, over="stress"),
        Chart("levels", "LDES through the year", (), stress.yearly_levels, over="stress", wide=True),
        Chart("contract", "LDES net revenue under cap and floor", RUNS, contract.before_and_after, wide=True),
        Chart("contract-cost", "What the contract costs", RUNS, contract.contract_cost, wide=True),
        Chart("mix-by-limit", "Capacity mix", ("eom_voll",), limits.share_of_peak, over="ei"),
        Chart("duration-by-limit", "LDES duration", ("eom_voll",), limits.duration, over="ei"),
        Chart("credits-by-limit", "Capacity credits", CREDITS, limits.credit_curves, over="ei", wide=True),
        Chart("unserved-by-limit", "Unserved energy", RUNS, welfare.unserved_energy, over="ei"),
        Chart("revenue-by-limit", "LDES net revenue by year", MARKET, limits.net_revenue, over="ei", wide=True),
    )
}
