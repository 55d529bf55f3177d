"""Lays a figure out again for a phone, which has height to spare and little width."""

import textwrap
from typing import Any

from ldes_dash.cards.card import Figure
from ldes_dash.cards.plot import LEGEND_ABOVE, Axis, Trace, axis_suffix

MAX_VERTICAL_BARS = 8
MAX_LABEL_LETTERS = 25  # in one line of a bar's name
# Heights, in pixels.
FRAME = 120  # the legend above and the axis below
HEADING = 24
BETWEEN_PANELS = 62
SLANTED_NAMES = 50  # more, where they stand under a panel
BAND = 130  # for each y axis of a panel
MIN_PANEL = 170
BAR = 17

Layout = dict[str, Any]


def _category_count(names: list[Any]) -> int:
    """Count the categories on an axis, whose names may come in two levels, as two lists."""
    return len(names[0]) if names and isinstance(names[0], list) else len(names)


def _bars_across(traces: list[Trace], layout: Layout, along: str) -> int:
    """Count the bars that stand next to each other, where the axis `along` holds the categories."""
    counts = [_category_count(trace[along]) for trace in traces]
    is_stacked = layout.get("barmode") in ("stack", "relative")
    return max(counts, default=0) if is_stacked else sum(counts)


def _is_horizontal_bar(trace: Trace) -> bool:
    return bool(trace["type"] == "bar" and trace.get("orientation") == "h")


def _as_horizontal(trace: Trace) -> Trace:
    hover = trace["hovertemplate"].replace("%{y", "%{x")
    return trace | {"x": trace["y"], "y": trace["x"], "orientation": "h", "hovertemplate": hover}


def _with_horizontal_bars(chart: Figure) -> Figure | None:
    """Turn a chart of many vertical bars on its side. Return None for any other chart."""
    traces = chart["data"]
    layout = chart["layout"]
    if not all(trace["type"] == "bar" and "orientation" not in trace for trace in traces):
        return None
    count = _bars_across(traces, layout, "x")
    if count <= MAX_VERTICAL_BARS:
        return None
    names = layout["xaxis"] | {"autorange": "reversed", "ticklabelstandoff": 5}
    turned = layout | {"xaxis": layout["yaxis"], "yaxis": names, "legend": LEGEND_ABOVE}
    turned["margin"] = layout["margin"] | {"r": 40}  # for the value at a bar's end
    return {"data": list(map(_as_horizontal, traces)), "layout": turned, "height": FRAME + max(BAR * count, 2 * BAND)}


def _with_wrapped_labels(chart: Figure) -> Figure:
    """Wrap the category names of a single series of horizontal bars. The names must be plain text."""
    (trace,) = chart["data"]
    names = ["<br>".join(textwrap.wrap(name, MAX_LABEL_LETTERS, break_long_words=False)) for name in trace["y"]]
    return {"data": [trace | {"y": names}]}


def _with_its_own_scale(yaxis: Axis, layout: Layout) -> Axis:
    """Give a y axis its own tick labels and title, which side by side it may have shared with its neighbour."""
    shown = yaxis | {"visible": True, "showticklabels": True}
    if "matches" in yaxis:
        shown["title"] = layout[yaxis["matches"].replace("y", "yaxis")]["title"]
    return shown


def _stacked(chart: Figure) -> Figure:
    """Put each panel under the one before. A panel is an x axis, the y axes anchored to it, and a heading."""
    layout = dict(chart["layout"])
    headings = layout["annotations"]
    y_axes = {name: axis for name, axis in layout.items() if name.startswith("yaxis")}
    horizontal = [trace for trace in chart["data"] if _is_horizontal_bar(trace) and trace["xaxis"] == "x"]
    panel = max(MIN_PANEL, BAND * len(y_axes) // len(headings), BAR * _bars_across(horizontal, layout, "y"))
    between = BETWEEN_PANELS + (SLANTED_NAMES if layout["xaxis"].get("tickangle") else 0)
    pitch = HEADING + panel + between
    whole = pitch * len(headings) - between
    layout["annotations"] = []
    for k, heading in enumerate(headings):
        suffix = axis_suffix(k)
        bottom = pitch * (len(headings) - 1 - k)
        layout[f"xaxis{suffix}"] = layout[f"xaxis{suffix}"] | {"domain": [0, 1]}
        layout["annotations"].append(heading | {"x": 0.5, "y": (bottom + panel) / whole})
        for name, yaxis in y_axes.items():
            if yaxis["anchor"] == f"x{suffix}":
                domain = [(bottom + panel * edge / heading["y"]) / whole for edge in yaxis["domain"]]
                layout[name] = _with_its_own_scale(yaxis, chart["layout"]) | {"domain": domain}
    return {"layout": layout, "height": FRAME + whole}


def _with_legend_above(chart: Figure) -> Figure:
    """Move a legend from beside a chart of lines to above it, and add the height that it takes."""
    layout = chart["layout"] | {"legend": LEGEND_ABOVE}
    return {"layout": layout, "height": FRAME + MIN_PANEL + HEADING * len(chart["data"])}


def for_phones(chart: Figure) -> Figure | None:
    """Return the layout, data and height that replace a figure's on a phone, or None if it fits as it is."""
    layout = chart["layout"]
    if "xaxis2" in layout:
        return _stacked(chart) if "annotations" in layout else None
    if len(chart["data"]) == 1 and _is_horizontal_bar(chart["data"][0]):
        return _with_wrapped_labels(chart)
    if layout["legend"].get("x", 0) > 1 and all(trace["type"] == "scatter" for trace in chart["data"]):
        return _with_legend_above(chart)
    return _with_horizontal_bars(chart)
