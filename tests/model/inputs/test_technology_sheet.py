import csv
import io

import openpyxl
import pytest

from ldes_model import Generator, InputError, Storage
from ldes_model.importers.technology_sheet.choices import SheetChoices
from ldes_model.importers.technology_sheet.reader import read_sheet
from ldes_model.inputs.technologies import KNOWN_TECHNOLOGIES

OLD_GAS = Generator(name="Old gas, coté", fom_per_kw=45.5, max_mw=28000, outage_rate=0.071)
FLOW = Storage(name="007", capex_per_kw=1200, capex_per_kwh=20.5, charge_efficiency=0.7, discharge_efficiency=0.6)
BY_FIELD = """name,capex_per_kw,fom_per_kw,max_mw,outage_rate,capex_per_kwh,charge_efficiency,discharge_efficiency
"Old gas, coté",,45.5,28000,0.071,,,
007,1200,,,,20.5,0.7,0.6
"""
GERMAN = """Our fleet;;

Most power [GW];Technology;Outage rate (%);POWER CAPEX;Fixed O&M ($/MW-yr);Energy capex;Charge efficiency;Discharge efficiency
28;Old gas, coté;7,1;-;45.500;;;
no limit;007;;1.200,00;;20,5;70 %;0,6
28;Total;;1.200;;;;
Source: ours
```
"""
STACKED = """Name\tFixed O&M\tMaximum capacity\tForced outage rate
\tUSD per kW per year\tMW\t%
Old gas, coté\t$45.50\t28 GW\t7.1

Name\tPower capex\tEnergy capex\tCharge efficiency\tDischarge efficiency
007\t1,200\t20.5\t70%\t60%
"""
# As exported before the labels changed. Every relabelled field is off its default, so a column that is missed shows.
FORMER_EXPORT = (
    "Name,Kind,Power capex ($/kW),Power upkeep ($/kW a year),Energy capex ($/kWh),Energy upkeep ($/kWh a year),"
    "Running cost ($/MWh),Lifetime (years),Cost of capital (fraction),Hedged share,Charge efficiency (fraction),"
    "Discharge efficiency (fraction),Emissions (g/kWh),Weather series,Least power (MW),Most power (MW),"
    "Least duration (hours),Most duration (hours),Charging ratio,Outage rate (fraction),Units,Repair time (hours),"
    "Reference,Id\n"
    "peaker,generator,600,11,,,90,30,0.08,0,,,0,,2,,,,,0.07,0,50,yes,peaker\n"
    "cavern,store,900,0,4,0.2,0,30,0.071,0,0.7,0.5,,,0,40,10,500,1,0,,,,cavern\n"
)
PEAKER = Generator(
    name="peaker", capex_per_kw=600, fom_per_kw=11, variable_cost=90, wacc=0.08, min_mw=2, outage_rate=0.07
)
CAVERN = Storage(name="cavern", capex_per_kw=900, capex_per_kwh=4, fom_per_kwh=0.2, charge_efficiency=0.7,
                 discharge_efficiency=0.5, max_mw=40, min_hours=10, max_hours=500)  # fmt: skip


def read(content, known=KNOWN_TECHNOLOGIES, **choices):
    if isinstance(content, str):
        content = content.encode()
    values = {name: dict(technology) for name, technology in known.items()}
    return read_sheet("ours.csv", io.BytesIO(content), values, ("wind", "solar"), SheetChoices(**choices))


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    sink = io.BytesIO()
    book.save(sink)
    return sink.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", [BY_FIELD, GERMAN, STACKED], ids=["by field", "german", "stacked"])
def test_every_spelling_gives_the_same_technologies(text, encoding):
    assert read(text.encode(encoding)).technologies == [OLD_GAS, FLOW]


@pytest.mark.parametrize("as_workbook", [False, True], ids=["csv", "xlsx"])
def test_a_sheet_exported_under_the_former_labels_gives_the_same_technologies(as_workbook):
    content = workbook(*csv.reader(io.StringIO(FORMER_EXPORT))) if as_workbook else FORMER_EXPORT
    assert read(content, known={}) == ([PEAKER, CAVERN], "peaker", [])


