"""The chart of re-accreditation: capacity credits measured again, round by round, on the market's own mix."""

from collections.abc import Sequence

from ldes_dash.cards.card import Card, DisplayOptions
from ldes_dash.cards.labels import colour_of, has_many_technologies
from ldes_dash.cards.plot import FAINT, Panel, axis, label, line, panels
from ldes_dash.cards.units import units_of
from ldes_model.analysis import tables
from ldes_model.results.auction import Round
from ldes_model.results.result import Result


def is_reaccredited(result: Result) -> bool:
    """Return whether the result holds rounds of re-accreditation."""
    return bool(result.get("reaccreditation"))


def _gap_panel(trace: Sequence[Round], tolerance: float) -> Panel:
    """Return the panel of the largest gap between measured and used credits in each round, beside the tolerance."""
    numbers = [step["round"] for step in trace]
    gaps = [step["largest_credit_gap"] for step in trace]
    lines = [
        line("Largest gap", numbers, gaps, FAINT, "lines+markers", showlegend=False),
        line("Converged below this", numbers, [tolerance] * len(trace), FAINT, dash="dot"),
    ]
    yaxis = axis("Largest gap", rangemode="tozero")
    return Panel("Credits measured against credits used", lines, axis("Round", dtick=1), yaxis)


def _built_panel(result: Result, trace: Sequence[Round]) -> Panel:
    """Return the panel of each technology's change in capacity since the first round."""
    numbers = [step["round"] for step in trace]
    units = units_of(result)
    lines = []
    for name, at_first in trace[0]["capacity_mw"].items():
        changes = [units.scaled(step["capacity_mw"][name] - at_first) for step in trace]
        lines.append(line(label(name), numbers, changes, colour_of(result, name), "lines+markers"))
    return Panel("What the market builds", lines, axis("Round", dtick=1), axis(f"Change since round 0 ({units.power})"))


def convergence(result: Result, display: DisplayOptions) -> Card:
    """Chart whether credits converge when they are measured again, each round, on the mix that the market builds."""
    rounds = result["reaccreditation"]
    if rounds is None:
        caption = (
            "The market may build another mix, on which they would differ. To measure them again until they converge, "
            "set the re-accreditation rounds in the settings, under Capacity market."
        )
        return Card("Credits are measured once, on the optimal mix", caption)
    trace = rounds["trace"]
    last = trace[-1]["round"]
    title = f"Credits converge in round {last}" if rounds["settled"] else f"Credits have not converged by round {last}"
    chart = panels([_gap_panel(trace, rounds["tolerance"]), _built_panel(result, trace)])
    return Card(
        title, rounds["statement"], chart, rows=tables.reaccreditation(result), roomy=has_many_technologies(result)
    )
