"""The chart of capacity credit against storage duration, and the axes and traces that other credit charts share.

A capacity credit is also called a de-rating factor, equivalent firm capacity (EFC) or marginal ELCC.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ldes_dash.cards.bootstrap_text import interval_ends, rough_without_interval, share_as_percent, with_interval
from ldes_dash.cards.bounds import (
    absence_phrase,
    duration_bounds,
    has_existing_plant,
    is_existing,
    nearest_duration,
    plotted_durations,
)
from ldes_dash.cards.card import Card, DisplayOptions, empty_card, number
from ldes_dash.cards.labels import colour_of, data_label, has_many_technologies, selected_storage_name
from ldes_dash.cards.plot import Axis, Trace, axis, figure, label, legend_height, line, translucent, with_margins
from ldes_model.analysis import tables
from ldes_model.analysis.bootstrap import BootstrapInterval
from ldes_model.analysis.tables.accreditation import market_credit_interval
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.credits import CreditCurves, Fit
from ldes_model.results.result import Result

HOVER = "%{x:,.1f} h: %{y:.3f}"
CREDITS_UNDEFINED = "Capacity credits are undefined here"
DEFAULT_QUOTED_HOURS = (
    48.0  # the duration at which a credit is quoted when none is built, or several results are compared
)
NO_STORAGE = "There is no storage to accredit"
# One caption on each tab that shows capacity credits ends with this.
OTHER_NAMES = "A capacity credit is also called a de-rating factor, equivalent firm capacity (EFC) or marginal ELCC."


def undefined_credits(result: Result) -> Card:
    """Return the card of a result with no marginal credits. Under another rule, its market may still have credits."""
    if result.get("credit_curves"):
        return empty_card(result, "The paper's marginal credits are undefined here, and this market uses others")
    return empty_card(result, CREDITS_UNDEFINED)


def without_credits(result: Result) -> Card:
    """Return the card that explains why a result has no storage capacity credits."""
    return undefined_credits(result) if result["long_store"] else empty_card(result, NO_STORAGE)


def quoted_hours(result: Result, storage: str) -> float:
    """Return the duration, in hours, at which a title quotes a storage technology's capacity credit.

    This is its duration in the optimal mix or, if it is not built, the nearest to 48 hours that its limits allow.
    """
    own = result["runs"]["eom_voll"]["duration_hours"][storage]
    return nearest_duration(result, storage, DEFAULT_QUOTED_HOURS) if own is None else own


def hours_text(hours: float) -> str:
    """Format a duration, such as "1 hour", "2.5 hours" or "48 hours"."""
    text = number(hours, 1 if hours < 10 else 0).removesuffix(".0")
    return "1 hour" if text == "1" else f"{text} hours"


def duration_axis(display: DisplayOptions) -> Axis:
    """Return the axis of storage duration, which is logarithmic unless the display options ask for a linear one."""
    title = "Duration: hours of delivery at full power"
    if display.linear_hours:
        return axis(title, rangemode="tozero")
    ticks = [0.5, 1, 2, 4, 8, 24, 48, 100, 200, 500]
    return axis(title, type="log", tickvals=ticks, ticktext=list(map(str, ticks)))


def credit_axis() -> Axis:
    """Return the axis of capacity credit, in firm MW per MW installed."""
    return axis("Capacity credit (firm MW per MW)", rangemode="tozero")


def credit_line(name: str, hours: Sequence[float], credit: Sequence[float], colour: str, **more: Any) -> Trace:
    """Return a line of capacity credit against duration, or a dot if there is only one duration."""
    mode = "lines" if len(hours) > 1 else "markers"
    return line(name, hours, credit, colour, mode, hovertemplate=HOVER, **more)


def fitted_line(name: str, fit: Fit, drawn: Sequence[float], colour: str, scale: float = 1.0, **more: Any) -> Trace:
    """Return the line of a piecewise-linear credit curve.

    Parameters
    ----------
    name
        The line's name in the legend.
    fit
        The curve's breakpoints.
    drawn
        Ascending durations, in hours, at which to evaluate the curve. Many are needed, because a straight segment is
        curved on a logarithmic axis.
    colour
        A CSS colour.
    scale
        The credit scaling, which multiplies the whole curve.
    **more
        Further options for `line`.

    Returns
    -------
    Trace
        A line through those durations and the breakpoints between them.
    """
    hours = np.union1d(drawn, [knot for knot in fit["hours"] if drawn[0] < knot < drawn[-1]])
    credit = scale * np.interp(hours, fit["hours"], fit["credit"])
    return credit_line(name, hours.round(3).tolist(), credit.round(4).tolist(), colour, **more)


def measured_dots(name: str, fit: Fit, colour: str) -> Trace:
    """Return the credits that a curve was fitted to, as dots."""
    dots = {"marker": {"color": colour, "size": 5, "opacity": 0.65}, "hovertemplate": HOVER, "showlegend": False}
    return line(f"{name}, measured", fit["points"]["hours"], fit["points"]["credit"], colour, "markers", **dots)


def optimal_mix_marker(name: str, fit: Fit, colour: str) -> list[Trace]:
    """Return a diamond at the storage's duration and credit in the optimal mix, or no trace if it is not built."""
    if fit["baseline_hours"] is None:
        return []
    marker = {"color": colour, "size": 14, "symbol": "diamond", "line": {"color": "white", "width": 1.5}}
    x = [fit["baseline_hours"]]
    y = [fit["baseline_credit"]]
    return [line(f"{name} as built", x, y, colour, "markers", marker=marker, hovertemplate=HOVER, showlegend=False)]


