"""Charts that compare emission limits and have no single-limit form. Each takes one result for each limit."""

from collections.abc import Sequence

from ldes_dash.cards.bootstrap_text import rough_without_interval
from ldes_dash.cards.bounds import duration_bounds, is_existing, nearest_duration, plotted_durations
from ldes_dash.cards.card import Card, DisplayOptions, Table, number
from ldes_dash.cards.labels import (
    DESIGNS,
    colour_of,
    has_many_technologies,
    limit_colour,
    limit_label,
    technologies,
    text_across_limits,
)
from ldes_dash.cards.plot import Panel, axis, bar_labels, bars, categories, figure, label, panels, with_legend_beside
from ldes_dash.charts.credits import (
    DEFAULT_QUOTED_HOURS,
    credit_axis,
    credit_rows,
    duration_axis,
    fitted_line,
    hours_text,
    measured_dots,
    optimal_mix_marker,
    quoted_credit,
    r_squared,
    without_credits,
)
from ldes_dash.charts.revenue import (
    net_per_kw_where_built,
    not_built,
    revenue_axis,
    spread_per_mw,
    years_box,
)
from ldes_model.analysis import tables
from ldes_model.analysis.tables.earnings import BREAK_EVEN, Spread, SpreadRow
from ldes_model.analysis.tables.mix import CapacityRow
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, drawn_years

MAX_PANELS = 3


def _optimal_mix(result: Result) -> list[CapacityRow]:
    return [row for row in tables.capacities(result) if row["run"] == "eom_voll"]


def _selected_storage_capacity(result: Result) -> list[CapacityRow]:
    return [row for row in _optimal_mix(result) if row["technology"] == result["long_store"]]


def _selected_storage_spread(result: Result) -> list[SpreadRow]:
    return [row for row in tables.net_revenue_spread(result) if row["technology"] == result["long_store"]]


