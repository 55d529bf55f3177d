"""Builds plotly figures as plain dicts, in the style that all charts share."""

import html
import math
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from ldes_dash.cards.card import Figure, number
from ldes_model.inputs.technologies import plain_name

INK = "#1c2733"
FAINT = "#66758a"
GRID = "#e3e8ee"
FONT = "'Source Sans 3', system-ui, sans-serif"
# Widths, in pixels.
LEGEND_WIDTH = 410
LEGEND_KEY = 45
LETTER = 7
LEGEND_ABOVE = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"}

Trace = dict[str, Any]
Axis = dict[str, Any]


def plotly_script() -> Path:
    """Return the path of the plotly.js that the plotly package carries."""
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


def as_text(text: str) -> str:
    """Escape a label, since plotly reads it as a subset of HTML, and `%{...}` in it as a template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def label(technology: str) -> str:
    """Return a technology's display name, escaped for plotly."""
    return as_text(plain_name(technology))


def axis(title: str = "", **more: Any) -> Axis:
    """Return an axis in the shared style. `more` adds or overrides plotly attributes."""
    base = {"gridcolor": GRID, "zerolinecolor": FAINT, "zerolinewidth": 1, "automargin": True, "fixedrange": True}
    return {**base, "title": {"text": title, "standoff": 8, "font": {"size": 14}}, **more}


def categories(title: str = "", **more: Any) -> Axis:
    """Return an axis of categories, with no grid."""
    return axis(title, type="category", showgrid=False, **more)


def figure(traces: Sequence[Trace], xaxis: Axis, yaxis: Axis, **more: Any) -> Figure:
    """Return a figure in the shared style. `more` adds or overrides attributes of its layout."""
    layout = {
        "font": {"family": FONT, "size": 14, "color": INK},
        "margin": {"l": 58, "r": 14, "t": 34, "b": 48},
        "legend": dict(LEGEND_ABOVE),
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hoverlabel": {"namelength": -1},
        "xaxis": xaxis,
        "yaxis": yaxis,
    }
    return {"data": list(traces), "layout": layout | more}


def with_margins(chart: Figure, **margin: int) -> Figure:
    """Return the figure with fixed margins, in pixels.

    That spares plotly a second pass, which matters for the charts that the sliders redraw most.
    """
    layout = chart["layout"]
    axes = {name: layout[name] | {"automargin": False} for name in ("xaxis", "yaxis")}
    fixed = layout["margin"] | margin | {"autoexpand": False}
    return chart | {"layout": layout | axes | {"margin": fixed}}


def with_legend_beside(chart: Figure) -> Figure:
    """Return the figure with its legend on the right, since a legend of many technologies above leaves no room."""
    layout = chart["layout"]
    legend = {"x": 1.02, "y": 1, "traceorder": "reversed", "font": {"size": 12}}
    return chart | {"layout": layout | {"legend": legend, "margin": layout["margin"] | {"t": 8}}}


def legend_height(traces: Sequence[Trace]) -> int:
    """Estimate the legend's height in pixels, on a card of half the page's width.

    Plotly makes every column as wide as the longest name.
    """
    names = [trace["name"] for trace in traces if trace.get("showlegend", True)]
    column = LEGEND_KEY + LETTER * max(map(len, names))
    to_a_row = min(max(LEGEND_WIDTH // column, 1), 3)
    return 24 * math.ceil(len(names) / to_a_row)


def bars(name: str, x: Sequence[Any], y: Sequence[Any], colour: str, **more: Any) -> Trace:
    """Return a bar trace. `more` adds or overrides plotly attributes."""
    trace = {"type": "bar", "name": name, "x": list(x), "y": list(y), "marker": {"color": colour}}
    return trace | {"hovertemplate": "%{y:,.2~f}"} | more


def line(name: str, x: Sequence[Any], y: Sequence[Any], colour: str, mode: str = "lines", /, **more: Any) -> Trace:
    """Return a line or marker trace. `more` may hold `dash`, and adds or overrides plotly attributes."""
    style = {
        "line": {"color": colour, "width": 2.5, "dash": more.pop("dash", "solid")},
        "marker": {"color": colour, "size": 7},
    }
    return {"type": "scatter", "mode": mode, "name": name, "x": list(x), "y": list(y), **style} | more


def axis_suffix(index: int) -> str:
    """Return the suffix of the axes of the panel at `index`. Plotly calls them x, x2, x3 and so on."""
    return "" if index == 0 else str(index + 1)


class Panel(NamedTuple):
    """One of several charts that stand side by side in a figure."""

    heading: str
    traces: Sequence[Trace]
    xaxis: Axis
    yaxis: Axis


def panels(parts: Sequence[Panel], gap: float = 0.07, **more: Any) -> Figure:
    """Return a figure of panels side by side under one legend, in which each name stands once.

    `gap` is the space between panels, as a share of the width.
    """
    width = (1 + gap) / len(parts)
    on_paper = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom", "showarrow": False}
    traces = []
    axes = {}
    headings = []
    named = set()
    for k, panel in enumerate(parts):
        suffix = axis_suffix(k)
        left = k * width
        right = min((k + 1) * width - gap, 1.0)
        axes[f"xaxis{suffix}"] = panel.xaxis | {"domain": [left, right], "anchor": f"y{suffix}"}
        axes[f"yaxis{suffix}"] = panel.yaxis | {"domain": [0, 0.91], "anchor": f"x{suffix}"}
        headings.append({"text": f"<b>{panel.heading}</b>", "x": (left + right) / 2, "y": 0.91, **on_paper})
        for trace in panel.traces:
            in_legend = trace.get("showlegend", True) and trace["name"] not in named
            placed = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": in_legend}
            traces.append({"legendgroup": trace["name"]} | trace | placed)
            named.add(trace["name"])
    return figure(traces, axes.pop("xaxis"), axes.pop("yaxis"), annotations=headings, **axes, **more)


def bar_labels(values: Sequence[float | None], digits: int = 0) -> dict[str, Any]:
    """Return the trace attributes that write each bar's value at its end."""
    text = ["" if value is None else number(value, digits) for value in values]
    return {
        "text": text,
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "none",
        "textfont": {"size": 13},
    }


def translucent(colour: str, opacity: float) -> str:
    """Return a hex colour as a translucent rgba one."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"
