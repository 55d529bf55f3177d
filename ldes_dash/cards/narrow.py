"""A chart laid out for a phone, which has height to spare and no width."""

import textwrap
from typing import Any

from ldes_dash.cards.card import Figure
from ldes_dash.cards.plot import LEGEND_ABOVE, Axis, Trace, axis_suffix

MOST_UPRIGHT_BARS = 8
MOST_LETTERS = 25  # in one line of a bar's name
# In pixels.
FRAME = 120  # the legend above and the axis below
HEADING = 24
BETWEEN_PANELS = 62
BAND = 130
LEAST_PANEL = 170
BAR = 17

Layout = dict[str, Any]


def _places(names: list[Any]) -> int:
    """Names may come in two levels, as two lists."""
    return len(names[0]) if names and isinstance(names[0], list) else len(names)


def _bars_across(traces: list[Trace], layout: Layout, along: str) -> int:
    """How many stand next to each other, if the axis `along` names them."""
    counts = [_places(trace[along]) for trace in traces]
    is_stacked = layout.get("barmode") in ("stack", "relative")
    return max(counts, default=0) if is_stacked else sum(counts)


def _is_a_lying_bar(trace: Trace) -> bool:
    return bool(trace["type"] == "bar" and trace.get("orientation") == "h")


def _turned(trace: Trace) -> Trace:
    hover = trace["hovertemplate"].replace("%{y", "%{x")
    return trace | {"x": trace["y"], "y": trace["x"], "orientation": "h", "hovertemplate": hover}


def _sideways(chart: Figure) -> Figure | None:
    traces = chart["data"]
    layout = chart["layout"]
    if not all(trace["type"] == "bar" and "orientation" not in trace for trace in traces):
        return None
    count = _bars_across(traces, layout, "x")
    if count <= MOST_UPRIGHT_BARS:
        return None
    names = layout["xaxis"] | {"autorange": "reversed", "ticklabelstandoff": 5}
    turned = layout | {"xaxis": layout["yaxis"], "yaxis": names, "legend": LEGEND_ABOVE}
    turned["margin"] = layout["margin"] | {"r": 40}  # for the figure at a bar's end
    return {"data": list(map(_turned, traces)), "layout": turned, "height": FRAME + max(BAR * count, 2 * BAND)}


def _with_short_lines(chart: Figure) -> Figure:
    """For one series of lying bars, each with a plain name."""
    (trace,) = chart["data"]
    names = ["<br>".join(textwrap.wrap(name, MOST_LETTERS, break_long_words=False)) for name in trace["y"]]
    return {"data": [trace | {"y": names}]}


def _with_its_own_scale(yaxis: Axis, layout: Layout) -> Axis:
    """Side by side, a panel may have leant on its neighbour's labels."""
    shown = yaxis | {"visible": True, "showticklabels": True}
    if "matches" in yaxis:
        shown["title"] = layout[yaxis["matches"].replace("y", "yaxis")]["title"]
    return shown


def _stacked(chart: Figure) -> Figure:
    """Each panel under the one before. A panel is an x axis, the y axes that are anchored to it, and a heading."""
    layout = dict(chart["layout"])
    headings = layout["annotations"]
    y_axes = {name: axis for name, axis in layout.items() if name.startswith("yaxis")}
    lying = [trace for trace in chart["data"] if _is_a_lying_bar(trace) and trace["xaxis"] == "x"]
    panel = max(LEAST_PANEL, BAND * len(y_axes) // len(headings), BAR * _bars_across(lying, layout, "y"))
    pitch = HEADING + panel + BETWEEN_PANELS
    whole = pitch * len(headings) - BETWEEN_PANELS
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


def for_phones(chart: Figure) -> Figure | None:
    """What takes the place of its layout or its data, with any height that this needs. None if it fits as it is."""
    layout = chart["layout"]
    if "xaxis2" in layout:
        return _stacked(chart) if "annotations" in layout else None
    if len(chart["data"]) == 1 and _is_a_lying_bar(chart["data"][0]):
        return _with_short_lines(chart)
    return _sideways(chart)
