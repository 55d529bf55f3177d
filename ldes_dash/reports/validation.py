"""Write the validation page: every figure in the paper's tables beside ours, and then NESO's."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldes_dash.cards.bootstrap_text import interval_ends
from ldes_dash.cards.card import number, small_percent, welfare_loss
from ldes_dash.cards.labels import data_label, limit_label
from ldes_dash.charts.credits import r_squared
from ldes_dash.reports import paper
from ldes_dash.reports.markdown import escape_markdown, markdown_table
from ldes_model.analysis.tables import distance_from_optimal_mix_mw
from ldes_model.analysis.tables.accreditation import marginal_credit_interval
from ldes_model.inputs.technologies import KINDS, Storage, plain_name
from ldes_model.results.result import Result, all_settings

RULES: Mapping[str, Mapping[str, Any]] = {
    "Marginal EUE (the paper's)": {},
    "Missing money": {"accreditation": "missing_money"},
    "Missing money, a segment for each duration": {"accreditation": "missing_money", "segments": 0},
    "De-rating table (the built-in example)": {"accreditation": "table"},
}
RESTORED_TOLERANCE = 1e-3  # share of peak demand within which a mix counts as the optimal mix
FIT_HEADINGS = (
    "Scarcity events",
    "R² of the battery's fit (paper: over 0.99)",
    "R² of LDES's fit (paper: over 0.99)",
    "LDES's duration, hours",
    "Its fitted credit",
    "Its 90% bootstrap interval",
    "The fit's error there",
)


def _comparison_cell(theirs: float | None, ours: float | None, digits: int) -> str:
    difference = "" if theirs is None or ours is None else f" ({number(round(ours, digits) - theirs, digits, '+')})"
    return f"{number(theirs, digits)} / **{number(ours, digits)}**{difference}"


def _inputs_table(result: Result) -> str:
    ours = {technology["name"]: technology for kind in KINDS for technology in all_settings(result)[kind]}
    rows = []
    for field, values in paper.INPUTS.items():
        setting = Storage.settings()[field]
        row = [f"{setting.label} {getattr(setting, 'unit', '')}".strip()]
        for name, value in zip(paper.TECHNOLOGIES, values, strict=True):
            row.append("–" if value is None else f"{value:g} / **{ours[name][field]:g}**")
        rows.append(row)
    return markdown_table(["", *map(plain_name, paper.TECHNOLOGIES)], rows)


def _comparison_row(row: paper.Row, results: Sequence[Result]) -> list[str]:
    cells = [
        _comparison_cell(theirs, row.ours(result), row.digits)
        for theirs, result in zip(row.paper, results, strict=True)
    ]
    return [row.label, *cells]


def _fit_column(result: Result) -> list[str]:
    """Return one emission limit's column of the credit-curve table: a cell for each of `FIT_HEADINGS`."""
    curves = result["credit_curves"]
    evidence = result["credit_evidence"]
    if not curves or not evidence:
        return ["–"] * len(FIT_HEADINGS)
    ldes = curves["stores"]["ldes"]
    found = marginal_credit_interval(result, "ldes", ldes["baseline_hours"]) if ldes["baseline_hours"] else None
    return [
        str(evidence["events"]),
        r_squared(curves["stores"]["battery"]),
        r_squared(ldes),
        number(ldes["baseline_hours"]),
        number(ldes["baseline_credit"], 3),
        interval_ends(found, lambda credit: number(credit, 2)) if found else "–",
        number(ldes["baseline_error"], 4, "+"),
    ]


def _rule_cell(result: Result) -> str:
    return f"{small_percent(welfare_loss(result['runs']['e_cm']))}, {distance_from_optimal_mix_mw(result):,.2f} MW"


def _restoration_finding(results: Sequence[Result]) -> str:
    """Say at which emission limits the capacity market rebuilds the optimal mix."""
    near = []
    far = []
    for result in results:
        if distance_from_optimal_mix_mw(result) < RESTORED_TOLERANCE * result["settings"]["peak_mw"]:
            near.append(limit_label(result))
        else:
            far.append(limit_label(result))
    restored_at = ", ".join(near) or "no limit"
    finding = f"Missing-money curves with a segment for each duration restore the optimal mix at: {restored_at}."
    if not far:
        return finding
    cause = (
        f" They do not at: {', '.join(far)}. Such credits repay what the cap takes, but the market rebuilds the "
        "optimal mix only if the cap leaves its emissions and initial states of charge unchanged, the curves are "
        "concave, and no other mix is as cheap."
    )
    return finding + cause


def validation_page(by_rule: Mapping[str, Sequence[Result]], great_britain: Sequence[str] = ()) -> str:
    """Return the validation page as Markdown.

    Parameters
    ----------
    by_rule
        For each accreditation rule in `RULES`, a result at each of the paper's emission limits.
    great_britain
        The Markdown blocks of the comparison with NESO, if there is one.
    """
    results = next(iter(by_rule.values()))
    first = results[0]
    header = ["", *map(limit_label, results)]
    parts = [
        "# Validation against the paper",
        "Every number in the tables of Suski, Spyrou and Green, *Missing Money and Market-Based Adequacy in Deeply "
        "Decarbonized Power Systems with Long-Duration Energy Storage*, is given as paper / **ldes-dash** (difference). "
        "Nothing is tuned to match. `ldes-dash validate --data FILE --out PAGE.md` writes this page.",
        f"Solved on {escape_markdown(data_label(first))}, at {first['settings']['steps']:,} intervals a year, with model version "
        f"{first['model_version']}. {escape_markdown(first['data']['source'])}",
        "We do not use the paper's weather series, which affects every difference below. The note under each table "
        "says why its figures are sensitive; without those series the causes cannot be separated.",
        "## Table I: inputs",
        _inputs_table(first),
    ]
    for table in paper.TABLES:
        rows = [_comparison_row(row, results) for row in table.rows]
        parts += [f"## {table.title}", markdown_table(header, rows), table.causes]
    rules = [[rule, *map(_rule_cell, each)] for rule, each in by_rule.items()]
    parts += [
        "## Capacity credit curves (de-rating factor, EFC, marginal ELCC)",
        markdown_table(header, zip(FIT_HEADINGS, *map(_fit_column, results), strict=True)),
        "## Other accreditation rules",
        "E+CM's welfare loss, and its distance from the optimal mix: the sum of the absolute changes in capacity.",
        markdown_table(header, rules),
        _restoration_finding(by_rule["Missing money, a segment for each duration"]),
    ]
    if great_britain:
        parts[0] += ", and against NESO"
        parts += great_britain
    return "\n\n".join(parts) + "\n"
