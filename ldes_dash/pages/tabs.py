"""The tabs of the dashboard, and the charts on each."""

from collections.abc import Mapping
from typing import NamedTuple

from ldes_dash.cards.card import Chart
from ldes_dash.charts.catalogue import CHARTS
from ldes_model.results.result import Result


class Tab(NamedTuple):
    path: str
    label: str
    chart_names: tuple[str, ...]
    headlines: bool = False
    introduction: str = ""  # a rendered template
    within: str = ""  # the path of the tab of which it is one view
    view_name: str = ""
    parts: Mapping[str, str] = {}  # headings, by the chart that each stands above

    @property
    def heading(self) -> str:
        return self.view_name or self.label

    @property
    def charts(self) -> list[Chart]:
        return [CHARTS[name] for name in self.chart_names]

    def charts_for(self, result: Result | None) -> list[Chart]:
        """Less those that have nothing to say of such a system."""
        return [chart for chart in self.charts if chart.only_if is None or (result and chart.only_if(result))]


# Each part's heading, and its charts.
BY_LIMIT = {
    "What gets built": ("mix", "duration"),
    "What the cap takes": ("recovery", "charging"),
    "What storage is credited with": ("credits", "net-cone"),
    "What the market puts right": ("losses", "unserved", "change", "prices"),
    "How steady revenue is": ("revenue",),
}
OF_LIMITS = tuple(f"{name}-by-limit" for names in BY_LIMIT.values() for name in names)
PARTS_OF_LIMITS = {f"{names[0]}-by-limit": heading for heading, names in BY_LIMIT.items()}
OF_STRESS = ("event", "shortages", "price-duration", "levels", "intervals")
OF_FORESIGHT = ("look-aheads", "foresight", "foresight-stores", "foresight-shortage", "water-values")
OF_RISK = ("risk-exposure", "risk-losses", "risk-hedge", "risk-mix", "risk-capital")
OF_THE_CONTRACT = ("contract", "contract-cost", "contract-offer", "contract-ofgem", "contract-floors")
TABS = {
    tab.path: tab
    for tab in (
        Tab("/", "Overview", ("mix", "credits", "welfare", "revenue", "fleet"), headlines=True),
        Tab("/missing-money", "Missing money", ("recovery", "net-cone", "charging")),
        Tab("/credits", "Credits", ("bands", "published", "rules", "rule-outcomes", "reaccreditation")),
        Tab(
            "/market",
            "Capacity market",
            ("auction", "change", "lost-load", "target", "voll", "prices", "sensitivity"),
        ),
        Tab("/limits", "What if", OF_LIMITS, within="/limits", view_name="Across limits", parts=PARTS_OF_LIMITS),
        Tab("/any-input", "What if", ("any-input",), within="/limits", view_name="Any input"),
        Tab("/imperfections", "What if", ("imperfections",), within="/limits", view_name="Imperfections"),
        Tab("/stress", "Stress and foresight", OF_STRESS, within="/stress", view_name="Stress events"),
        Tab("/foresight", "Stress and foresight", OF_FORESIGHT, within="/stress", view_name="Foresight"),
        Tab("/risk", "Risk and contracts", (*OF_RISK, *OF_THE_CONTRACT)),
    )
}
SECOND_VIEWS = {tab.path: tab.within for tab in TABS.values() if tab.within not in ("", tab.path)}
MOVED = {"/cap-and-floor": "/risk"}  # old links keep working