def test_a_workbook_mixes_stored_numbers_with_typed_ones_and_stores_percentages_as_fractions():
    sheet = read(workbook(["Name", "Power capex", "WACC (%)"], ["a", 1.125, 0.07], ["b", "１,５", 0.08]))
    assert [(each.capex_per_kw, each.wacc) for each in sheet.technologies] == [(1.125, 0.07), (1.5, 0.08)]
    assert "0.07 is read as 7%" in sheet.notes[0]


def test_a_full_width_decimal_point_is_read():
    assert read("Name,Power capex\na,１００．５\n").technologies[0].capex_per_kw == 100.5


def test_a_blank_is_the_default_and_a_missing_column_keeps_the_known_value():
    known = {"wind": KNOWN_TECHNOLOGIES["wind"].replace(max_mw=50, min_mw=5)}
    sheet = read("Name,Maximum capacity,Fixed O&M,Colour\nWind,,30,blue\n", known=known)
    assert sheet.technologies == [KNOWN_TECHNOLOGIES["wind"].replace(min_mw=5, fom_per_kw=30)]
    assert sheet.notes[0] == "Columns left out: 'Colour'."
    assert sheet.notes[1] == (
        "Inherited by name, for 'Wind': power capex 1,335 $/kW, variable cost 0.5 $/MWh, WACC 0.062, "
        "minimum capacity 5 MW, weather series wind."
    )
    assert sheet.notes[2].startswith("Defaults, for 'Wind': lifetime 30 years, forced outage rate 0, ")


def test_a_name_brings_no_values_to_another_kind():
    sheet = read("Name,Kind,Power capex\nBattery,generator,30\n")
    assert sheet.technologies == [Generator(name="battery", capex_per_kw=30)]


def test_an_ambiguous_mark_is_asked_about():
    text = "Name\tPower capex\na\t1,200\n"
    with pytest.raises(InputError, match=r"row 2, column 'Power capex', technology 'a': .*Choose the decimal mark"):
        read(text)
    assert [read(text, decimal=mark).technologies[0].capex_per_kw for mark in ("point", "comma")] == [1200, 1.2]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Variable cost", "cheap", "'cheap' is not a number"),
        ("Variable cost", "#N/A", "'#N/A' is not a number"),
        ("Variable cost", "40¹", "'40¹' is not a number"),
        ("Variable cost", "5%", "'%' cannot be converted"),
        ("Variable cost ($/MW)", "5", r"'\$/MW' cannot be converted. Give it as \$/MWh"),
        ("Variable cost ($/MWh)", "£5", "the cell is in GBP, its column in USD"),
        ("Heat rate", "7430", "from 0 to 100 MMBtu/MWh"),
        ("Fuel price ($/GJ)", "5", "needs a heat rate or an efficiency"),
        ("Maximum capacity", "5 GWh", "'GWh' cannot be converted"),
        ("WACC", "7", "from 0 to 0.5"),
        ("Forced outage rate (%)", "0.5", "may mean 0.5% or 50%"),
        ("Weather series", "tidal", "no weather series 'tidal'. It has: wind, solar"),
        ("Kind", "link", "generator or storage"),
    ],
)
def test_a_bad_cell_is_named_by_row_column_and_technology(header, cell, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(f"Name,Power capex,{header}\nfine,100,\n\nmine,100,{cell}\n")
    assert str(raised.value).startswith(f"ours.csv, row 4, column '{header}', technology 'mine': ")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no row of headers"),
        ("a,100\n", "no row of headers"),
        ("Name,Power capex\n", "from 1 to 100 technologies"),
        ("Name,Power capex\n" + "a,1\n" * 101, "not 101"),
        ("Name,Power capex\na,1,200\n", "row 2, has more cells"),
        ("Name,Power capex\n,100\n", "row 2, column 'Name': Name .* is missing"),
        ("Name,Power capex\nwind,1\nWind,2\n", "row 3.*row 2, has this name too"),
        ("Name,Power capex,capex_per_kw\na,1,2\n", "the same field"),
        ("Name,min_mw,max_mw\na,2,1\n", "column 'min_mw', technology 'a'.*cannot have at least 2"),
        ("Name,Kind,Power capex,Energy capex\na,generator,1,5\n", "a generator has no energy capex"),
        ("Name,Power capex,Reference\na,1,yes\nb,1,yes\n", "row 3.*just one generator"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_table_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_vast_file_is_refused():
    with pytest.raises(InputError, match="over the limit of 10 MB"):
        read(b" " * 10_000_001)
