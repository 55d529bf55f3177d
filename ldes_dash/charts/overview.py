"""Many scenarios at a glance: their headline figures, as a heat map or side by side."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ldes_dash.cards.card import Card, Look, Table, number
from ldes_dash.cards.labels import colour_of, data_label, setting_text, technologies
from ldes_dash.cards.plot import as_text, axis, bars, categories, figure, label, labelled
from ldes_dash.charts.headlines import missing_money_pct
from ldes_dash.charts.revenue import net_per_kw, years_box
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import KINDS, plain_name
from ldes_model.study.assemble import Result

HEAT = [[0, "#f3f8fc"], [0.5, "#7fb5da"], [1, "#0b3c5d"]]
SIDE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#7a3b94")


class Measure(NamedTuple):
    label: str
    unit: str  # a $ in it marks money
    digits: int
    read: Callable[[Result], float | None]

    def unit_in(self, look: Look) -> str:
        return self.unit.replace("$", look.symbol)

    def shown(self, value: float | None, look: Look) -> float | None:
        return value if value is None or "$" not in self.unit else look.amount(value)


MEASURES: Mapping[str, Measure] = {
    "missing_money": Measure("LDES's missing money", "% of cost", 0, missing_money_pct),
    "capacity_price": Measure("Capacity price", "$/kW a year", 0, lambda r: r["runs"]["e_cm"]["capacity_price"] / 1000),
    "loss_alone": Measure(
        "Welfare loss, cap alone", "% of cost", 2, lambda r: -r["runs"]["eom_pc"]["welfare_loss_pct"]
    ),
    "loss_market": Measure(
        "Welfare loss, with market", "% of cost", 3, lambda r: -r["runs"]["e_cm"]["welfare_loss_pct"]
    ),
    "unserved": Measure("Unserved, with market", "% of demand", 4, lambda r: r["runs"]["e_cm"]["eue_pct"]),
    "ldes_mw": Measure("LDES, with market", "MW", 1, lambda r: r["runs"]["e_cm"]["capacity_mw"].get(r["long_store"])),
    "mean_price": Measure("Energy price, with market", "$/MWh", 0, lambda r: r["runs"]["e_cm"]["mean_price"]),
}


def measures_of(result: Result) -> dict[str, float | None]:
    return {name: measure.read(result) for name, measure in MEASURES.items()}


class Cell(NamedTuple):
    x: float
    y: float
    value: float | None
    link: str


def heat_map(cells: Sequence[Cell], across: str, down: str, measure: Measure, look: Look) -> Card:
    """Only what is stored is drawn: a gap stays a gap."""
    settings, found = Scenario.settings(), {(cell.x, cell.y): cell for cell in cells if cell.value is not None}
    if not found:
        return Card(
            "Nothing is stored for these settings", "Move the other two sliders to marked values, or solve a sweep."
        )
    xs, ys = (sorted({place[k] for place in found}) for k in (0, 1))
    z = [[measure.shown(found[x, y].value, look) if (x, y) in found else None for x in xs] for y in ys]
    trace = {
        "type": "heatmap", "x": list(map(plain, xs)), "y": list(map(plain, ys)), "z": z, "colorscale": HEAT, "xgap": 3, "ygap": 3,
        "text": [["" if value is None else number(value, measure.digits) for value in row] for row in z], "texttemplate": "%{text}",
        "customdata": [[found[x, y].link if (x, y) in found else "" for x in xs] for y in ys], "textfont": {"size": 16},
        "hovertemplate": "Open this scenario<extra></extra>", "hoverongaps": False, "showscale": False,
    }  # fmt: skip
    axes = [
        categories(f"{settings[name].label} ({getattr(settings[name], 'unit', '') or '×'})") for name in (across, down)
    ]
    values = [value for row in z for value in row if value is not None]
    low, high = (number(end(values), measure.digits) for end in (min, max))
    title = f"{measure.label}: from {low} to {high} ({measure.unit_in(look)})"
    chart = figure([trace], *axes, margin={"l": 58, "r": 14, "t": 6, "b": 48})
    rows = [{across: cell.x, down: cell.y, f"{measure.label} ({measure.unit})": cell.value} for cell in found.values()]
    return Card(title, "The other settings are those on the left. Click a cell to open its scenario.", chart, rows=rows)


def _described(result: Result) -> dict[str, str]:
    settings, declared = result["settings"], Scenario.settings()
    found = {"Weather data": data_label(result)} | {
        each.label: setting_text(each, settings[name]) for name, each in declared.items()
    }
    for field, kind in KINDS.items():
        for technology in settings[field]:
            entries = ((each, technology[name]) for name, each in kind.settings().items() if name != "name")
            found |= {
                f"{plain_name(technology['name'])}: {each.label.lower()}": setting_text(each, value)
                for each, value in entries
            }
    return found


def settings_apart(named: Mapping[str, Result], look: Look) -> Card:
    described = [_described(result) for result in named.values()]
    table = [
        [name, *(each.get(name, "–") for each in described)]
        for name in dict.fromkeys(n for each in described for n in each)
    ]
    body = [row for row in table if len(set(row[1:])) > 1]
    title = f"They differ in {len(body)} setting{'s' * (len(body) != 1)}" if body else "Their settings are the same"
    rows = [
        {"setting": row[0], "scenario": name, "value": value}
        for row in body
        for name, value in zip(named, row[1:], strict=True)
    ]
    return Card(title, "All other settings are alike.", table=Table(["", *named], body) if body else None, rows=rows)


def results_apart(named: Mapping[str, Result], look: Look) -> Card:
    body, figures = [], {name: measures_of(result) for name, result in named.items()}
    for key, measure in MEASURES.items():
        first, *others = (measure.shown(each[key], look) for each in figures.values())
        apart = [
            "" if first is None or value is None else f"\n{number(value - first, measure.digits, '+')}"
            for value in others
        ]
        cells = (number(value, measure.digits) + change for value, change in zip(others, apart, strict=True))
        body.append([f"{measure.label}\n{measure.unit_in(look)}", number(first, measure.digits), *cells])
    losses = {name: each["loss_market"] or 0.0 for name, each in figures.items()}
    title = f"With a capacity market, “{min(losses, key=lambda name: losses[name])}” loses least welfare"
    rows = [{"scenario": name, **each} for name, each in figures.items()]
    return Card(
        title,
        "Beside each figure stands its difference from the first column.",
        table=Table(["", *named], body),
        rows=rows,
    )


def mixes_apart(named: Mapping[str, Result], look: Look) -> Card:
    owners, places = (
        {name: result for result in named.values() for name in technologies(result)},
        list(map(as_text, named)),
    )
    built, traces = [result["runs"]["e_cm"]["capacity_mw"] for result in named.values()], []
    for name, owner in owners.items():
        power = [each.get(name, 0.0) for each in built]
        traces.append(
            bars(label(name), places, power, colour_of(owner, name), **labelled(power) if len(named) < 4 else {})
        )
    moved = {
        name: max(each.get(name, 0) for each in built) - min(each.get(name, 0) for each in built) for name in owners
    }
    most = max(moved, key=lambda name: moved[name])
    rows = [
        {"scenario": scenario, "technology": name, "capacity_mw": mw}
        for scenario, each in zip(named, built, strict=True)
        for name, mw in each.items()
    ]
    chart = figure(traces, categories(), axis("Installed power (MW)"), showlegend=True)
    return Card(
        f"{plain_name(most)} differs most, by {moved[most]:,.1f} MW",
        "With the cap and a capacity market.",
        chart,
        rows=rows,
    )


def revenues_apart(named: Mapping[str, Result], look: Look) -> Card:
    yearly = {name: values for name, result in named.items() if (values := net_per_kw(result, "e_cm"))}
    if not yearly:
        return Card("LDES is built in none of these")
    traces: list[dict[str, Any]] = [
        years_box(as_text(name), as_text(name), values, named[name]["years"], colour, look)
        for (name, values), colour in zip(yearly.items(), SIDE_COLOURS, strict=False)
    ]
    worst = min(yearly, key=lambda name: min(yearly[name]))
    rows = [
        {"scenario": name, "year": year, "net_revenue_per_kw": net}
        for name in yearly
        for year, net in zip(named[name]["years"], yearly[name], strict=True)
    ]
    chart = figure(
        traces,
        axis(f"LDES net revenue ({look.symbol} per kW a year)"),
        categories(autorange="reversed"),
        showlegend=False,
    )
    return Card(
        f"LDES's worst year is in “{worst}”: {look.money(min(yearly[worst]))}/kW",
        "A dot is a weather year, with a capacity market.",
        chart,
        rows=rows,
    )
