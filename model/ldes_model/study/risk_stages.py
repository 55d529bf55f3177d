"""The stages of risk-averse investors: each design with investment, and each again under a cap and floor.

They are part of a study only if its scenario has risk aversion or a contract.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.scenario_fields import CONTRACT_SETTINGS
from ldes_model.results.result import RiskSummary
from ldes_model.study.stage import StageContext
from ldes_model.study.stages import (
    UNDER_THE_CAP,
    baseline,
    capped,
    credits,
    curves,
    e_cm,
    eom_pc,
    eom_voll,
    intervals,
    stage,
)

if TYPE_CHECKING:
    from ldes_model.market.risk.designs import Market

RISK_SETTINGS = ("risk_aversion", "risk_tail", "risk_years", "hedged_shares")
CONTRACT_STAGE_SETTINGS = (*CONTRACT_SETTINGS, "follow_store")
AUCTION_STAGES = (*UNDER_THE_CAP, credits, curves, e_cm)


def _has_risk(scenario: Scenario) -> bool:
    return scenario.risk_aversion > 0 or scenario.has_contract


def _has_contract(scenario: Scenario) -> bool:
    return scenario.has_contract


def with_no_cap(context: StageContext) -> Market:
    """Return the investment problem with no price cap, and a warm start for it."""
    from ldes_model.market.risk.designs import Market
    from ldes_model.market.runs import uncapped_market

    return Market(uncapped_market(context.scenario, context.value(intervals)), context.value(baseline))


def with_the_cap(context: StageContext) -> Market:
    """Return the investment problem with the price cap alone, and a warm start for it."""
    from ldes_model.market.risk.designs import Market
    from ldes_model.market.runs import capped_market

    return Market(capped_market(context.scenario, context.value(intervals)), context.value(baseline))


def with_the_auction(context: StageContext) -> Market:
    """Return the capacity market's problem, with the risk-neutral study's credits and demand curve, and a warm start."""
    from ldes_model.market.auction import Auctioneer
    from ldes_model.market.capacity_market import last_program
    from ldes_model.market.risk.designs import Market

    start = context.value(capped)
    auctioneer = Auctioneer(
        context.scenario,
        with_the_cap(context).problem,
        context.value(baseline).mix,
        context.value(credits)["net_cone"],
        start,
    )
    program = last_program(auctioneer, context.value(credits), context.value(curves)["credit_curves"], context.tick)
    return Market(program, replace(start, capacity_price=context.value(e_cm)["run"]["capacity_price"]))


@stage(
    "Investing under risk with no price cap",
    version=1,
    settings=RISK_SETTINGS,
    reads=(intervals, baseline, eom_voll),
    in_study=_has_risk,
)
def risk_eom_voll(context: StageContext) -> RiskSummary:
    from ldes_model.market.risk.designs import with_risk_aversion

    return with_risk_aversion(
        context.scenario, "eom_voll", context.value(eom_voll)["run"], lambda: with_no_cap(context), context.tick
    )


@stage(
    "Investing under risk with the cap alone",
    version=1,
    settings=RISK_SETTINGS,
    reads=(intervals, baseline, eom_pc),
    may_read=(risk_eom_voll,),
    in_study=_has_risk,
)
def risk_eom_pc(context: StageContext) -> RiskSummary:
    from ldes_model.market.risk.designs import same_as, with_risk_aversion

    if context.scenario.price_cap == context.scenario.voll:
        return same_as(context.value(risk_eom_voll), "eom_pc")
    return with_risk_aversion(
        context.scenario, "eom_pc", context.value(eom_pc)["run"], lambda: with_the_cap(context), context.tick
    )


@stage(
    "Investing under risk with a capacity market",
    version=1,
    settings=RISK_SETTINGS,
    reads=AUCTION_STAGES,
    may_read=(risk_eom_pc,),
    in_study=_has_risk,
)
def risk_e_cm(context: StageContext) -> RiskSummary:
    from ldes_model.market.risk.designs import same_as, with_risk_aversion

    if context.value(e_cm)["auction"] is None:
        return same_as(context.value(risk_eom_pc), "e_cm")
    return with_risk_aversion(
        context.scenario, "e_cm", context.value(e_cm)["run"], lambda: with_the_auction(context), context.tick
    )


@stage(
    "Adding the contract with no price cap",
    version=2,
    settings=CONTRACT_STAGE_SETTINGS,
    reads=(intervals, baseline, risk_eom_voll),
    in_study=_has_contract,
)
def contract_eom_voll(context: StageContext) -> RiskSummary:
    from ldes_model.market.risk.take_up import under_contract

    return under_contract(context.scenario, context.value(risk_eom_voll), with_no_cap(context), context.tick)


@stage(
    "Adding the contract to the cap alone",
    version=2,
    settings=CONTRACT_STAGE_SETTINGS,
    reads=(intervals, baseline, risk_eom_pc),
    may_read=(contract_eom_voll,),
    in_study=_has_contract,
)
def contract_eom_pc(context: StageContext) -> RiskSummary:
    from ldes_model.market.risk.designs import same_as
    from ldes_model.market.risk.take_up import under_contract

    if context.scenario.price_cap == context.scenario.voll:
        return same_as(context.value(contract_eom_voll), "eom_pc")
    return under_contract(context.scenario, context.value(risk_eom_pc), with_the_cap(context), context.tick)


@stage(
    "Adding the contract to the capacity market",
    version=2,
    settings=CONTRACT_STAGE_SETTINGS,
    reads=(*AUCTION_STAGES, risk_e_cm),
    may_read=(contract_eom_pc,),
    in_study=_has_contract,
)
def contract_e_cm(context: StageContext) -> RiskSummary:
    from ldes_model.market.risk.designs import same_as
    from ldes_model.market.risk.take_up import under_contract

    if context.value(e_cm)["auction"] is None:
        return same_as(context.value(contract_eom_pc), "e_cm")
    return under_contract(context.scenario, context.value(risk_e_cm), with_the_auction(context), context.tick)