def shaded_interval(
    result: Result, storage: str, range_at: Callable[[Result, str, float], BootstrapInterval | None]
) -> list[Trace]:
    """Return the traces that shade the 90% bootstrap interval of a storage technology's capacity credit.

    `range_at` gives the interval at a duration in hours. There are no traces if it gives none, and there is one
    whisker in place of a band if the duration is fixed.
    """
    name = label(storage)
    colour = colour_of(result, storage)
    hours = plotted_durations(result, storage, 40)
    ranges = [found for each in hours if (found := range_at(result, storage, each))]
    if not ranges:
        return []
    if len(hours) == 1:
        whisker = {"line": {"color": translucent(colour, 0.3), "width": 8}, "showlegend": False, "hoverinfo": "skip"}
        return [
            line(f"{name}, 90% interval", [hours[0], hours[0]], list(ranges[0]), colour, legendgroup=name, **whisker)
        ]
    edge = {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip", "legendgroup": name}
    fill = {"fill": "tonexty", "fillcolor": translucent(colour, 0.16)}
    return [
        line(f"{name}, 5th percentile", hours, [round(found.low, 4) for found in ranges], colour, **edge),
        line(f"{name}, 95th percentile", hours, [round(found.high, 4) for found in ranges], colour, **fill, **edge),
    ]


def r_squared(fit: Fit) -> str:
    """Format a fit's R², rounded down so that a close fit never reads as a perfect one."""
    return "–" if fit["r_squared"] is None else number(math.floor(1000 * fit["r_squared"]) / 1000, 3)


def quoted_credit(result: Result, fit: Fit, storage: str, hours: float) -> str:
    """Return the market's credit at a duration in words, with its 90% interval unless a de-rating table sets it."""
    credit = tables.credit_at(fit, hours)
    if result["settings"]["accreditation"] == "table":
        return f"{share_as_percent(credit)} firm (set by the table)"
    return with_interval(credit, market_credit_interval(result, storage, hours), share_as_percent, "firm")


def curve_points(result: Result) -> tables.Rows:
    """Return the breakpoints of the market's credit curves, as the download of a result with no marginal credits."""
    curves = result["credit_curves"]
    assert curves is not None
    rows: list[dict[str, Any]] = []
    for name, credit in curves["generators"].items():
        rows.append({"technology": name, "hours": None, "credit_in_market": credit})
    for name, fit in curves["stores"].items():
        for hours, credit in zip(fit["hours"], fit["credit"], strict=True):
            rows.append({"technology": name, "hours": hours, "credit_in_market": credit})
    return rows


def _factors_in_market(result: Result, curves: CreditCurves) -> tables.Rows:
    """Tabulate the adequacy study's factors that the market takes, in the columns of `tables.credits`."""
    units: list[tuple[str, float | None, float, float]] = []
    for name, credit in curves["generators"].items():
        units.append((name, None, credit, credit))
    for name, fit in curves["stores"].items():
        for hours, credit in zip(fit["points"]["hours"], fit["points"]["credit"], strict=True):
            units.append((name, hours, credit, tables.credit_at(fit, hours)))
    rows = []
    for name, duration, credit, in_market in units:
        low, high = market_credit_interval(result, name, duration) or (None, None)
        band = {"band_low": low, "band_high": high}
        rows.append({"technology": name, "hours": duration, "credit": credit, **band, "credit_in_market": in_market})
    return rows


def credit_rows(result: Result) -> tables.Rows:
    """Return the download of a chart of the market's credits: what was measured, beside what the market uses."""
    curves = result["credit_curves"]
    if curves and result["settings"]["accreditation"] == "adequacy":
        return _factors_in_market(result, curves)
    return tables.credits(result) or (curve_points(result) if curves else [])


def _finding(result: Result, curves: CreditCurves) -> str:
    storage = result["long_store"]
    if storage is None:
        return NO_STORAGE
    fit = curves["stores"][storage]
    hours = quoted_hours(result, storage)
    credit = quoted_credit(result, fit, storage, hours)
    if fit["baseline_hours"] is None:
        return f"{plain_name(storage)} {absence_phrase(result, storage)}; at {hours_text(hours)} it would count as {credit}"
    lasting = "which lasts" if is_existing(result, storage) else "built to last"
    return f"{plain_name(storage)}, {lasting} {hours_text(hours)}, counts as {credit}"


def _generator_credit(result: Result, name: str, credit: float) -> str:
    text = f"{plain_name(name)} {share_as_percent(credit)}"
    found = market_credit_interval(result, name)
    if found is None or share_as_percent(found.low) == share_as_percent(found.high):
        return text
    return f"{text} ({interval_ends(found, share_as_percent)})"


def _caption(result: Result, curves: CreditCurves) -> str:
    generators = "; ".join(_generator_credit(result, name, credit) for name, credit in curves["generators"].items())
    if not curves["stores"]:
        return f"Generators: {generators}."
    fits = {name: fit for name, fit in curves["stores"].items() if len(fit["points"]["hours"]) > 1}
    key = "Dots are measured"
    if result["settings"]["accreditation"] == "table":
        key = "Dots are the de-rating table's"
    if result["settings"]["accreditation"] == "adequacy":
        key = "Dots are the adequacy study's factors"
    if fits:
        key += f", lines fitted (R²: {', '.join(f'{plain_name(name)} {r_squared(fit)}' for name, fit in fits.items())})"
    key += f"; ◆ is {'kept or built' if has_existing_plant(result) else 'built'} with no price cap"
    if result["long_store"] and market_credit_interval(result, result["long_store"]):
        key += f"; shaded is {selected_storage_name(result)}'s 90% bootstrap interval"
    if any(duration_bounds(result, name) != (0, math.inf) for name in curves["stores"]):
        key += ". Storage has credits only within its duration limits"
    return f"{key}. Generators: {generators}."


def credit_curves(result: Result, display: DisplayOptions) -> Card:
    """Chart the capacity credit that the market gives each storage technology, against its duration."""
    curves = result["credit_curves"]
    if curves is None:
        return empty_card(result, CREDITS_UNDEFINED)
    scale = result["settings"]["credit_scale"]
    has_few_curves = len(curves["stores"]) <= 2
    traces = []
    for name, fit in curves["stores"].items():
        colour = colour_of(result, name)
        shown = label(name)
        hours = plotted_durations(result, name)
        if name == result["long_store"]:
            traces += shaded_interval(result, name, market_credit_interval)
        traces.append(measured_dots(shown, fit, colour))
        traces.append(fitted_line(shown, fit, hours, colour))
        if scale != 1:
            traces.append(
                fitted_line(f"{shown} × {scale:g}", fit, hours, colour, scale, dash="dot", showlegend=has_few_curves)
            )
        traces += optimal_mix_marker(shown, fit, colour)
    chart = None
    if traces:
        chart = figure(traces, duration_axis(display), credit_axis(), showlegend=True)
        chart = with_margins(chart, t=10 + legend_height(traces))
    caption = _caption(result, curves)
    if scale != 1 and not has_few_curves:
        caption += f" Dotted lines are scaled by {scale:g}."
    caption += f" {OTHER_NAMES}"
    card = Card(_finding(result, curves), caption, chart, rows=credit_rows(result), roomy=has_many_technologies(result))
    return rough_without_interval(card, f"how firm {selected_storage_name(result)} is")


def credit_on_more_years(result: Result, display: DisplayOptions) -> str:
    """Return a sentence with the credit and the capacity price of a result on longer weather, or "" with no credit."""
    curves = result["credit_curves"]
    if curves is None or result["long_store"] is None:
        return ""
    price = display.money(result["runs"]["e_cm"]["capacity_price"] / 1000)
    return f"On {data_label(result)}, {_finding(result, curves)}, and the capacity price is {price}/kW."