def share_of_peak(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart each technology's capacity in the optimal mix, as a share of peak demand, at each emission limit."""
    shares = [{row["technology"]: row["share_of_peak_pct"] for row in _optimal_mix(result)} for result in results]
    limits = list(map(limit_label, results))
    subject = results[0]["long_store"]
    if subject is None or not any(each[subject] for each in shares):
        subject = max(shares[0], key=lambda name: abs(shares[-1][name] - shares[0][name]))
    traces = [
        bars(label(name), limits, [each[name] for each in shares], colour_of(results[0], name))
        for name in technologies(results[0])
    ]
    texts = [f"{each[subject]:.0f}%" for each in shares]
    title = f"As a share of peak demand, {plain_name(subject)} capacity is {text_across_limits(results, texts)}"
    many = has_many_technologies(results[0])
    yaxis = axis("Installed capacity (% of peak demand)")
    chart = figure(traces, categories("Emission limit"), yaxis, showlegend=True, barmode="stack" if many else "group")
    if many:
        chart = with_legend_beside(chart)
    rows = tables.across(_optimal_mix, results, "ei")
    return Card(title, "The optimal mix, with no price cap.", chart, rows=rows, roomy=many)


def duration(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the selected storage's duration in the optimal mix at each emission limit."""
    storage = results[0]["long_store"]
    if storage is None:
        return not_built(results[0])
    hours = [result["runs"]["eom_voll"]["duration_hours"].get(storage) for result in results]
    built = [result for result, each in zip(results, hours, strict=True) if each]
    if not built:
        return not_built(results[0])
    trace = bars(
        label(storage), list(map(limit_label, results)), hours, colour_of(results[0], storage), **bar_labels(hours)
    )
    texts = [hours_text(each) for each in hours if each]
    lasts = "lasts" if is_existing(results[0], storage) else "is built to last"
    title = f"{plain_name(storage)} {lasts} {text_across_limits(built, texts)}"
    chart = figure(
        [trace], categories("Emission limit"), axis("Duration: hours of delivery at full power"), bargap=0.45
    )
    caption = "Duration is deliverable energy over power capacity: discharge efficiency × MWh ÷ MW."
    shortest, longest = duration_bounds(results[0], storage)
    if shortest == longest:
        caption += " For this storage it is fixed."
    rows = tables.across(_selected_storage_capacity, results, "ei")
    return Card(title, caption, chart, rows=rows, roomy=has_many_technologies(results[0]))


def _storage_with_a_panel(result: Result) -> list[str]:
    """Return the storage technologies to draw: the selected one, then others that fit, fixed durations last."""
    names = [storage["name"] for storage in result["settings"]["stores"]]
    ranked = sorted(names, key=lambda name: (name != result["long_store"], len(plotted_durations(result, name)) == 1))
    return [name for name in names if name in ranked[:MAX_PANELS]]


def credit_curves(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart capacity credit against duration, with a panel for each storage technology and a curve for each limit."""
    storage = results[0]["long_store"]
    credited = []
    fits_by_limit = []
    for result in results:
        if result["credit_curves"]:
            credited.append(result)
            fits_by_limit.append(result["credit_curves"]["stores"])
    if not credited or storage is None:
        return without_credits(results[0])
    parts = []
    quality = []
    for name in _storage_with_a_panel(credited[0]):
        fits = [each[name] for each in fits_by_limit]
        traces = []
        for k, (result, fit) in enumerate(zip(credited, fits, strict=True)):
            limit = limit_label(result)
            colour = limit_colour(k, len(credited))
            traces.append(measured_dots(limit, fit, colour))
            traces.append(fitted_line(limit, fit, plotted_durations(result, name), colour))
            traces += optimal_mix_marker(limit, fit, colour)
        parts.append(Panel(label(name), traces, duration_axis(display), credit_axis()))
        quality.append(f"{plain_name(name)} {', '.join(map(r_squared, fits))}")
    hours = nearest_duration(credited[0], storage, DEFAULT_QUOTED_HOURS)
    quoted = [
        quoted_credit(result, each[storage], storage, hours)
        for result, each in zip(credited, fits_by_limit, strict=True)
    ]
    caption = (
        f"Dots are measured, lines fitted; ◆ is the optimal mix's. R² in the legend's order: {'; '.join(quality)}."
    )
    if len(parts) < len(fits_by_limit[0]):
        caption += " To see another technology, make it the selected storage; the CSV has them all."
    title = f"At {hours_text(hours)}, {plain_name(storage)} counts as {text_across_limits(credited, quoted)}"
    rows = tables.across(credit_rows, credited, "ei")
    card = Card(title, caption, panels(parts), rows=rows)
    return rough_without_interval(card, f"how firm {plain_name(storage)} is at every limit")


def _spread_cells(spread: Spread, display: DisplayOptions) -> list[str]:
    return [
        number(display.amount(spread["mean"] / 1000)),
        number(display.amount(spread["median"] / 1000)),
        number(spread["skew"], 1),
        number(spread["loss_years_pct"]),
        number(display.amount(spread["worst_tenth_mean"] / 1000)),
    ]


def _spread_finding(results: Sequence[Result], name: str) -> str:
    """Return the title, which says how a capacity market changes the standard deviation of yearly net revenue."""
    compared = []
    changes = []
    for result in results:
        yearly = net_per_kw_where_built(result, ("eom_voll", "e_cm"))
        deviations = {run: spread_per_mw(values)["standard_deviation"] for run, values in yearly.items()}
        uncapped = deviations.get("eom_voll")
        market = deviations.get("e_cm")
        if uncapped and market and uncapped > BREAK_EVEN:
            compared.append(result)
            changes.append(f"{abs(market / uncapped - 1):.0%} {'less' if market < uncapped else 'more'}")
    if not compared:
        return f"{name}'s yearly revenue has no spread to compare with and without a capacity market"
    return f"With a capacity market, {name}'s yearly revenue varies {text_across_limits(compared, changes)}"


def net_revenue(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the selected storage's yearly net revenue at each limit, with no price cap and with a capacity market."""
    traces = []
    body = []
    in_legend = set()
    for result in results:
        for run, values in net_per_kw_where_built(result, ("eom_voll", "e_cm")).items():
            design = DESIGNS[run]
            box = years_box(design.name, limit_label(result), values, drawn_years(result), design.colour, display)
            traces.append(box | {"offsetgroup": run, "legendgroup": run, "showlegend": run not in in_legend})
            in_legend.add(run)
            body.append(
                [f"{limit_label(result)}: {design.name.lower()}", *_spread_cells(spread_per_mw(values), display)]
            )
    storage = results[0]["long_store"]
    if storage is None or not traces:
        return not_built(results[0])
    unit = f"{display.symbol}/kW"
    header = ["", f"Mean\n{unit}", f"Median\n{unit}", "Skew", "Years of loss\n%", f"CVaR, worst 10%\n{unit}"]
    title = _spread_finding(results, plain_name(storage))
    yaxis = categories(autorange="reversed")
    chart = figure(traces, revenue_axis(display), yaxis, boxmode="group", boxgap=0.15, boxgroupgap=0.15)
    rows = tables.across(_selected_storage_spread, results, "ei")
    caption = (
        "A dot is a weather year. The title compares standard deviations. CVaR (conditional value at risk) is the mean "
        "of the worst 10% of years."
    )
    return Card(title, caption, chart, Table(header, body), rows)
