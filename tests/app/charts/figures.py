"""Checks that every chart's figure must pass."""

import plotly.graph_objects as go

from ldes_dash.cards.phone_layout import for_phones


def checked(chart):
    """Return the chart as a plotly figure, after validating it and its phone layout against plotly's schema."""
    narrow = chart | (for_phones(chart) or {})
    go.Figure(narrow["data"], narrow["layout"])
    assert len(narrow["data"]) == len(chart["data"])
    assert "<b onclick" not in f"{chart} {narrow}"
    return go.Figure(chart)
