"""The look that all charts share."""

import html
from collections.abc import Sequence
from typing import Any

from ldes_dash.figures.card import Figure
from ldes_model.inputs.technologies import plain_name

INK, FAINT, GRID = "#1c2733", "#66758a", "#e3e8ee"
FONT = "'Source Sans 3', system-ui, sans-serif"


def as_text(text: str) -> str:
    """Plotly reads labels as a subset of HTML, and `%{...}` in them as a template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def label(technology: str) -> str:
    return as_text(plain_name(technology))


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    base = {"gridcolor": GRID, "zerolinecolor": FAINT, "zerolinewidth": 1, "automargin": True, "fixedrange": True}
    return {**base, "title": {"text": title, "standoff": 8, "font": {"size": 14}}, **more}


def categories(title: str = "", **more: Any) -> dict[str, Any]:
    return axis(title, type="category", showgrid=False, **more)


def figure(traces: Sequence[dict[str, Any]], xaxis: dict[str, Any], yaxis: dict[str, Any], **more: Any) -> Figure:
    layout = {
        "font": {"family": FONT, "size": 14, "color": INK},
        "margin": {"l": 58, "r": 14, "t": 34, "b": 48},
        "legend": {
            "orientation": "h",
            "xref": "container",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hoverlabel": {"namelength": -1},
        "xaxis": xaxis,
        "yaxis": yaxis,
    }
    return {"data": list(traces), "layout": layout | more}


def bars(name: str, x: Sequence[Any], y: Sequence[Any], colour: str, **more: Any) -> dict[str, Any]:
    trace = {"type": "bar", "name": name, "x": list(x), "y": list(y), "marker": {"color": colour}}
    return trace | {"hovertemplate": "%{y:,.2~f}"} | more


def line(
    name: str, x: Sequence[Any], y: Sequence[Any], colour: str, mode: str = "lines", **more: Any
) -> dict[str, Any]:
    style = {
        "line": {"color": colour, "width": 2.5, "dash": more.pop("dash", "solid")},
        "marker": {"color": colour, "size": 7},
    }
    return {"type": "scatter", "mode": mode, "name": name, "x": list(x), "y": list(y), **style} | more
