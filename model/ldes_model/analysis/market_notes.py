"""Notes on market outcomes that are easily misread: an auction at its ceiling, and a contract that nobody would sign."""

from ldes_model.analysis.tables.risk import contract_offer, investing_runs
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.notes import Note, NoteCode
from ldes_model.results.result import Result
from ldes_model.results.risk import DESIGN_NAMES
from ldes_model.results.run import Run
from ldes_model.wording import listed

AT_CEILING = 1 - 1e-4  # of the demand curve's highest price


def _auction_runs(scenario: Scenario, result: Result) -> dict[str, Run]:
    """Return each run that has a capacity market, by the words that tell it from the others."""
    runs = {"with risk-neutral investors" if "risk" in result else "": result["runs"]["e_cm"]}
    for investors, design, run in investing_runs(result):
        if design == "e_cm" and investors == "averse" and scenario.risk_aversion:
            runs["with risk-averse investors"] = run
        elif design == "e_cm" and investors == "contract":
            runs["with the contract"] = run
    return runs


def _is_at_ceiling(result: Result, run: Run) -> bool:
    auction = result.get("auction")
    return auction is not None and run["capacity_price"] >= AT_CEILING * auction["demand_price"][0]


def clears_near_ceiling(result: Result, run: Run) -> bool:
    """Return whether a run's auction pays its ceiling, or is nearer to that than to net CONE.

    The demand curve is drawn for risk-neutral investors. A risk premium pushes the price up its slope, and the few
    percent of capacity that go unbought there can multiply the hours of lost load well before the ceiling is reached.
    """
    auction = result.get("auction")
    if auction is None:
        return False
    ceiling, _, net_cone, _ = auction["demand_price"]
    return _is_at_ceiling(result, run) or run["capacity_price"] > (ceiling + net_cone) / 2


def _on_the_ceiling(scenario: Scenario, result: Result) -> list[Note]:
    auction = result.get("auction")
    if not auction:
        return []
    shares = []
    where = "at"
    for words, run in _auction_runs(scenario, result).items():
        is_neutral = run is result["runs"]["e_cm"]
        if not _is_at_ceiling(result, run):
            if is_neutral or not clears_near_ceiling(result, run):
                continue
            where = "at or near"
        bought_mw = sum(account["contracted_mw"] for account in run["revenues"].values())
        shares.append(f"{bought_mw / auction['demand_mw'][2]:.0%} of its target {words}".strip())
    if not shares:
        return []
    text = (
        f"The capacity auction clears {where} its ceiling of {plain(scenario.demand_ceiling)} × net CONE, and buys "
        f"{listed(shares)}. So it is the demand curve that falls short: investors need more than it pays for the whole "
        "target. Raise the auction price ceiling (demand_ceiling) before judging the capacity market."
    )
    return [Note(NoteCode.AUCTION_AT_CEILING, text)]


def _on_a_declined_contract(scenario: Scenario, result: Result) -> list[Note]:
    if scenario.take_up != "imposed" or not (imposed := result.get("risk", {"runs": {}}).get("runs_with_contract")):
        return []
    offers = [row for row in contract_offer(result) if row["at_prices_of"] == "averse" and row["run"] in imposed]
    declined = [f"with {DESIGN_NAMES[row['run']]}" for row in offers if not row["would_sign"]]
    if not declined:
        return []
    where = "under every design" if len(declined) == len(DESIGN_NAMES) else listed(declined)
    text = (
        f"The contract is imposed, and an investor in {plain_name(scenario.long_store or '')} would decline it {where}. "
        "Those figures are not what offering it would do: for that, make the take-up (take_up) voluntary."
    )
    return [Note(NoteCode.CONTRACT_DECLINED, text)]


def market_notes(scenario: Scenario, result: Result) -> list[Note]:
    """Return the notes that the result's auctions and contract call for."""
    return [*_on_the_ceiling(scenario, result), *_on_a_declined_contract(scenario, result)]
