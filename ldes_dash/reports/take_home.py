"""A study as an Excel workbook, and as one HTML file that needs nothing else."""

import base64
import io
from collections.abc import Sequence

from ldes_dash.cards.card import Rows
from ldes_dash.cards.labels import record_of, setting_text
from ldes_dash.cards.markup import render
from ldes_dash.cards.plot import plotly_script
from ldes_dash.cards.spreadsheet import columns_of
from ldes_dash.pages.sheets import headlines_of, sheet_of
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View
from ldes_dash.store.home import bundled
from ldes_model.analysis.cap_and_floor import settlement
from ldes_model.analysis.tables import TABLES
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import KINDS

FONT_FILE = "fonts/source-sans-3.woff2"


def _about(view: View) -> Rows:
    result = view.result()
    record = record_of([result], view.look, with_contract=True)
    items: Sequence[tuple[str, object]] = [
        *record.items(),
        ("money", "All tables are in $: a year, per MWh, per tonne, and per MW a year."),
        *(("note", note) for note in result["notes"]),
        *((each.label, setting_text(each, result["settings"][name])) for name, each in Scenario.settings().items()),
    ]
    return [{"item": item, "value": value} for item, value in items]


def workbook(view: View) -> bytes:
    import xlsxwriter

    result, sink = view.result(), io.BytesIO()
    sheets = {"about": _about(view), **{kind: result["settings"][kind] for kind in KINDS}}
    sheets |= {name: table(result) for name, table in TABLES.items()} | {
        "cap_and_floor": settlement(result, view.look.contract)
    }
    sheets["certificates"] = [
        {"run": name, "engine": run["engine"], **run["certificate"]} for name, run in result["runs"].items()
    ]
    with xlsxwriter.Workbook(sink, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in ((name, rows) for name, rows in sheets.items() if rows):
            sheet, columns = book.add_worksheet(name), columns_of(rows)
            sheet.write_row(0, 0, columns, bold)
            for number, row in enumerate(rows, 1):
                for place, cell in enumerate(map(row.get, columns)):
                    # Even so told, the library takes text in braces for an array formula.
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(number, place, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
    return sink.getvalue()


def report(view: View) -> bytes:
    """Every card whose results are there; making a report solves nothing."""
    assets = bundled("assets")
    parts = {
        tab.label: [
            sheet
            for chart in tab.charts
            if chart.name != "check" and (sheet := sheet_of(chart, view)).card and sheet.card.rows
        ]
        for tab in TABS.values()
    }
    font = base64.b64encode((assets / FONT_FILE).read_bytes()).decode()
    html = render(
        "report",
        parts={label: sheets for label, sheets in parts.items() if sheets},
        figures={
            sheet.name: sheet.card.figure
            for sheets in parts.values()
            for sheet in sheets
            if sheet.card and sheet.card.figure
        },
        headlines=headlines_of(view),
        record=record_of([view.result()], view.look, with_contract=True),
        result=view.result(),
        kinds=KINDS,
        style=(assets / "style.css").read_text(encoding="utf-8").replace(FONT_FILE, f"data:font/woff2;base64,{font}"),
        plotly=plotly_script().read_text(encoding="utf-8").replace("</script", r"<\/script"),
    )
    return html.encode()
