"""Export a study as an Excel workbook, or as a self-contained HTML report."""

import base64
from collections.abc import Mapping
from dataclasses import replace

from ldes_dash.cards import bootstrap_text
from ldes_dash.cards.card import Rows, losses_positive
from ldes_dash.cards.code_names import without_code_names
from ldes_dash.cards.labels import provenance_of, risk_runs, setting_text
from ldes_dash.cards.markup import render
from ldes_dash.cards.plot import plotly_script
from ldes_dash.cards.spreadsheet import to_workbook
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.contract import settled_rows
from ldes_dash.charts.investor_groups import has_contract, has_risk
from ldes_dash.pages.card_slots import CardSlot, headlines_of, slot_of
from ldes_dash.pages.notes import notes_on_other_scenarios
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View
from ldes_dash.persistence.home import bundled
from ldes_dash.reports.opening import opening_sentences
from ldes_dash.reports.technologies import printed_tables
from ldes_model.analysis.cap_and_floor import settlement
from ldes_model.analysis.tables import TABLES, reliability
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import KINDS
from ldes_model.results.notes import NoteCode, note_fields, notes_in, texts_with
from ldes_model.results.result import Result, all_settings
from ldes_model.study.goals import SIMULATED_AS, adequacy_goal

CLOSING_TAB = "/imperfections"
RISK_SHEETS = ("risk_outcomes", "risk_capacities", "cost_of_capital", "contract_take_up", "cap_and_floor_with_risk")
FONT_FILE = "fonts/source-sans-3.woff2"
SIMULATED_LOLE_MEANING = (
    "The adequacy simulation's LOLE, in which storage discharges until it is empty. Only this count is set against "
    "the standard. It is blank until a page or a command has shown it."
)


def _about(view: View, result: Result) -> Rows:
    """Return the workbook's first sheet: provenance, conventions and every setting."""
    record = provenance_of([result], view.display, with_contract=True)
    items: list[tuple[str, object]] = list(record.items())
    items.append(("money", "All tables are in $: a year, per MWh, per tonne, and per MW a year."))
    items.append(("welfare loss", "A loss is positive here, and negative in the JSON."))
    items.append(("_low and _high", bootstrap_text.INTERVAL_MEANING))
    items.append(("_se and standard_error", "The standard error from sampling forced outages, on this weather."))
    items.append(
        ("lost_load_hours", "The dispatch's count, with each shortage spread out, over one draw of any outages.")
    )
    items.append(("simulated_lole_hours", SIMULATED_LOLE_MEANING))
    for name, setting in Scenario.settings().items():
        items.append((setting.label, setting_text(setting, all_settings(result)[name])))
    return [{"item": item, "value": value} for item, value in items]


def _with_simulations(view: View) -> Result:
    """Return the view's result, with its adequacy study and each run's simulated LOLE if those are stored."""
    result = view.result().copy()
    study = view.result(replace(view.request, goal=adequacy_goal(view.request.scenario)))
    if "adequacy" in study:
        result["adequacy"] = study["adequacy"]
        notes = note_fields(dict.fromkeys([*notes_in(result), *notes_in(study)]))
        result["notes"] = notes["notes"]
        result["note_codes"] = notes["note_codes"]
    result["simulated_lole"] = {}
    for run in dict.fromkeys(SIMULATED_AS.values()):
        result["simulated_lole"] |= view.result(replace(view.request, goal=f"lole_{run}")).get("simulated_lole", {})
    return result


def _reliability(result: Result) -> Rows:
    """Return the reliability sheet, in which the LOLE that stands beside the standard is the simulation's."""
    rows = []
    for row in reliability(result):
        simulated: Mapping[str, object] = result["simulated_lole"].get(SIMULATED_AS[row["run"]], {})
        fields = ("lole_hours", "lole_hours_se", "lole_hours_low", "lole_hours_high")
        added = {f"simulated_{field}": simulated.get(field) for field in fields}
        rows.append({**row, **added, "standard_applies_to": "simulated_lole_hours"})
    return rows


def _tables(view: View) -> dict[str, Rows]:
    result = _with_simulations(view)
    tables = {"about": _about(view, result)}
    for kind in KINDS:
        tables[kind] = all_settings(result)[kind]
    for name, table in TABLES.items():
        tables[name] = losses_positive(table(result))
    tables["reliability"] = _reliability(result)
    tables["risk_outcomes"] = TABLES["risk_outcomes"](result)  # its losses are positive already
    terms = view.display.contract
    if not has_contract(result) or (terms.take_up == "imposed" and terms.contract_mw is None):
        tables["cap_and_floor"] = settlement(result, terms)  # on all the storage of the risk-neutral runs
    if has_risk(result):
        tables["cap_and_floor_with_risk"] = settled_rows(result, terms)
    for name, chart in (("losses_by_horizon", "risk-losses"), ("wacc_by_horizon", "risk-capital")):
        card = view.card(CHARTS[chart])
        tables[name] = losses_positive([row for row in card.rows if row["investors"] == "averse"]) if card else []
    cautions = " ".join(
        [*texts_with(result, NoteCode.CONTRACT_DECLINED), *texts_with(result, NoteCode.AUCTION_AT_CEILING)]
    )
    for name in RISK_SHEETS if cautions else ():
        tables[name] = [{**row, "notes": cautions} for row in tables.get(name, [])]
    floors = view.card(CHARTS["contract-floors"])
    tables["floors"] = floors.rows if floors else []
    tables["risk_certificates"] = [
        {"run": name, "engine": run["engine"], **run["risk_certificate"]} for name, run in risk_runs(result)
    ]
    runs = result["runs"]
    tables["certificates"] = [
        {"run": name, "engine": run["engine"], **run["certificate"]} for name, run in runs.items()
    ]
    return {name: rows for name, rows in tables.items() if rows}


def workbook(view: View) -> bytes:
    """Return an Excel workbook with a sheet for each of the study's tables that has rows."""
    return to_workbook(_tables(view))


def report(view: View) -> bytes:
    """Return an HTML report of every card whose results are already stored. Nothing is solved."""
    assets = bundled("assets")
    parts: dict[str, list[CardSlot]] = {}
    figures = {}
    for tab in sorted(TABS.values(), key=lambda tab: tab.path == CLOSING_TAB):
        sheets = [slot_of(chart, view) for chart in tab.charts_for(view.result())]
        for sheet in sheets:
            if not sheet.card or not sheet.card.rows:
                continue
            parts.setdefault(tab.heading, []).append(sheet)
            if sheet.card.figure:
                figures[sheet.name] = sheet.card.figure
    font = base64.b64encode((assets / FONT_FILE).read_bytes()).decode()
    html = render(
        "report",
        opening=opening_sentences(view.result(), view.display),
        parts=parts,
        figures=figures,
        headlines=headlines_of(view),
        record=provenance_of([view.result()], view.display, with_contract=True),
        result=view.result(),
        notes=list(map(without_code_names, view.result()["notes"] + notes_on_other_scenarios(view, CHARTS.values()))),
        technologies=printed_tables(view.result()),
        style=(assets / "style.css").read_text(encoding="utf-8").replace(FONT_FILE, f"data:font/woff2;base64,{font}"),
        plotly=plotly_script().read_text(encoding="utf-8").replace("</script", r"<\/script"),
    )
    return html.encode()
