"""Tables of what risk aversion and a cap-and-floor contract do to each market design, and to each investor."""

from collections.abc import Iterator, Mapping
from typing import Literal, cast

from typing_extensions import TypedDict

from ldes_model.analysis.investor import INDIFFERENT, Investor, as_built, implied_cost_of_capital, investors_of
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import Result, all_settings
from ldes_model.results.risk import INVESTING_RUNS, RiskRun, TakeUp
from ldes_model.results.run import Run, RunName

Investors = Literal["neutral", "averse", "contract"]
MIN_ADDITIONAL = 1e-4  # of peak demand: less is within the equilibrium's tolerance


def investing_runs(result: Result) -> Iterator[tuple[Investors, RunName, Run]]:
    """Yield the kind of investor, the design and the run for each converged equilibrium, the risk-neutral ones first.

    A study with neither risk aversion nor a contract yields nothing.
    """
    if "risk" not in result:
        return
    groups: dict[Investors, Mapping[RunName, Run]] = {
        "neutral": result["runs"],
        "averse": result["risk"]["runs"],
        "contract": result["risk"].get("runs_with_contract", {}),
    }
    for investors, runs in groups.items():
        for design in INVESTING_RUNS:
            if design in runs:
                yield investors, design, runs[design]


def _investors(result: Result, with_contract: bool) -> dict[str, Investor]:
    scenario = Scenario(**all_settings(result))
    return {each.technology.name: each for each in investors_of(scenario, scenario.terms if with_contract else None)}


def _paid_by_consumers(result: Result, run: Run) -> float:
    """Return the mean contract payment to the selected storage, in $ a year."""
    storage = result["long_store"]
    if take_up := _take_up_in(run):
        return take_up["paid_by_consumers"]
    if storage not in run["revenues"]:
        return 0.0
    return _investors(result, with_contract=True)[storage].expected_payment(*as_built(run, storage))


def _take_up_in(run: Run) -> TakeUp | None:
    """Return who holds the contract in a run. Results saved before contracts could be declined do not say."""
    return cast(RiskRun, run).get("contract")


class OutcomeRow(TypedDict):
    """One equilibrium's cost, adequacy and prices."""

    investors: Investors
    run: RunName
    total_cost: float
    welfare_loss_pct: float
    welfare_loss_pct_unrationed: float
    eue_pct: float
    lost_load_hours: float | None
    mean_price: float
    capacity_cost_per_mwh: float
    contract_cost_per_mwh: float
    emission_benefit_per_mwh: float


def risk_outcomes(result: Result) -> list[OutcomeRow]:
    """Tabulate cost, EUE, LOLE and prices for each design and kind of investor. Here a welfare loss is positive."""
    rows = []
    for investors, design, run in investing_runs(result):
        paid = _paid_by_consumers(result, run) if investors == "contract" else 0.0
        row: OutcomeRow = {
            "investors": investors,
            "run": design,
            "total_cost": run["total_cost"],
            "welfare_loss_pct": 0.0 - run["welfare_loss_pct"],
            "welfare_loss_pct_unrationed": 0.0 - run["welfare_loss_pct_unrationed"],
            "eue_pct": run["eue_pct"],
            "lost_load_hours": run.get("lost_load_hours"),
            "mean_price": run["mean_price"],
            "capacity_cost_per_mwh": run["capacity_cost"],
            "contract_cost_per_mwh": paid / run["consumption_mwh"],
            "emission_benefit_per_mwh": run["emission_benefit"],
        }
        rows.append(row)
    return rows


class MixRow(TypedDict):
    """One technology's capacity in one equilibrium."""

    investors: Investors
    run: RunName
    technology: str
    capacity_mw: float
    energy_mwh: float | None


def risk_capacities(result: Result) -> list[MixRow]:
    """Tabulate what is built under each design by each kind of investor."""
    rows = []
    for investors, design, run in investing_runs(result):
        for name, power in run["capacity_mw"].items():
            row: MixRow = {
                "investors": investors,
                "run": design,
                "technology": name,
                "capacity_mw": power,
                "energy_mwh": run["energy_mwh"].get(name),
            }
            rows.append(row)
    return rows


class CapitalRow(TypedDict):
    """One technology's risk premium, in $ per MW a year, and its WACC as given and as the premium implies."""

    investors: Investors
    run: RunName
    technology: str
    risk_premium_per_mw: float
    cost_of_capital_pct: float
    implied_cost_of_capital_pct: float | None


