"""The look that all charts share."""

import html
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from ldes_dash.cards.card import Figure, number
from ldes_model.inputs.technologies import plain_name

INK, FAINT, GRID = "#1c2733", "#66758a", "#e3e8ee"
FONT = "'Source Sans 3', system-ui, sans-serif"


def plotly_script() -> Path:
    """The plotly.js that the plotly package carries."""
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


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


def with_margins(chart: Figure, **margin: int) -> Figure:
    """Fixed margins spare plotly a second pass, which matters for the charts that the sliders redraw most."""
    layout = chart["layout"]
    axes = {name: layout[name] | {"automargin": False} for name in ("xaxis", "yaxis")}
    return chart | {"layout": layout | axes | {"margin": layout["margin"] | margin | {"autoexpand": False}}}


def bars(name: str, x: Sequence[Any], y: Sequence[Any], colour: str, **more: Any) -> dict[str, Any]:
    trace = {"type": "bar", "name": name, "x": list(x), "y": list(y), "marker": {"color": colour}}
    return trace | {"hovertemplate": "%{y:,.2~f}"} | more


def line(
    name: str, x: Sequence[Any], y: Sequence[Any], colour: str, mode: str = "lines", /, **more: Any
) -> dict[str, Any]:
    style = {
        "line": {"color": colour, "width": 2.5, "dash": more.pop("dash", "solid")},
        "marker": {"color": colour, "size": 7},
    }
    return {"type": "scatter", "mode": mode, "name": name, "x": list(x), "y": list(y), **style} | more


Panel = tuple[str, Sequence[dict[str, Any]], dict[str, Any], dict[str, Any]]  # heading, traces, x axis, y axis


def panels(parts: Sequence[Panel], gap: float = 0.07, **more: Any) -> Figure:
    """Charts side by side under one legend, in which each name stands once."""
    traces: list[dict[str, Any]] = []
    axes, headings, named, width = {}, [], set(), (1 + gap) / len(parts)
    for k, (heading, own, xaxis, yaxis) in enumerate(parts):
        place, left, right = str(k + 1) * (k > 0), k * width, min((k + 1) * width - gap, 1.0)
        axes[f"xaxis{place}"] = xaxis | {"domain": [left, right], "anchor": f"y{place}"}
        axes[f"yaxis{place}"] = yaxis | {"domain": [0, 0.91], "anchor": f"x{place}"}
        paper = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom", "showarrow": False}
        headings.append({"text": f"<b>{heading}</b>", "x": (left + right) / 2, "y": 0.91, **paper})
        for trace in own:
            in_legend = trace.get("showlegend", True) and trace["name"] not in named
            traces.append(
                {"legendgroup": trace["name"]}
                | trace
                | {"xaxis": f"x{place}", "yaxis": f"y{place}", "showlegend": in_legend}
            )
            named.add(trace["name"])
    return figure(traces, axes.pop("xaxis"), axes.pop("yaxis"), annotations=headings, **axes, **more)


def labelled(values: Sequence[float | None], digits: int = 0) -> dict[str, Any]:
    """Each bar's value written above it."""
    text = ["" if value is None else number(value, digits) for value in values]
    return {
        "text": text,
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "none",
        "textfont": {"size": 13},
    }


def washed(colour: str, opacity: float) -> str:
    return f"rgba({','.join(str(int(colour[k : k + 2], 16)) for k in (1, 3, 5))},{opacity})"
