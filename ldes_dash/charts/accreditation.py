"""How far credits can be trusted, and what other ways of setting them would do."""

from collections.abc import Sequence

from ldes_dash.cards.card import Card, Look, Table, explained, number, small_percent
from ldes_dash.cards.labels import colour_of
from ldes_dash.cards.plot import Panel, axis, figure, label, line, panels, washed
from ldes_dash.charts.credits import UNDEFINED, credit_axis, duration_axis, fitted_line
from ldes_model.analysis import tables
from ldes_model.inputs.scenario import ACCREDITATIONS
from ldes_model.inputs.technologies import plain_name
from ldes_model.study.assemble import Result

RULES = dict(ACCREDITATIONS)
RULE_COLOURS = {"eue": "#0072b2", "missing_money": "#e8a33d", "table": "#66758a"}


def credit_bands(result: Result, look: Look) -> Card:
    evidence, store = result["credit_evidence"], result["long_store"]
    if evidence is None or store is None:
        return explained(result, UNDEFINED if store else "There is no storage to accredit")
    traces = []
    for name in result["runs"]["eom_voll"]["energy_mwh"]:
        colour, points, low, high = (
            colour_of(result, name),
            result["credits"][name],
            evidence["low"][name],
            evidence["high"][name],
        )
        edge = {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip", "legendgroup": label(name)}
        traces += [
            line(f"{label(name)}, 5th percentile", low["hours"], low["credit"], colour, **edge),
            line(
                f"{label(name)}, 95th percentile",
                high["hours"],
                high["credit"],
                colour,
                fill="tonexty",
                fillcolor=washed(colour, 0.18),
                **edge,
            ),
            line(label(name), points["hours"], points["credit"], colour, legendgroup=label(name)),
        ]
    hours = result["runs"]["eom_voll"]["duration_hours"][store] or 48.0
    low, high = (tables.credit_at(evidence[side][store], hours) for side in ("low", "high"))
    events, years = evidence["events"], evidence["years_with_events"]
    title = (
        f"These credits rest on {events} scarcity event{'s' * (events != 1)} in {years} of {len(result['years'])} years"
    )
    caption = (
        f"Bands hold 90% of the credits found when the weather years are drawn again at random, with the mix unchanged. "
        f"{plain_name(store)} at {hours:,.0f} hours: {low:.2f} to {high:.2f}."
    )
    return Card(
        title, caption, figure(traces, duration_axis(), credit_axis(), showlegend=True), rows=tables.credits(result)
    )


def credit_check(results: Sequence[Result], look: Look) -> Card:
    caption = (
        "The fast method finds every credit from two dispatches. Algorithm 1 adds a sliver of one technology, "
        "dispatches all years again, and measures the fall in unserved energy. They part if the sliver ends a shortage."
    )
    if not results:
        return Card("Check any credit against the paper's Algorithm 1", caption)
    check = results[0]["credit_check"]
    what = plain_name(check["technology"]) + (f" at {check['hours']:g} hours" if check["hours"] else "")
    if check["fast"] is None or check["literal"] is None:
        title = f"{what}: there is no pair of credits to compare"
    else:
        title = f"{what}: the two methods differ by {abs(check['fast'] - check['literal']):.4f}"
    body = [
        ["Fast, from two dispatches", number(check["fast"], 4)],
        ["Algorithm 1, literally", number(check["literal"], 4)],
    ]
    return Card(title, caption, table=Table(["Method", "Credit"], body), rows=[check])


def rule_curves(results: Sequence[Result], look: Look) -> Card:
    credited, store = [result for result in results if result["credit_curves"]], results[0]["long_store"]
    if not credited or store is None:
        return explained(results[0], UNDEFINED if store else "There is no storage to accredit")
    fits = {result["settings"]["accreditation"]: result["credit_curves"]["stores"][store] for result in credited}
    traces = [fitted_line(RULES[rule], fit, RULE_COLOURS[rule]) for rule, fit in fits.items()]
    hours = credited[0]["runs"]["eom_voll"]["duration_hours"][store] or 48.0
    credits = [tables.credit_at(fit, hours) for fit in fits.values()]
    title = (
        f"By rule, {plain_name(store)} at {hours:,.0f} hours counts as {min(credits):.0%} to {max(credits):.0%} firm"
    )
    caption = "Missing-money credits repay what the cap takes at each duration. The de-rating table is set on the left."
    rows = tables.across(tables.credits, credited, "accreditation")
    return Card(title, caption, figure(traces, duration_axis(), credit_axis(), showlegend=True), rows=rows)


def rule_outcomes(results: Sequence[Result], look: Look) -> Card:
    runs = {result["settings"]["accreditation"]: result["runs"]["e_cm"] for result in results}
    best = results[0]["runs"]["eom_voll"]

    distance = {result["settings"]["accreditation"]: tables.distance_from_best_mix_mw(result) for result in results}
    body = [
        ["Welfare loss\n% of cost", *(number(run["welfare_loss_pct"], 4) for run in runs.values())],
        ["Unserved energy\n% of demand", *(number(run["eue_pct"], 4) for run in runs.values())],
        [
            f"Capacity price\n{look.symbol}/kW a year",
            *(number(look.amount(run["capacity_price"] / 1000), 1) for run in runs.values()),
        ],
        ["Distance from the best mix\nMW, all technologies", *(number(distance[rule], 2) for rule in runs)],
    ]
    if store := results[0]["long_store"]:
        changes = (number(run["capacity_mw"][store] - best["capacity_mw"][store], 2, "+") for run in runs.values())
        body.append([f"Change in {plain_name(store)}\nMW", *changes])
    winner = max(runs, key=lambda rule: round(runs[rule]["welfare_loss_pct"], 6))
    losses = [small_percent(-run["welfare_loss_pct"]) for run in runs.values()]
    title = (
        f"Crediting by {RULES[winner].lower()} loses least welfare: {small_percent(-runs[winner]['welfare_loss_pct'])}"
    )
    caption = "The mix nearest the best one need not lose least, because the cap also distorts how storage is run."
    rows = [
        row | {"distance_from_best_mix_mw": distance[row["accreditation"]]}
        for row in tables.across(tables.welfare, results, "accreditation")
        if row["run"] == "e_cm"
    ]
    table = Table(["", *(RULES[rule] for rule in runs)], body)
    return Card(
        title if len(set(losses)) > 1 else f"Every rule loses {losses[0]} of welfare", caption, table=table, rows=rows
    )


def reaccreditation(result: Result, look: Look) -> Card:
    rounds = result["reaccreditation"]
    if rounds is None:
        caption = (
            "The market may build another mix, on which they would differ. To measure them again until they settle, "
            "set the re-accreditation rounds under Capacity market, on the left."
        )
        return Card("Credits are measured once, on the best mix", caption)
    trace, first = rounds["trace"], rounds["trace"][0]["capacity_mw"]
    numbers = [step["round"] for step in trace]
    gaps = [
        line(
            "Largest gap",
            numbers,
            [step["largest_credit_gap"] for step in trace],
            "#66758a",
            "lines+markers",
            showlegend=False,
        ),
        line("Settled below this", numbers, [rounds["tolerance"]] * len(trace), "#66758a", dash="dot"),
    ]
    built = [
        line(
            label(name),
            numbers,
            [step["capacity_mw"][name] - power for step in trace],
            colour_of(result, name),
            "lines+markers",
        )
        for name, power in first.items()
    ]
    parts: list[Panel] = [
        (
            "Credits measured against credits used",
            gaps,
            axis("Round", dtick=1),
            axis("Largest gap", rangemode="tozero"),
        ),
        ("What the market builds", built, axis("Round", dtick=1), axis("Change since round 0 (MW)")),
    ]
    title = (
        f"Credits settle in round {numbers[-1]}"
        if rounds["settled"]
        else f"Credits have not settled by round {numbers[-1]}"
    )
    return Card(title, rounds["statement"], panels(parts), rows=tables.reaccreditation(result))
