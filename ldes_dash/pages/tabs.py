"""The tabs of the dashboard, and the charts on each."""

from typing import NamedTuple

from ldes_dash.figures.card import Chart
from ldes_dash.figures.catalogue import CHARTS


class Tab(NamedTuple):
    path: str
    label: str
    chart_names: tuple[str, ...]
    headlines: bool = False

    @property
    def charts(self) -> list[Chart]:
        return [CHARTS[name] for name in self.chart_names]


TABS = {tab.path: tab for tab in (Tab("/", "Overview", ("mix", "credits", "welfare", "revenue"), headlines=True),)}
