"""The stages of investors who mind risk: each investing design, and each again under a cap and floor.

They are part of a study only if its scenario has aversion or a contract.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ldes_model.inputs.scenario import TERMS, Scenario
from ldes_model.results.result import RiskSummary
from ldes_model.study.stage import Given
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

OF_RISK = ("risk_aversion", "risk_tail", "hedged_shares")
OF_CONTRACT = (*TERMS, "follow_store")
OF_THE_AUCTION = (*UNDER_THE_CAP, credits, curves, e_cm)


def _has_risk(scenario: Scenario) -> bool:
    return scenario.risk_aversion > 0 or scenario.has_contract


def _has_contract(scenario: Scenario) -> bool:
    return scenario.has_contract


def with_no_cap(given: Given) -> Market:
    from ldes_model.market.risk.designs import Market
    from ldes_model.market.runs import uncapped_market

    return Market(uncapped_market(given.scenario, given(intervals)), given(baseline))


def with_the_cap(given: Given) -> Market:
    from ldes_model.market.risk.designs import Market
    from ldes_model.market.runs import capped_market

    return Market(capped_market(given.scenario, given(intervals)), given(baseline))


def with_the_auction(given: Given) -> Market:
    """It keeps the risk-neutral study's credits and demand curve."""
    from ldes_model.market.auction import Auctioneer
    from ldes_model.market.capacity_market import last_program
    from ldes_model.market.risk.designs import Market

    start = given(capped)
    auctioneer = Auctioneer(
        given.scenario, with_the_cap(given).problem, given(baseline).mix, given(credits)["net_cone"], start
    )
    program = last_program(auctioneer, given(credits), given(curves)["credit_curves"], given.tick)
    return Market(program, replace(start, capacity_price=given(e_cm)["run"]["capacity_price"]))


@stage(
    "Weighing risk with no price cap",
    version=1,
    settings=OF_RISK,
    reads=(intervals, baseline, eom_voll),
    in_study=_has_risk,
)
def risk_eom_voll(given: Given) -> RiskSummary:
    from ldes_model.market.risk.designs import minding_risk

    return minding_risk(given.scenario, "eom_voll", given(eom_voll)["run"], lambda: with_no_cap(given), given.tick)


@stage(
    "Weighing risk with the cap alone",
    version=1,
    settings=OF_RISK,
    reads=(intervals, baseline, eom_pc),
    may_read=(risk_eom_voll,),
    in_study=_has_risk,
)
def risk_eom_pc(given: Given) -> RiskSummary:
    from ldes_model.market.risk.designs import minding_risk, same_as

    if given.scenario.price_cap == given.scenario.voll:
        return same_as(given(risk_eom_voll), "eom_pc")
    return minding_risk(given.scenario, "eom_pc", given(eom_pc)["run"], lambda: with_the_cap(given), given.tick)


@stage(
    "Weighing risk with a capacity market",
    version=1,
    settings=OF_RISK,
    reads=OF_THE_AUCTION,
    may_read=(risk_eom_pc,),
    in_study=_has_risk,
)
def risk_e_cm(given: Given) -> RiskSummary:
    from ldes_model.market.risk.designs import minding_risk, same_as

    if given(e_cm)["auction"] is None:
        return same_as(given(risk_eom_pc), "e_cm")
    return minding_risk(given.scenario, "e_cm", given(e_cm)["run"], lambda: with_the_auction(given), given.tick)


@stage(
    "Adding the contract with no price cap",
    version=1,
    settings=OF_CONTRACT,
    reads=(intervals, baseline, risk_eom_voll),
    in_study=_has_contract,
)
def contract_eom_voll(given: Given) -> RiskSummary:
    from ldes_model.market.risk.designs import under_contract

    return under_contract(given.scenario, given(risk_eom_voll), with_no_cap(given), given.tick)


@stage(
    "Adding the contract to the cap alone",
    version=1,
    settings=OF_CONTRACT,
    reads=(intervals, baseline, risk_eom_pc),
    may_read=(contract_eom_voll,),
    in_study=_has_contract,
)
def contract_eom_pc(given: Given) -> RiskSummary:
    from ldes_model.market.risk.designs import same_as, under_contract

    if given.scenario.price_cap == given.scenario.voll:
        return same_as(given(contract_eom_voll), "eom_pc")
    return under_contract(given.scenario, given(risk_eom_pc), with_the_cap(given), given.tick)


@stage(
    "Adding the contract to the capacity market",
    version=1,
    settings=OF_CONTRACT,
    reads=(*OF_THE_AUCTION, risk_e_cm),
    may_read=(contract_eom_pc,),
    in_study=_has_contract,
)
def contract_e_cm(given: Given) -> RiskSummary:
    from ldes_model.market.risk.designs import same_as, under_contract

    if given(e_cm)["auction"] is None:
        return same_as(given(contract_eom_pc), "e_cm")
    return under_contract(given.scenario, given(risk_e_cm), with_the_auction(given), given.tick)
