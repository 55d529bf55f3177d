"""The chart of cost recovery: how much of its fixed cost each technology earns, with and without the price cap."""

from collections.abc import Mapping, Sequence

from ldes_dash.cards.bootstrap_text import percent, rough_without_interval, with_interval
from ldes_dash.cards.bounds import absence_phrase
from ldes_dash.cards.card import Card, DisplayOptions, Figure
from ldes_dash.cards.labels import DESIGNS, has_many_technologies, joined, limit_label, technologies, text_across_limits
from ldes_dash.cards.plot import (
    GRID,
    Axis,
    Panel,
    Trace,
    axis,
    bars,
    categories,
    figure,
    label,
    panels,
)
from ldes_model.analysis import tables
from ldes_model.analysis.tables.earnings import missing_money_interval, missing_money_pct
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

COLOURS = {
    "Earned below the cap": "#8fb8d8",
    "Earned at or above the cap": "#24527a",
    "Missing": "#e8a33d",
    "Needs support even with no price cap": "#a68b8b",
}
COMPARED: Mapping[RunName, str] = {run: DESIGNS[run].name for run in ("eom_voll", "eom_pc_opt_mix")}
MAX_DRAWN_PCT = 300  # old plant with little fixed O&M can earn it many times over

Place = tuple[str, RunName]


def _shares(result: Result) -> dict[Place, list[float]]:
    """Return the parts of each bar in % of fixed cost, in the order of `COLOURS`, by technology and run.

    They sum to 100, or to more where a capacity limit gives a rent.
    """
    support = {row["technology"]: row["support"] for row in tables.fleet(result) if row["run"] == "eom_voll"}
    shares = {}
    for row in tables.cost_recovery(result):
        name = row["technology"]
        if row["run"] not in COMPARED:
            continue
        taken = missing_money_pct(result, name) if row["run"] == "eom_pc_opt_mix" else None
        lacking = 100 * support[name] / row["fixed_cost"]
        shares[name, row["run"]] = [row["below_cap_pct"], row["at_or_above_cap_pct"], taken or 0.0, lacking]
    return shares


def _recovery_bars(result: Result, places: Sequence[Place], horizontal: bool) -> list[Trace]:
    found = _shares(result)
    names = [label(name) for name, _ in places]
    ticks = names if has_many_technologies(result) else [names, [COMPARED[run] for _, run in places]]
    inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    traces = []
    for part, (name, colour) in enumerate(COLOURS.items()):
        shares = [found[place][part] if place in found else 0.0 for place in places]
        if name.startswith("Needs") and not any(shares):
            continue
        text = [f"{share:.0f}" if share >= 9 else "" for share in shares]
        trace = bars(name, ticks, shares, colour, text=text, **inside)
        if horizontal:
            trace |= {"x": shares, "y": ticks, "orientation": "h", "hovertemplate": "%{x:.1f}%"}
        traces.append(trace)
    return traces


def _places(results: Sequence[Result]) -> list[Place]:
    """Return the technology and the run of each bar to draw.

    With many technologies there is room only for the capped run's bar, whose total equals the uncapped one's.
    """
    runs: list[RunName] = ["eom_pc_opt_mix"] if has_many_technologies(results[0]) else list(COMPARED)
    found = {place for result in results for place in _shares(result)}
    return [(name, run) for name in technologies(results[0]) for run in runs if (name, run) in found]


def _longest_bars(results: Sequence[Result]) -> dict[str, float]:
    """Return the length of each technology's longest bar, in % of fixed cost."""
    longest: dict[str, float] = {}
    for result in results:
        for (name, _), shares in _shares(result).items():
            longest[name] = max(longest.get(name, 0.0), sum(share for share in shares if share > 0))
    return longest


def _share_axis(title: str, results: Sequence[Result]) -> Axis:
    if max(_longest_bars(results).values()) > MAX_DRAWN_PCT:
        losses = [sum(min(share, 0) for share in shares) for result in results for shares in _shares(result).values()]
        return axis(title, range=[min(losses), MAX_DRAWN_PCT])
    return axis(title)