def cost_of_capital(result: Result) -> list[CapitalRow]:
    """Tabulate each built technology's risk premium and implied WACC.

    The premium is its mean payoff less its certainty equivalent. Where any storage has signed, its row is for that part.
    """
    rows = []
    for investors, design, run in investing_runs(result):
        if investors == "neutral":
            continue
        take_up = _take_up_in(run)
        is_signed = investors == "contract" and (take_up is None or take_up["signed_mw"] > 0)
        for name, investor in _investors(result, is_signed).items():
            if name not in run["revenues"]:
                continue
            revenue, power, energy = as_built(run, name)
            mean = float(investor.payoff(revenue, power, energy).mean())
            premium = max(mean - investor.certainty_equivalent(revenue, power, energy), 0.0)
            implied = implied_cost_of_capital(investor.technology, power, energy, premium)
            row: CapitalRow = {
                "investors": investors,
                "run": design,
                "technology": name,
                "risk_premium_per_mw": premium / power,
                "cost_of_capital_pct": 100 * investor.technology.wacc,
                "implied_cost_of_capital_pct": None if implied is None else 100 * implied,
            }
            rows.append(row)
    return rows


class OfferRow(TypedDict):
    """The selected storage's certainty equivalent less fixed cost, $ per MW a year, without and with a contract."""

    run: RunName
    at_prices_of: Investors
    capacity_mw: float
    worth_without_per_mw: float
    worth_with_per_mw: float
    would_sign: bool


def contract_offer(result: Result) -> list[OfferRow]:
    """Tabulate whether the investor in the selected storage would sign the cap-and-floor contract.

    They would if it does not lower their risk-adjusted profit. That is judged first at each design's prices with no
    contract, where the offer is made, and then at the prices that the contract leads to.
    """
    storage = result["long_store"]
    runs = [each for each in investing_runs(result) if each[0] != "neutral" and storage in each[2]["revenues"]]
    if storage is None or not runs:
        return []
    merchant = _investors(result, with_contract=False)[storage]
    contracted = _investors(result, with_contract=True)[storage]
    rows = []
    for investors, design, run in runs:
        revenue, power, energy = as_built(run, storage)
        cost = merchant.cost(power, energy)
        without = merchant.profit(revenue, power, energy)
        signed = contracted.profit(revenue, power, energy)
        row: OfferRow = {
            "run": design,
            "at_prices_of": investors,
            "capacity_mw": power,
            "worth_without_per_mw": without / power,
            "worth_with_per_mw": signed / power,
            "would_sign": signed >= without - INDIFFERENT * cost,
        }
        rows.append(row)
    return rows


class TakeUpRow(TypedDict):
    """Who signs the contract under one design, how much of that is additional, and what consumers pay for it."""

    run: RunName
    would_sign: bool | None
    gain_per_mw: float | None
    signed_mw: float
    additional_mw: float | None
    paid_by_consumers: float  # $ a year
    paid_per_additional_mw: float | None  # $ a year; None if nothing is additional
    floor_to_sign: float | None
    wacc_to_sign: float | None


def _take_up_of_saved(result: Result, design: RunName, run: Run) -> TakeUp:
    """Work out the take-up of a run that was saved when every contract was imposed on all the selected storage."""
    storage = result["long_store"] or ""
    without = result["risk"]["runs"].get(design)
    offers = [row for row in contract_offer(result) if (row["run"], row["at_prices_of"]) == (design, "averse")]
    return {
        "would_sign": offers[0]["would_sign"] if offers else None,
        "gain_per_mw": offers[0]["worth_with_per_mw"] - offers[0]["worth_without_per_mw"] if offers else None,
        "signed_mw": run["capacity_mw"][storage],
        "additional_mw": run["capacity_mw"][storage] - without["capacity_mw"][storage] if without else None,
        "paid_by_consumers": _paid_by_consumers(result, run),
        "floor_to_sign": None,
        "wacc_to_sign": None,
        "sets_the_mix": True,
        "held_hours": None,
    }


def contract_take_up(result: Result) -> list[TakeUpRow]:
    """Tabulate the contract's take-up under each design."""
    rows = []
    for investors, design, run in investing_runs(result):
        if investors != "contract":
            continue
        take_up = _take_up_in(run) or _take_up_of_saved(result, design, run)
        additional_mw = take_up["additional_mw"] or 0.0
        is_additional = additional_mw > MIN_ADDITIONAL * result["settings"]["peak_mw"]
        row: TakeUpRow = {
            "run": design,
            "would_sign": take_up["would_sign"],
            "gain_per_mw": take_up["gain_per_mw"],
            "signed_mw": take_up["signed_mw"],
            "additional_mw": take_up["additional_mw"],
            "paid_by_consumers": take_up["paid_by_consumers"],
            "paid_per_additional_mw": take_up["paid_by_consumers"] / additional_mw if is_additional else None,
            "floor_to_sign": take_up["floor_to_sign"],
            "wacc_to_sign": take_up["wacc_to_sign"],
        }
        rows.append(row)
    return rows
