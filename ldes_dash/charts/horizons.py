"""The investors' horizons that are always shown together, since the horizon decides what risk aversion costs."""

from collections.abc import Mapping, Sequence

from ldes_dash.cards.card import Offer
from ldes_dash.cards.plot import translucent
from ldes_dash.charts.investor_groups import COLOURS, sentences, unconverged_designs_text
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import Result
from ldes_model.wording import counted, listed

USUAL_HORIZONS = (1, 5, 25)  # years
SUGGESTED_HORIZON = 5
SUGGESTED_AVERSION = 0.5

ByHorizon = Mapping[int, Result]


def horizon_of(result: Result) -> int:
    """Return the investors' horizon in years."""
    return result["settings"]["risk_years"]


def horizon_text(years: int) -> str:
    """Name a horizon in a sentence, as in "a horizon of 5 years"."""
    return f"a horizon of {counted(years, 'year')}"


def suggested_investors(aversion: float, horizon: int) -> dict[str, float]:
    """Return the risk settings that a button leads to: those that the user has set, and otherwise the suggested ones."""
    return {
        "risk_aversion": aversion or SUGGESTED_AVERSION,
        "risk_years": horizon if horizon > 1 else SUGGESTED_HORIZON,
    }


def at_other_horizons(scenario: Scenario) -> list[Scenario]:
    """Return the scenario, without any contract or look-ahead, at each usual horizon but its own."""
    if not scenario.risk_aversion:
        return []
    merchant = scenario.only_the_papers_runs().replace(risk_aversion=scenario.risk_aversion)
    return [merchant.replace(risk_years=years) for years in USUAL_HORIZONS if years != scenario.risk_years]


def by_horizon(results: Sequence[Result]) -> ByHorizon:
    """Return the results by their horizon, the shortest first."""
    return {horizon_of(result): result for result in sorted(results, key=horizon_of)}


def horizon_colour(years: int, solved: ByHorizon) -> str:
    """Return a horizon's colour, which is paler the longer it is."""
    shown = sorted({*USUAL_HORIZONS, *solved})
    return translucent(COLOURS["averse"], round(1 - 0.7 * shown.index(years) / (len(shown) - 1), 2))


def across_horizons(texts: Mapping[int, str]) -> str:
    """Quote a figure at each horizon, as in "4% at a horizon of 1 year, 3% at 5 and 1% at 25 years"."""
    first, *later = texts
    parts = [f"{texts[first]} at {horizon_text(first)}"]
    parts += [f"{texts[years]} at {years}" for years in later]
    return listed(parts) + (" years" if later else "")


def what_is_missing(solved: ByHorizon) -> str:
    """Return sentences on the horizons that are not solved, and on the equilibria that did not converge."""
    parts = []
    if absent := [counted(years, "year") for years in USUAL_HORIZONS if years not in solved]:
        parts.append(f"Not solved yet: {listed(absent)}. Do not quote one horizon without the others.")
    for years, result in solved.items():
        if text := unconverged_designs_text(result, "averse"):
            parts.append(f"At {horizon_text(years)}: {text}")
    return sentences(*parts)


def longer_horizon_offers(result: Result) -> list[Offer]:
    """Return a link to the suggested horizon, if one weather year stands for a whole life."""
    if horizon_of(result) > 1:
        return []
    return [Offer(f"Use {horizon_text(SUGGESTED_HORIZON)}", {"risk_years": SUGGESTED_HORIZON})]