def _recovery_figure(results: Sequence[Result]) -> Figure:
    places = _places(results)
    many = has_many_technologies(results[0])
    names = (
        categories(dtick=1, ticklabelstandoff=7)
        if many
        else axis(showgrid=False, type="multicategory", dividercolor=GRID)
    )
    if len(results) == 1:
        traces = _recovery_bars(results[0], places, horizontal=many)
        shares = _share_axis("Share of yearly fixed cost (%)", results)
        if many:
            return figure(traces, shares, names | {"autorange": "reversed"}, barmode="relative")
        return figure(traces, names, shares, barmode="relative")
    parts = []
    for k, result in enumerate(results):
        traces = _recovery_bars(result, places, horizontal=True)
        yaxis = names | {"autorange": "reversed", "tickfont": {"size": 12}, "visible": k == 0}
        parts.append(Panel(limit_label(result), traces, _share_axis("Share of fixed cost (%)", results), yaxis))
    return panels(parts, gap=0.025, barmode="relative")


def _missing_in_words(result: Result, technology: str) -> str:
    share = missing_money_pct(result, technology)
    if share is None:
        return f"nothing (it {absence_phrase(result, technology)})"
    if round(share) < 0:
        return f"nothing (it gains {percent(-share)})"
    if result["settings"]["price_cap"] >= result["settings"]["voll"]:
        return "nothing (the cap is at VOLL)"
    return with_interval(share, missing_money_interval(result, technology), percent, "of its costs")


def _subjects(results: Sequence[Result]) -> list[str]:
    """Return the technologies whose missing money the card quotes.

    They are the selected storage and the reference unit, where built. If neither is, it is the technology that loses
    the largest share of its fixed cost to the cap.
    """
    built = [name for result in results for name in technologies(result) if missing_money_pct(result, name) is not None]
    hardest_hit = sorted(built, key=lambda name: missing_money_pct(results[0], name) or 0.0, reverse=True)
    wanted = (results[0]["long_store"], results[0]["settings"]["reference"])
    return [name for name in wanted if name and name in built] or hardest_hit[:1]


def _taken(results: Sequence[Result], technology: str) -> str:
    shares = [_missing_in_words(result, technology) for result in results]
    return f"The price cap takes revenue from {plain_name(technology)} worth {text_across_limits(results, shares)}"


def _bounds_caption(results: Sequence[Result]) -> str:
    """Return the caption's sentences on rents, on bars that are cut off, and on technologies with no fixed cost."""
    longest = _longest_bars(results)
    optimal = [row for result in results for row in tables.fleet(result) if row["run"] == "eom_voll"]
    text = ""
    if any(row["rent"] for row in optimal if row["technology"] in longest):
        text += " With no price cap, what passes 100% is a rent, earned at a capacity limit."
    cut = [f"{plain_name(name)} reaches {percent(share)}" for name, share in longest.items() if share > MAX_DRAWN_PCT]
    if cut:
        text += f" Bars are cut off at {MAX_DRAWN_PCT}%: {joined(cut)}."
    present = dict.fromkeys(name for result in results for name in result["runs"]["eom_voll"]["revenues"])
    free = [plain_name(name) for name in present if name not in longest]
    if free:
        text += f" With no fixed cost to recover, and so no bar: {joined(free)}."
    return text


def cost_recovery(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart each technology's earnings and missing money as shares of its fixed cost, at each emission limit given."""
    subjects = _subjects(results)
    if not subjects:
        return Card("Nothing in the optimal mix has a fixed cost to recover")
    title, *others = [_taken(results, name) for name in subjects]
    shown = "under the cap" if has_many_technologies(results[0]) else "with and without the cap"
    caption = "".join(f"{other}. " for other in others) + (
        f"This is the optimal mix, run {shown}. It is not rebuilt for resampled weather years, so a 90% bootstrap "
        "interval can pass 100%. Storage books what it discharges at the average cost of the energy that it holds."
    )
    rows = tables.across(tables.cost_recovery, results, "ei")
    card = Card(
        title,
        caption + _bounds_caption(results),
        _recovery_figure(results),
        rows=rows,
        roomy=has_many_technologies(results[0]),
    )
    where = " at every limit" if len(results) > 1 else ""
    return rough_without_interval(card, f"how much the price cap takes from {plain_name(subjects[0])}{where}")
