"""What must hold of every chart's figure."""

import plotly.graph_objects as go

from ldes_dash.cards.narrow import for_phones


def checked(chart):
    """As plotly reads it, which checks every property against its schema. Its form for phones is checked too."""
    narrow = chart | (for_phones(chart) or {})
    go.Figure(narrow["data"], narrow["layout"])
    assert len(narrow["data"]) == len(chart["data"])
    assert "<b onclick" not in f"{chart} {narrow}"
    return go.Figure(chart)
