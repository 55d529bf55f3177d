"""The cards of the page that compares pinned scenarios. Each takes the results by the names of their pins."""

from collections.abc import Mapping

from ldes_dash.cards.card import Card, DisplayOptions, Table, number, welfare_loss
from ldes_dash.cards.labels import MANY_TECHNOLOGIES, colours_of, data_label, selected_storage_name, setting_text
from ldes_dash.cards.plot import as_text, axis, bar_labels, bars, categories, figure, label, with_legend_beside
from ldes_dash.cards.units import units_of
from ldes_dash.charts.measures import MEASURES, measures_of
from ldes_dash.charts.revenue import net_per_kw, years_box
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import KINDS, plain_name
from ldes_model.results.result import Result, all_settings, drawn_years
from ldes_model.wording import counted

SCENARIO_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#7a3b94")


def _described(result: Result) -> dict[str, str]:
    """Return every setting and every technology's values as text, by their labels."""
    settings = all_settings(result)
    found = {"Weather data": data_label(result)}
    for name, setting in Scenario.settings().items():
        found[setting.label] = setting_text(setting, settings[name])
    for field, kind in KINDS.items():
        for technology in settings[field]:
            for name, setting in kind.settings().items():
                if name != "name":
                    heading = f"{plain_name(technology['name'])}: {setting.label_in_sentence}"
                    found[heading] = setting_text(setting, technology[name])
    return found


def compare_settings(named: Mapping[str, Result], display: DisplayOptions) -> Card:
    """Tabulate the settings in which the scenarios differ."""
    described = [_described(result) for result in named.values()]
    body = []
    rows = []
    for setting in dict.fromkeys(heading for each in described for heading in each):
        values = [each.get(setting, "–") for each in described]
        if len(set(values)) > 1:
            body.append([setting, *values])
            for name, value in zip(named, values, strict=True):
                rows.append({"setting": setting, "scenario": name, "value": value})
    caption = "All other settings are alike."
    if not body:
        return Card("Their settings are the same", caption)
    return Card(f"They differ in {counted(len(body), 'setting')}", caption, table=Table(["", *named], body), rows=rows)


def _selected_storage_name(named: Mapping[str, Result]) -> str:
    names = {selected_storage_name(result) for result in named.values()}
    return names.pop() if len(names) == 1 else "The selected storage"


def _with_difference(value: float | None, first: float | None, digits: int) -> str:
    if value is None or first is None:
        return number(value, digits)
    return f"{number(value, digits)}\n{number(value - first, digits, '+')}"


def compare_results(named: Mapping[str, Result], display: DisplayOptions) -> Card:
    """Tabulate each scenario's summary measures, with their differences from the first scenario's."""
    figures = {name: measures_of(result) for name, result in named.items()}
    units = units_of(*named.values())
    body = []
    for key, measure in MEASURES.items():
        first, *others = (measure.shown(each[key], display, units) for each in figures.values())
        cells = [_with_difference(value, first, measure.digits_in(units)) for value in others]
        body.append(
            [
                f"{measure.label.replace('LDES', _selected_storage_name(named))}\n{measure.unit_in(display, units)}",
                number(first, measure.digits_in(units)),
                *cells,
            ]
        )
    winner = min(named, key=lambda name: welfare_loss(named[name]["runs"]["e_cm"]))
    title = f"With a capacity market, “{winner}” loses least welfare"
    caption = "Beside each figure stands its difference from the first column."
    rows = [{"scenario": name, **each} for name, each in figures.items()]
    return Card(title, caption, table=Table(["", *named], body), rows=rows)


def compare_mixes(named: Mapping[str, Result], display: DisplayOptions) -> Card:
    """Chart each scenario's installed capacities with a capacity market."""
    built = {scenario: result["runs"]["e_cm"]["capacity_mw"] for scenario, result in named.items()}
    colours = colours_of(*named.values())
    units = units_of(*named.values())
    many = len(colours) > MANY_TECHNOLOGIES
    places = list(map(as_text, named))
    traces = []
    moved = {}
    for name, colour in colours.items():
        power = [mix.get(name, 0.0) for mix in built.values()]
        shown = list(map(units.scaled, power))
        text = bar_labels(shown, units.more_digits) if len(named) < 4 and not many else {}
        traces.append(bars(label(name), places, shown, colour, **text))
        moved[name] = max(power) - min(power)
    furthest = max(moved, key=lambda name: moved[name])
    title = f"{plain_name(furthest)} differs most, by {units.power_text(moved[furthest])}"
    rows = []
    for scenario, mix in built.items():
        rows += [{"scenario": scenario, "technology": name, "capacity_mw": mw} for name, mw in mix.items()]
    chart = figure(
        traces,
        categories(),
        axis(f"Installed capacity ({units.power})"),
        showlegend=True,
        barmode="stack" if many else "group",
    )
    if many:
        chart = with_legend_beside(chart)
    return Card(title, "With a capacity market.", chart, rows=rows, roomy=many)


def compare_revenues(named: Mapping[str, Result], display: DisplayOptions) -> Card:
    """Chart the selected storage's net revenue in each weather year, with a capacity market, for each scenario."""
    everywhere = {name: net_per_kw(result, "e_cm") for name, result in named.items()}
    yearly = {name: values for name, values in everywhere.items() if values}
    if not yearly:
        return Card(f"{_selected_storage_name(named)} is built or kept in none of these")
    traces = []
    for name, colour in zip(yearly, SCENARIO_COLOURS, strict=False):
        years = drawn_years(named[name])
        traces.append(years_box(as_text(name), as_text(name), yearly[name], years, colour, display))
    rows = []
    for name, values in yearly.items():
        for year, net in zip(drawn_years(named[name]), values, strict=True):
            rows.append({"scenario": name, **year.columns, "net_revenue_per_kw": net})
    worst = min(yearly, key=lambda name: min(yearly[name]))
    title = f"{_selected_storage_name(named)}'s worst year is in “{worst}”: {display.money(min(yearly[worst]))}/kW"
    xaxis = axis(f"Net revenue after fixed costs ({display.symbol} per kW a year)")
    chart = figure(traces, xaxis, categories(autorange="reversed"), showlegend=False)
    return Card(title, "A dot is a weather year, with a capacity market.", chart, rows=rows)
