"""Capacity credits against duration."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ldes_dash.cards.card import Card, Look, explained, number
from ldes_dash.cards.labels import colour_of
from ldes_dash.cards.plot import axis, figure, label, line, with_margins
from ldes_model.analysis import tables
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result

HOVER = "%{x:,.1f} h: %{y:.3f}"
UNDEFINED = "Capacity credits are undefined here"


def duration_axis() -> dict[str, Any]:
    ticks = [0.5, 1, 2, 4, 8, 24, 48, 100, 200, 500]
    return axis("Duration: hours of delivery at full power", type="log", tickvals=ticks, ticktext=list(map(str, ticks)))


def credit_axis() -> dict[str, Any]:
    return axis("Credit (firm MW per MW)", rangemode="tozero")


def fitted_line(name: str, fit: Mapping[str, Any], colour: str, scale: float = 1.0, **more: Any) -> dict[str, Any]:
    """Straight pieces curve on a logarithmic axis, so they are drawn through many points."""
    hours = np.union1d(np.geomspace(0.5, 500, 60), [knot for knot in fit["hours"] if 0.5 < knot < 500])
    credit = scale * np.interp(hours, fit["hours"], fit["credit"])
    return line(name, hours.round(3).tolist(), credit.round(4).tolist(), colour, hovertemplate=HOVER, **more)


def measured_dots(name: str, fit: Mapping[str, Any], colour: str) -> dict[str, Any]:
    dots = {"marker": {"color": colour, "size": 5, "opacity": 0.65}, "hovertemplate": HOVER, "showlegend": False}
    return line(f"{name}, measured", fit["points"]["hours"], fit["points"]["credit"], colour, "markers", **dots)


def baseline_marker(name: str, fit: Mapping[str, Any], colour: str, **more: Any) -> list[dict[str, Any]]:
    if fit["baseline_hours"] is None:
        return []
    marker = {"color": colour, "size": 14, "symbol": "diamond", "line": {"color": "white", "width": 1.5}}
    x, y = [fit["baseline_hours"]], [fit["baseline_credit"]]
    return [
        line(f"{name} as built", x, y, colour, "markers", marker=marker, hovertemplate=HOVER, showlegend=False) | more
    ]


def r_squared(fit: Mapping[str, Any]) -> str:
    """Rounded down, so that a close fit never reads as a perfect one."""
    return "–" if fit["r_squared"] is None else number(math.floor(1000 * fit["r_squared"]) / 1000, 3)


def _finding(result: Result) -> str:
    store = result["long_store"]
    if store is None:
        return "There is no storage to accredit"
    fit = result["credit_curves"]["stores"][store]
    if fit["baseline_hours"] is None:
        at_48 = tables.credit_at(fit, 48)
        return f"{plain_name(store)} is not built; at 48 hours it would count as {at_48:.0%} firm"
    return f"{plain_name(store)}, built to last {fit['baseline_hours']:,.0f} hours, counts as {fit['baseline_credit']:.0%} firm"


def credit_curves(result: Result, look: Look) -> Card:
    if result["credit_curves"] is None:
        return explained(result, UNDEFINED)
    traces, scale, fits = [], result["settings"]["credit_scale"], result["credit_curves"]["stores"]
    for name, fit in fits.items():
        colour, shown = colour_of(result, name), label(name)
        traces.append(measured_dots(shown, fit, colour))
        traces.append(fitted_line(shown, fit, colour))
        if scale != 1:
            traces.append(fitted_line(f"{shown} × {scale:g}", fit, colour, scale, dash="dot"))
        traces += baseline_marker(shown, fit, colour)
    generators = [f"{plain_name(name)} {credit:.2f}" for name, credit in result["credit_curves"]["generators"].items()]
    quality = [f"{plain_name(name)} {r_squared(fit)}" for name, fit in fits.items()]
    caption = f"Generators: {', '.join(generators)}."
    if fits:
        caption = (
            f"Dots are measured, lines fitted (R²: {', '.join(quality)}); ◆ is what is built with no cap. {caption}"
        )
    legend_rows = -(-len(fits) * (1 + (scale != 1)) // 3)
    chart = (
        with_margins(figure(traces, duration_axis(), credit_axis(), showlegend=True), t=10 + 24 * legend_rows)
        if fits
        else None
    )
    return Card(_finding(result), caption, chart, rows=tables.credits(result))
