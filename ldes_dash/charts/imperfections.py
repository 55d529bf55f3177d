"""The chart that compares the costs of a price cap, wrong capacity credits, risk aversion and limited foresight."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ldes_dash.cards.card import Card, DisplayOptions, small_percent, welfare_loss
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.plot import FAINT, axis, bar_labels, bars, categories, figure, translucent
from ldes_dash.charts.foresight_labels import COLOURS as SIGHT_COLOURS
from ldes_dash.charts.foresight_labels import look_ahead_text
from ldes_dash.charts.horizons import horizon_of, horizon_text, suggested_investors
from ldes_dash.charts.investor_groups import COLOURS as INVESTOR_COLOURS
from ldes_dash.charts.investor_groups import runs_of, sentences
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import Result
from ldes_model.wording import listed

DEFAULT_LOOK_AHEAD = 168  # hours
WRONG_SCALES = (0.6, 1.4)  # credit scaling: storage credits 40% too low, and 40% too high
MIN_SHOWN_PCT = 5e-5  # % of total cost; a smaller cost is shown as zero
TOGETHER = "Cap alone and risk aversion, together"
KINDS = ("wrong credits", "risk aversion", "limited foresight")


class Cost(NamedTuple):
    """One bar of the chart: an imperfection and its extra cost."""

    name: str
    kind: str  # empty for bars that are not ranked: the market with correct credits, and two imperfections together
    pct: float  # of total cost
    colour: str


def required_studies(scenario: Scenario) -> list[tuple[Scenario, str]]:
    """Return the further studies that the chart needs, each as a scenario and the stage to solve it up to.

    Risk-averse investors and the look-ahead are the scenario's own if it has them. Otherwise aversion is 0.5 over five
    years, and the look-ahead is one week.
    """
    plain = scenario.only_the_papers_runs().replace(credit_scale=1)
    averse = plain.replace(risk_aversion=scenario.risk_aversion)
    if not scenario.risk_aversion:
        averse = plain.replace(**suggested_investors(0, scenario.risk_years))
    return [
        *((plain.replace(credit_scale=scale), "e_cm") for scale in (1, *WRONG_SCALES)),
        (averse, "risk_eom_voll"),
        (averse, "risk_eom_pc"),
        (plain.replace(look_ahead_hours=scenario.look_ahead_hours or DEFAULT_LOOK_AHEAD), "foresight_eom_voll"),
    ]


def _market_cost(result: Result) -> Cost:
    scale = result["settings"]["credit_scale"]
    loss = welfare_loss(result["runs"]["e_cm"])
    blue = DESIGNS["e_cm"].colour
    if scale == 1:
        return Cost(DESIGNS["e_cm"].name, "", loss, translucent(blue, 0.45))
    wrong = f"storage credits {abs(scale - 1):.0%} too {'low' if scale < 1 else 'high'}"
    return Cost(f"{DESIGNS['e_cm'].name}, {wrong}", KINDS[0], loss, blue)


def _costs_in(result: Result) -> Iterator[Cost]:
    """Yield a bar for each imperfection that this result has measured."""
    if "e_cm" in result["runs"]:
        yield _market_cost(result)
    averse = runs_of(result, "averse")
    if "eom_voll" in averse:
        name = f"Risk-averse investors (aversion {result['settings']['risk_aversion']:g}, {horizon_of(result)}-year horizon)"
        yield Cost(name, KINDS[1], welfare_loss(averse["eom_voll"]), INVESTOR_COLOURS["averse"])
    if "eom_pc" in averse:
        yield Cost(TOGETHER, "", welfare_loss(averse["eom_pc"]), translucent(FAINT, 0.6))
    if "foresight" in result:
        seeing = f"only {look_ahead_text(result['settings']['look_ahead_hours'])} ahead"
        pct = result["foresight"]["runs"]["eom_voll"]["extra_cost_pct"]
        yield Cost(f"Operators who see {seeing}", KINDS[2], pct, SIGHT_COLOURS["limited"])


def _finding(costs: Sequence[Cost], is_complete: bool) -> str:
    worst = max((cost for cost in costs if cost.kind), key=lambda cost: cost.pct)
    if worst.pct < MIN_SHOWN_PCT:
        return "These imperfections cost nothing here"
    which = "The costliest single imperfection" if is_complete else "Of those that are solved, the costliest"
    title = f"{which} is {worst.kind}, at {small_percent(worst.pct)} of total cost"
    if costs[-1].name == TOGETHER and costs[-1].pct > worst.pct:
        title += f". The cap and risk aversion together cost {small_percent(costs[-1].pct)}"
    return title


def imperfection_costs(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the extra cost of each imperfection, in % of total cost.

    `results` holds the page's own result, and then those of `required_studies` that are solved so far.
    """
    alone = welfare_loss(results[0]["runs"]["eom_pc"])
    costs = [Cost(DESIGNS["eom_pc"].name, "the price cap", alone, DESIGNS["eom_pc"].colour)]
    costs += [cost for result in results[1:] for cost in _costs_in(result)]
    costs.sort(key=lambda cost: cost.name == TOGETHER)
    names = [cost.name for cost in costs]
    values = [max(cost.pct, 0.0) for cost in costs]
    style = bar_labels(values) | {"text": list(map(small_percent, values)), "textfont": {"size": 15}}
    colours = {"color": [cost.colour for cost in costs]}
    trace = bars("Cost", values, names, FAINT, orientation="h", marker=colours, hovertemplate="%{x:.4f}%", **style)
    xaxis = axis("Extra cost (% of total cost)", range=[0, 1.2 * max(*values, MIN_SHOWN_PCT)])
    chart = figure([trace], xaxis, categories(autorange="reversed", ticklabelstandoff=8), bargap=0.35)
    missing = [kind for kind in KINDS if kind not in {cost.kind for cost in costs}]
    horizons = [horizon_text(horizon_of(result)) for result in results[1:] if "risk" in result]
    caption = sentences(
        "These costs do not add up: each is measured on its own, and one can worsen or ease another.",
        "Risk aversion and limited foresight are measured with no price cap.",
        f"Investors have {horizons[0]}; the Risk view shows how much that matters." if horizons else "",
        "Limited foresight is measured on the same mix, and a better operating policy would cut its cost.",
        f"Not solved, or did not converge: {listed(missing)}." if missing else "",
    )
    rows = [{"imperfection": cost.name, "extra_cost_pct": cost.pct} for cost in costs]
    return Card(_finding(costs, not missing), caption, chart, rows=rows)
