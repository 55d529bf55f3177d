"""The tabs of the dashboard, and the charts on each."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ldes_dash.cards.card import Chart
from ldes_dash.charts.catalogue import CHARTS
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import Result
from ldes_model.study.goals import adequacy_goal


class Tab(NamedTuple):
    """A page of charts: a tab, or one view of a tab that has several."""

    path: str
    label: str
    chart_names: tuple[str, ...]
    headlines: bool = False
    introduction: str = ""  # a rendered template
    within: str = ""  # for one of several views of a tab, that tab's path
    view_name: str = ""
    parts: Mapping[str, str] = {}  # headings, by the chart that each stands above
    goal: Callable[[Scenario], str] | None = None  # what it solves in place of the whole study

    @property
    def heading(self) -> str:
        return self.view_name or self.label

    @property
    def charts(self) -> list[Chart]:
        return [CHARTS[name] for name in self.chart_names]

    def charts_for(self, result: Result | None) -> list[Chart]:
        """Return the tab's charts, without those that do not apply to this result's scenario."""
        return [chart for chart in self.charts if chart.only_if is None or (result and chart.only_if(result))]


# The parts of the view across emission limits: each heading, and its charts.
BY_LIMIT = {
    "What gets built": ("mix", "duration"),
    "What the cap takes": ("recovery", "charging"),
    "What storage is credited with": ("credits", "net-cone"),
    "What the market puts right": ("losses", "unserved", "change", "prices"),
    "How steady revenue is": ("revenue",),
}
LIMIT_CHARTS = tuple(f"{name}-by-limit" for names in BY_LIMIT.values() for name in names)
LIMIT_HEADINGS = {f"{names[0]}-by-limit": heading for heading, names in BY_LIMIT.items()}
ADEQUACY_CHARTS = ("requirement", "derating", "shortage-pattern")
STRESS_CHARTS = ("event", "shortages", "price-duration", "levels")
FORESIGHT_CHARTS = ("look-aheads", "foresight", "foresight-stores", "foresight-shortage", "water-values")
RISK_CHARTS = ("risk-exposure", "risk-losses", "risk-capital", "risk-mix")  # the first, or else the others
CONTRACT_CHARTS = ("contract-offer", "contract", "contract-floors", "contract-ofgem")
TABS = {
    tab.path: tab
    for tab in (
        Tab("/", "Overview", ("mix", "credits", "welfare", "revenue", "fleet"), headlines=True),
        Tab("/missing-money", "Missing money", ("recovery", "net-cone", "charging")),
        Tab("/credits", "Credits", ("rules", "bands", "reaccreditation"), within="/credits", view_name="Accreditation"),
        Tab("/adequacy", "Credits", ADEQUACY_CHARTS, within="/credits", view_name="Adequacy", goal=adequacy_goal),
        Tab("/market", "Capacity market", ("auction", "lost-load", "target", "prices", "sensitivity")),
        Tab("/limits", "What if", LIMIT_CHARTS, within="/limits", view_name="Across limits", parts=LIMIT_HEADINGS),
        Tab("/any-input", "What if", ("any-input",), within="/limits", view_name="Any input"),
        Tab("/imperfections", "What if", ("imperfections",), within="/limits", view_name="Imperfections"),
        Tab("/stress", "Stress and foresight", STRESS_CHARTS, within="/stress", view_name="Stress events"),
        Tab("/foresight", "Stress and foresight", FORESIGHT_CHARTS, within="/stress", view_name="Foresight"),
        Tab("/risk", "Risk and contracts", RISK_CHARTS, within="/risk", view_name="Risk"),
        Tab("/cap-and-floor", "Risk and contracts", CONTRACT_CHARTS, within="/risk", view_name="Cap and floor"),
    )
}
SECOND_VIEWS = {tab.path: tab.within for tab in TABS.values() if tab.within not in ("", tab.path)}
